import type { JSX } from "preact";
import { SAMPLES } from "../../../shared/sample/index.js";
import { Button } from "../controls/button.js";
import { Checkbox } from "../controls/fields.js";
import { FileButton } from "../controls/file-button.js";
import { Fold } from "../controls/fold.js";
import { Message } from "../controls/message.js";
import { Step } from "../controls/step.js";
import { addSelection, takeFile, takeSample, takeSelection } from "../data/history.js";
import type { History } from "../data/read-data.js";
import { sampleIn } from "../data/samples.js";
import { localCount } from "../locale.js";
import type { Pane } from "../pane.js";
import { shapeOf } from "../setup/shape.js";
import { situationOf } from "../setup/situations.js";
import { bind } from "./bind.js";
import { ColumnFields, DetailFields, SeriesFields } from "./column-fields.js";
import { EntryControls } from "./entry-controls.js";
import { hasOpenOutcome } from "./outcome-fields.js";
import { ReadingFields, SheetField } from "./reading-fields.js";
import { SHAPES, ShapeFields } from "./shape-fields.js";
import { PricingQuestion, SampleGuide, SituationField } from "./situation-fields.js";
import { SourceCard } from "./source-card.js";

export function DataSection({ pane }: { pane: Pane }): JSX.Element {
  const { history, setup } = pane.state;
  const [situation, sample] = [situationOf(setup), sampleIn(history)];
  const how = pane.inExcel
    ? "Select your table, or any one cell in it."
    : "Choose a CSV or xlsx file, or drop one here.";
  return (
    <Step number={1} title="Your data">
      {history ? <SourceCard data={history} /> : <SituationField pane={pane} />}
      {!history && (
        <p class="lead">
          {how} {!setup.situation && "If you are not sure of your situation, Counterprice proposes one."}
        </p>
      )}
      <div class={history ? "row source-links" : "stack source-buttons"}>
        <SourceButton pane={pane} />
        {(!history || (sample && sample !== SAMPLES[situation])) && <SampleButton pane={pane} />}
      </div>
      {sample && <SampleGuide {...{ sample, situation }} />}
      {setup.history && <SheetField pane={pane} />}
      {history && <SituationField pane={pane} />}
      {history && situation !== "list" ? (
        <>
          <RangeMessages pane={pane} history={history} />
          <ColumnFields pane={pane} history={history} />
          <MoreAboutData pane={pane} history={history} />
        </>
      ) : (
        <>
          {history && <EntryControls pane={pane} place="history" only={({ name }) => name === "price"} />}
          {setup.history && <ReadingFields pane={pane} />}
        </>
      )}
    </Step>
  );
}

/** It is large until there is data, and then makes room for it. */
function SourceButton({ pane }: { pane: Pane }): JSX.Element {
  const { history, task } = pane.state;
  const [look, disabled] = [history ? "link" : "primary", task !== undefined] as const;
  return pane.inExcel ? (
    <Button look={look} icon={history ? undefined : "table"} disabled={disabled} onClick={() => takeSelection(pane)}>
      Use selection
    </Button>
  ) : (
    <FileButton look={look} disabled={disabled} onFile={(file) => takeFile(pane, file)}>
      Choose a file
    </FileButton>
  );
}

function SampleButton({ pane }: { pane: Pane }): JSX.Element {
  const { history, task } = pane.state;
  return (
    <Button look={history && "link"} disabled={task !== undefined} onClick={() => takeSample(pane)}>
      {pane.inExcel ? "Insert sample data" : "Use sample data"}
    </Button>
  );
}

/** What is usually detected. Its title says what was, and it opens when the user must decide or should check. */
function MoreAboutData({ pane, history }: { pane: Pane; history: History }): JSX.Element {
  const { setup, task } = pane.state;
  const [shape, situation] = [shapeOf(setup), situationOf(setup)];
  const found = [
    setup.cost && `cost: ${setup.cost}`,
    setup.customerId && `customer: ${setup.customerId}`,
    situation !== "changes" && setup.product && `product: ${setup.product}`,
    shape !== "single" && SHAPES.find(([name]) => name === shape)![1],
  ].filter(Boolean);
  return (
    <Fold
      title="More about the data"
      aside={found.join(", ") || "One offer in each row"}
      opens={
        (shape !== "single" && !(shape === "quantity" && situation === "changes")) || hasOpenOutcome(setup, history)
      }
    >
      <ShapeFields pane={pane} history={history} />
      {situation !== "quotes" && <DetailFields pane={pane} history={history} />}
      {(situation === "test" || situation === "quotes") && <SeriesFields pane={pane} />}
      {situation === "plan" && <PricingQuestion pane={pane} />}
      <EntryControls pane={pane} place="extras" only={({ name }) => name !== "currentPrice" || situation !== "test"} />
      <ReadingFields pane={pane} />
      <div class="row links">
        {pane.inExcel && (
          <Button look="link" disabled={task !== undefined} onClick={() => addSelection(pane)}>
            Add selected columns
          </Button>
        )}
        <SampleButton pane={pane} />
      </div>
    </Fold>
  );
}

function RangeMessages({ pane, history }: { pane: Pane; history: History }): JSX.Element {
  const hidden = history.hiddenRows.size;
  return (
    <>
      {hidden > 0 && (
        <Message tone="warning">
          <p>
            {localCount(hidden, "row is", "rows are")} filtered out or hidden, and will be{" "}
            <strong>{pane.state.setup.skipHiddenRows ? "left out" : "used"}</strong>.
          </p>
          <Checkbox label="Use visible rows only" {...bind(pane, "skipHiddenRows")} />
        </Message>
      )}
      {history.continuesBelow && (
        <Message tone="warning">
          The rows right below this range are not empty. To use them too, select one cell in the data.
        </Message>
      )}
    </>
  );
}
