import type { JSX } from "preact";
import type { ColumnKind } from "../../../shared/table/index.js";
import { CheckList } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import type { History } from "../data/read-data.js";
import type { Pane } from "../pane.js";
import { chooseFeatures, chosenFeatures, featureCandidates, whyNotProposed } from "../setup/features.js";
import { EntryControls } from "./entry-controls.js";
import { OutcomeDoubt } from "./outcome-fields.js";

const KINDS: Record<ColumnKind, string> = {
  number: "numbers",
  date: "dates",
  boolean: "yes or no",
  category: "categories",
  empty: "empty",
};

/** What every run must be told about the columns. */
export function ColumnFields({ pane, history }: { pane: Pane; history: History }): JSX.Element {
  const { proposal } = history;
  const { setup } = pane.state;
  const features = chosenFeatures(setup, proposal);
  const asksUsualPrice = setup.pricesSetBy === "test" || setup.usualPrice !== "";
  const remark = (name: string): string =>
    whyNotProposed(name, proposal) ?? KINDS[proposal.columns.find((column) => column.name === name)?.kind ?? "empty"];
  return (
    <>
      <EntryControls pane={pane} place="history" />
      <OutcomeDoubt pane={pane} history={history} />
      <EntryControls pane={pane} place="pricing" only={({ name }) => name !== "usualPrice" || asksUsualPrice} />
      <Fold title={`Customer details (${features.length})`} aside={features.join(", ")}>
        <CheckList
          label="What you knew of each customer"
          hint="Tick everything that helped to set the price."
          options={featureCandidates(setup, proposal).map((name) => [name, remark(name)])}
          value={features}
          onChange={(chosen) => pane.changeSetup(chooseFeatures(chosen, setup, proposal))}
        />
      </Fold>
    </>
  );
}
