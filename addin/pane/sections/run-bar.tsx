import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { describeArea } from "../../excel/area.js";
import { showArea } from "../../excel/selection.js";
import { isWaitingForExcel } from "../../excel/run.js";
import { Button } from "../controls/button.js";
import { FileButton } from "../controls/file-button.js";
import { Message } from "../controls/message.js";
import { changeReading, changeRoles } from "../data/history.js";
import type { Pane, PaneState, Question, Task } from "../pane.js";
import type { Problem, Remedy } from "../problem.js";
import { resume, run } from "../run/run.js";
import { situationOf, SITUATIONS } from "../setup/situations.js";

const STALL_MILLISECONDS = 3_000;

/** Stays in view, with the Run button and whatever the running or last task has to say. */
export function RunBar({ pane }: { pane: Pane }): JSX.Element {
  const { task, ending, setup, outcome } = pane.state;
  const { action, kinds } = SITUATIONS[situationOf(setup)];
  const findPrices = (): Promise<void> => {
    pane.changeSetup({ policyKind: "search" });
    return run(pane);
  };
  return (
    <div
      class={`run-bar stack ${outcome && (task || ending) ? "over-report" : ""}`}
      hidden={!task && !ending && !setup.history}
    >
      {ending && <Ending pane={pane} ending={ending} />}
      {task &&
        (task.question ? (
          <QuestionMessage key={task.question.text} question={task.question} />
        ) : (
          <Progress task={task} inExcel={pane.inExcel} />
        ))}
      <div class="columns" hidden={!task && !setup.history}>
        {!task?.question && (
          <Button look="primary" disabled={task !== undefined}>
            {action}
          </Button>
        )}
        {task && <Button onClick={task.cancel}>Cancel</Button>}
        {!task && kinds.includes("search") && setup.policyKind !== "search" && (
          <Button onClick={findPrices}>Find prices</Button>
        )}
      </div>
    </div>
  );
}

function Ending({ pane, ending }: { pane: Pane; ending: NonNullable<PaneState["ending"]> }): JSX.Element {
  const onClose = (): void => pane.update({ ending: undefined });
  if (ending === "cancelled") {
    return (
      <Message tone="info" live onClose={onClose}>
        Cancelled.{pane.inExcel && " Your cells are as they were."}
      </Message>
    );
  }
  if (!("done" in ending)) return <ProblemMessage pane={pane} problem={ending} onClose={onClose} />;
  return (
    <Message tone="success" live onClose={onClose}>
      <p>{ending.done}</p>
      <div class="hint">
        {ending.remarks?.map((remark) => (
          <p key={remark}>{remark}</p>
        ))}
      </div>
    </Message>
  );
}

function Progress({ task: { stage, fraction, remark }, inExcel }: { task: Task; inExcel: boolean }): JSX.Element {
  const [stalled, setStalled] = useState(false);
  useEffect(() => {
    // Excel does not tell that it is holding a call until the user leaves a cell, so a long wait is the only sign.
    const timer = setTimeout(() => setStalled(inExcel && isWaitingForExcel()), STALL_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      setStalled(false);
    };
  }, [stage, fraction, inExcel]);
  return (
    <div class="field">
      <p role="status">{stage}…</p>
      {/* A bar with no value at all is one that shows activity. */}
      {fraction === undefined ? (
        <progress key="unknown" aria-label={stage} />
      ) : (
        <progress aria-label={stage} value={fraction} />
      )}
      {(stalled || remark) && (
        <p class="hint">{stalled ? "If you are editing a cell, press Enter or Esc to let Excel go on." : remark}</p>
      )}
    </div>
  );
}

function QuestionMessage({
  question: { text, choices, fileChoice, tone, answer },
}: {
  question: Question;
}): JSX.Element {
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.querySelector("button")?.focus(), []);
  return (
    <div ref={box} role="alertdialog" aria-label={text}>
      <Message tone={tone ?? "warning"}>
        {text.split("\n").map((paragraph) => (
          <p key={paragraph}>{paragraph}</p>
        ))}
        <div class="row">
          {fileChoice && <FileButton onFile={answer}>{fileChoice}</FileButton>}
          {choices.map((choice) => (
            <Button key={choice} onClick={() => answer(choice)}>
              {choice}
            </Button>
          ))}
        </div>
      </Message>
    </div>
  );
}

function ProblemMessage({
  pane,
  problem: { message, cell, remedies = [] },
  onClose,
}: {
  pane: Pane;
  problem: Problem;
  onClose: () => void;
}): JSX.Element {
  const show = (): Promise<void> | undefined => cell && showArea(cell);
  const settle = async ({ reading, roles }: Remedy): Promise<void> => {
    if (roles) changeRoles(pane, roles);
    if (reading) await changeReading(pane, reading);
    if (!pane.state.ending) await run(pane);
  };
  return (
    <Message tone="error" live onClose={onClose}>
      <p>{message}</p>
      {cell && (
        <Button look="link" onClick={show}>
          Go to {describeArea(cell)}
        </Button>
      )}
      {remedies.map((remedy) => (
        <Button key={remedy.label} onClick={() => settle(remedy)}>
          {remedy.label}
        </Button>
      ))}
      {pane.state.unfetched && <Button onClick={() => resume(pane)}>Fetch the job again</Button>}
    </Message>
  );
}
