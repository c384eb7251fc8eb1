import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { OPTIONS } from "../../../shared/api/options/table.js";
import { type Sample, SAMPLES } from "../../../shared/sample/index.js";
import { type Option, RadioList, SelectField } from "../controls/fields.js";
import { changeSituation } from "../data/history.js";
import { local } from "../locale.js";
import type { Pane } from "../pane.js";
import type { SituationName } from "../setup/setup.js";
import { situationOf, SITUATIONS } from "../setup/situations.js";

const LABEL = "Your situation";
const CHOICES = Object.entries(SITUATIONS).map(([name, { label }]) => [name, label] as Option<SituationName>);

/** All five stand open until there is data, and then make room for it. */
export function SituationField({ pane }: { pane: Pane }): JSX.Element {
  const { setup, history } = pane.state;
  const onChange = (situation: SituationName): void => changeSituation(pane, situation);
  if (history) return <SelectField label={LABEL} options={CHOICES} value={situationOf(setup)} onChange={onChange} />;
  return <RadioList label={LABEL} options={CHOICES} value={setup.situation} onChange={onChange} />;
}

/** How the prices were set, as the situation asks it. Only the user ever answers. */
export function PricingQuestion({ pane }: { pane: Pane }): JSX.Element {
  const { setup } = pane.state;
  const { asks } = SITUATIONS[situationOf(setup)];
  const { label, hint, unset } = OPTIONS.pricesSetBy.control;
  const stated = setup.pricesSetBy === "unknown" && !asks.answers.unknown ? undefined : setup.pricesSetBy;
  return (
    <SelectField<string>
      label={label}
      {...(asks.question ? { question: asks.question } : { hint })}
      options={[["", asks.question ? "Choose…" : unset], ...Object.entries(asks.answers)]}
      value={stated ?? ""}
      onChange={(answer) => pane.changeSetup({ pricesSetBy: (answer || undefined) as typeof setup.pricesSetBy })}
    />
  );
}

export function Steps({ situation }: { situation: SituationName }): JSX.Element {
  return (
    <ol class="walk-through">
      {SITUATIONS[situation].steps.map((step) => (
        <li key={step}>{step}</li>
      ))}
    </ol>
  );
}

/** What a sample holds, the truth to set the answer beside, and the way through it. */
export function SampleGuide({ sample, situation }: { sample: Sample; situation: SituationName }): JSX.Element {
  const change = useMemo(() => sample.truth.change(sample.draw()), [sample]);
  const truth = `${sample.truth.of} earns ${Math.abs(100 * change).toFixed(1)}% ${change > 0 ? "more" : "less"} revenue`;
  return (
    <div class="guide" role="note" aria-label="About this sample">
      <p>{local(`${sample.story} The data is made up, so we know the truth: ${truth}.`)}</p>
      {sample === SAMPLES[situation] && <Steps situation={situation} />}
    </div>
  );
}
