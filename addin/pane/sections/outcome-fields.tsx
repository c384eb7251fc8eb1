import type { JSX } from "preact";
import { doubtedCoding } from "../../../shared/table/columns/demand.js";
import { listedValues, MEANINGS, readOutcomes, type Meaning } from "../../../shared/table/columns/outcomes.js";
import { READ_SETTINGS } from "../../../shared/table/read-settings.js";
import type { OutcomeSettings } from "../../../shared/table/settings.js";
import { Button } from "../controls/button.js";
import { SelectField, type Option } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import { Message } from "../controls/message.js";
import { changeColumns } from "../data/history.js";
import type { History } from "../data/read-data.js";
import { localCount } from "../locale.js";
import type { Pane } from "../pane.js";
import { listMeanings, withMeaning } from "../setup/outcomes.js";
import type { Setup } from "../setup/setup.js";
import { isYesOrNo } from "../setup/shape.js";

/** The commonest values get a line each. "Every other value" covers the rest. */
const MOST_LINES = 20;
const CHOICES = MEANINGS.map((meaning): Option<Meaning> => [meaning, READ_SETTINGS[`${meaning}Value`].control.label]);
const OTHERS = READ_SETTINGS.otherValues;

/** The demand column's values, each with its count and its meaning. It opens by itself while one has none. */
export function OutcomeFields({ pane, history: { table } }: { pane: Pane; history: History }): JSX.Element | null {
  const { reading, demand } = pane.state.setup;
  const column = table.columns.find(({ name }) => name === demand);
  if (!column) return null;
  const outcomes = readOutcomes(column, reading);
  const change = (settings: OutcomeSettings): void => changeColumns(pane, { reading: { ...reading, ...settings } });
  const choose = (key: string, meaning: Meaning | ""): void => {
    const listed = new Set([key, ...listedValues(column, reading).map((value) => value.key)]);
    // What follows from "every other value" goes on following it.
    const own = withMeaning(outcomes, key, meaning || undefined).filter(
      (outcome) => !reading.otherValues || listed.has(outcome.key) || outcome.meaning !== reading.otherValues,
    );
    change(listMeanings(own));
  };
  const isOpen = outcomes.some(({ meaning }) => !meaning);
  const sales = outcomes.filter(({ meaning }) => meaning === "sale").map(({ text }) => text);
  return (
    <Fold title="What counts as a sale" aside={isOpen ? "Please choose" : sales.join(", ")} opens={isOpen}>
      <div class="outcomes">
        {outcomes.slice(0, MOST_LINES).map(({ key, text, count, meaning }) => (
          <SelectField<Meaning | "">
            key={key}
            label={text}
            hint={localCount(count, "row")}
            options={meaning ? CHOICES : [["", "Choose…"], ...CHOICES]}
            value={meaning ?? ""}
            onChange={(chosen) => choose(key, chosen)}
          />
        ))}
        {(outcomes.length > 2 || reading.otherValues) && (
          <SelectField<string>
            label={OTHERS.control.label}
            hint={outcomes.length > MOST_LINES ? localCount(outcomes.length - MOST_LINES, "more", "more") : undefined}
            options={[["", "Ask me"], ...Object.entries(OTHERS.value.choices)]}
            value={reading.otherValues ?? ""}
            onChange={(chosen) => change({ otherValues: (chosen || undefined) as OutcomeSettings["otherValues"] })}
          />
        )}
      </div>
    </Fold>
  );
}

/** Asks which value is a sale, when the column's name says the opposite of its values. */
export function OutcomeDoubt({ pane, history: { table } }: { pane: Pane; history: History }): JSX.Element | null {
  const { setup } = pane.state;
  const column = table.columns.find(({ name }) => name === setup.demand);
  const coding = column && isYesOrNo(setup) && doubtedCoding(column, setup.reading);
  if (!coding) return null;
  const choose = (saleValue: string): void => changeColumns(pane, { reading: { ...setup.reading, saleValue } });
  return (
    <Message tone="warning">
      <p>
        In "{setup.demand}", "{coding.yes}" sounds like a customer lost. Which value is a sale?
      </p>
      <div class="row">
        <Button onClick={() => choose(coding.no)}>"{coding.no}" is a sale</Button>
        <Button look="link" onClick={() => choose(coding.yes)}>
          Keep "{coding.yes}"
        </Button>
      </div>
    </Message>
  );
}

/** Whether a value of the demand column still has no meaning. */
export function hasOpenOutcome(setup: Setup, { table }: History): boolean {
  const column = table.columns.find(({ name }) => name === setup.demand);
  return (
    column !== undefined && isYesOrNo(setup) && readOutcomes(column, setup.reading).some(({ meaning }) => !meaning)
  );
}
