import type { JSX } from "preact";
import { useEffect, useMemo, useRef } from "preact/hooks";
import type { Notice } from "../../../shared/report/index.js";
import { keepReport } from "../../excel/report-slots.js";
import { Button } from "../controls/button.js";
import { Message } from "../controls/message.js";
import type { Pane } from "../pane.js";
import { type Outcome, ownNames } from "../run/outcome.js";
import { publishAgain, run } from "../run/run.js";
import { Downloads } from "./downloads.js";
import { NextSteps } from "./next-steps.js";
import { remediesFor, type Remedy } from "./remedies.js";
import { ReportView } from "./report-view.js";

interface Props {
  pane: Pane;
  outcome: Outcome;
}

export function ResultSection({ pane, outcome }: Props): JSX.Element {
  const section = useRef<HTMLElement>(null);
  const isDelivered = !pane.inExcel || outcome.sheet !== undefined;
  const names = useMemo(() => ownNames(outcome), [outcome]);
  useEffect(() => {
    // If the sheet could not be written, the reason is beside the Run button, and must stay in view.
    if (!isDelivered) return;
    section.current?.focus({ preventScroll: true });
    section.current?.scrollIntoView();
  }, [outcome.result, isDelivered]);

  return (
    <section ref={section} class="result stack" aria-label="Report" tabIndex={-1}>
      {outcome.setup !== pane.state.setup && <Message tone="warning">This report is from an earlier run.</Message>}
      {pane.inExcel && <SheetMessages pane={pane} outcome={outcome} />}
      <ReportView
        report={outcome.report}
        ownNames={names}
        asked={outcome.setup?.breakdown ? "breakdown" : undefined}
        remedy={(notice) => <RemedyButtons pane={pane} outcome={outcome} notice={notice} />}
        actions={<Downloads pane={pane} outcome={outcome} />}
        next={<NextSteps pane={pane} outcome={outcome} />}
      />
    </section>
  );
}

function RemedyButtons({ pane, outcome, notice }: Props & { notice: Notice }): JSX.Element {
  const settle = (remedy: Remedy): Promise<void> => {
    remedy.apply();
    return run(pane, outcome.record.tested);
  };
  return (
    <>
      {remediesFor(notice, pane, outcome).map((remedy) => (
        <Button key={remedy.label} disabled={pane.state.task !== undefined} onClick={() => settle(remedy)}>
          {remedy.label}
        </Button>
      ))}
    </>
  );
}

function SheetMessages({ pane, outcome }: Props): JSX.Element {
  const { sheet, shortfall, copy, isKept } = outcome;
  if (!sheet) {
    return (
      <Message tone="warning">
        <p>This report is not in the workbook.</p>
        <Button disabled={pane.state.task !== undefined} onClick={() => publishAgain(pane, outcome)}>
          Write the report sheet
        </Button>
      </Message>
    );
  }
  const keep = (): Promise<void> =>
    pane.perform("Keeping the sheet", async () => {
      await keepReport(sheet);
      pane.update({ outcome: { ...outcome, isKept: true } });
    });
  return (
    <>
      <Message tone="success">
        <p>
          Written to the sheet <strong>{sheet.sheetName}</strong>. {copy?.done && copy.message}{" "}
          {isKept ? "It is kept: the next run writes another." : "Running again updates it."}{" "}
          {!isKept && (
            <Button look="link" disabled={pane.state.task !== undefined} onClick={keep}>
              Keep this sheet
            </Button>
          )}
        </p>
      </Message>
      {shortfall && <Message tone="warning">{shortfall}</Message>}
      {copy && !copy.done && <Message tone="warning">{copy.message}</Message>}
    </>
  );
}
