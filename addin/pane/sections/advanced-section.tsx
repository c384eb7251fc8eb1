import type { JSX } from "preact";
import { describeArea, topLeftOf } from "../../excel/area.js";
import { selectedAreas } from "../../excel/selection.js";
import { Button } from "../controls/button.js";
import { type Option, SelectField, TextField } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import type { Pane } from "../pane.js";
import { ADVANCED_FIELDS } from "../setup/options.js";
import type { Setup } from "../setup/setup.js";
import { bind } from "./bind.js";

type ChoiceKey = "method" | "estimator" | "weights" | "kernelOn";

export function AdvancedSection({ pane }: { pane: Pane }): JSX.Element {
  const { setup } = pane.state;
  const changed = [...ADVANCED_FIELDS, "weightsAt" as const].filter((key) => setup[key]).length;
  const choice = <Key extends ChoiceKey>(
    label: string,
    key: Key,
    options: Option<NonNullable<Setup[Key]>>[],
  ): JSX.Element => (
    <SelectField<string>
      label={label}
      options={[["", "Automatic"], ...options]}
      value={setup[key] ?? ""}
      onChange={(value) => pane.changeSetup({ [key]: value || undefined })}
    />
  );
  return (
    <div class="card compact">
      <Fold title="Advanced" aside={changed === 0 ? "Automatic" : `${changed} set by you`}>
        <TextField
          label="Confidence"
          unit="%"
          placeholder="90"
          hint="How sure each bound must be."
          {...bind(pane, "confidence")}
        />
        <div class="field">
          <div class="columns">
            <TextField label="Elasticity from" {...bind(pane, "elasticityLow")} />
            <TextField label="Elasticity to" {...bind(pane, "elasticityHigh")} />
          </div>
          <p class="hint">The range you find plausible, such as -3 to -0.5. At -2, a 1% rise loses 2% of sales.</p>
        </div>
        {pane.inExcel && <WeightsPlace pane={pane} />}
        <div class="columns">
          {choice("Method", "method", [
            ["mse", "MSE"],
            ["bernstein", "Bernstein"],
            ["balanced", "Balanced"],
          ])}
          {choice("Estimator", "estimator", [
            ["residual", "Residual"],
            ["plain", "Plain"],
          ])}
        </div>
        <div class="columns">
          {choice("Weights", "weights", [
            ["free", "Free"],
            ["simplex", "Simplex"],
          ])}
          {choice("Kernel on", "kernelOn", [
            ["demand", "Demand"],
            ["revenue", "Revenue"],
          ])}
        </div>
        <TextField
          label="Γ (gamma)"
          placeholder="Fitted"
          hint="How wrong the demand model may be. More is more cautious."
          {...bind(pane, "gamma")}
        />
        <TextField
          label="Length scales"
          placeholder="Fitted"
          hint="One for each feature, then one for price."
          {...bind(pane, "lengthScales")}
        />
        <div class="columns">
          <TextField label="λ (balanced)" placeholder="Fitted" {...bind(pane, "lambda")} />
          <TextField label="Tolerance" placeholder="0.001" {...bind(pane, "tolerance")} />
        </div>
      </Fold>
    </div>
  );
}

function WeightsPlace({ pane }: { pane: Pane }): JSX.Element {
  const { weightsAt } = pane.state.setup;
  const choose = (): Promise<void> =>
    pane.perform("Reading the selection", async () =>
      pane.changeSetup({ weightsAt: topLeftOf((await selectedAreas())[0]) }),
    );
  return (
    <fieldset class="field">
      <legend>Where the weights go</legend>
      <p class="hint" role="status">
        {weightsAt ? `On the report sheet, and at ${describeArea(weightsAt)}.` : "On the report sheet."}
      </p>
      <div class="row">
        <Button disabled={pane.state.task !== undefined} onClick={choose}>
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
