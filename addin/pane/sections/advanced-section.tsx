import type { JSX } from "preact";
import { describeArea } from "../../excel/area.js";
import { Button } from "../controls/button.js";
import { TextField } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import { takeWeightsPlace } from "../data/places.js";
import type { Pane } from "../pane.js";
import { CONTROLLED, isStated } from "../setup/entry-fields.js";
import { bind } from "./bind.js";
import { EntryControls } from "./entry-controls.js";

export function AdvancedSection({ pane }: { pane: Pane }): JSX.Element {
  const { setup } = pane.state;
  const stated = CONTROLLED.filter((entry) => entry.control.place === "advanced" && isStated(setup, entry));
  const changed = stated.length + (setup.weightsAt ? 1 : 0);
  return (
    <div class="card compact">
      <Fold title="Advanced" aside={changed === 0 ? "Automatic" : `${changed} set by you`}>
        {setup.policyKind === "sweep" && (
          <TextField
            label="Step"
            unit="%"
            hint="Between the price changes that are tried."
            {...bind(pane, "sweepStep")}
          />
        )}
        <EntryControls pane={pane} place="advanced" />
        {pane.inExcel && <WeightsPlace pane={pane} />}
      </Fold>
    </div>
  );
}

function WeightsPlace({ pane }: { pane: Pane }): JSX.Element {
  const { weightsAt } = pane.state.setup;
  return (
    <fieldset class="field">
      <legend>Where the weights go</legend>
      <p class="hint" role="status">
        {weightsAt ? `On the report sheet, and at ${describeArea(weightsAt)}.` : "On the report sheet."}
      </p>
      <div class="row">
        <Button disabled={pane.state.task !== undefined} onClick={() => takeWeightsPlace(pane)}>
          Also at the selected cell
        </Button>
        {weightsAt && (
          <Button
            look="subtle"
            icon="close"
            label="Report sheet only"
            onClick={() => pane.changeSetup({ weightsAt: undefined })}
          />
        )}
      </div>
    </fieldset>
  );
}
