import type { JSX } from "preact";
import type { ColumnKind } from "../../../shared/table/index.js";
import { CheckList } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import type { History } from "../data/read-data.js";
import type { Pane } from "../pane.js";
import { chooseFeatures, chosenFeatures, featureCandidates, whyNotProposed } from "../setup/features.js";
import { columnsIn } from "../setup/roles.js";
import { ownerOf, situationOf } from "../setup/situations.js";
import { EntryControls } from "./entry-controls.js";
import { OutcomeDoubt } from "./outcome-fields.js";
import { PricingQuestion } from "./situation-fields.js";

const KINDS: Record<ColumnKind, string> = {
  number: "numbers",
  date: "dates",
  boolean: "yes or no",
  category: "categories",
  empty: "empty",
};

interface Props {
  pane: Pane;
  history: History;
}

/** What a run must be told about the columns, in this situation. */
export function ColumnFields({ pane, history }: Props): JSX.Element {
  const { setup } = pane.state;
  const situation = situationOf(setup);
  const asksUsualPrice =
    situation !== "test" && ((situation === "quotes" && setup.pricesSetBy === "test") || setup.usualPrice !== "");
  return (
    <>
      <EntryControls pane={pane} place="history" />
      <OutcomeDoubt pane={pane} history={history} />
      {situation === "changes" && <SeriesFields pane={pane} />}
      {situation !== "plan" && <PricingQuestion pane={pane} />}
      {situation === "changes" && (setup.pricesSetBy === "unknown" || setup.instrument) && (
        <EntryControls pane={pane} place="time" only={({ name }) => name === "instrument"} />
      )}
      {asksUsualPrice && <EntryControls pane={pane} place="pricing" only={({ name }) => name === "usualPrice"} />}
      {situation === "test" && <TestFields pane={pane} />}
      {situation === "quotes" && <DetailFields pane={pane} history={history} />}
    </>
  );
}

/** Which rows are one product's sales in one place. It opens while sales over time lack their period. */
export function SeriesFields({ pane }: { pane: Pane }): JSX.Element {
  const { setup } = pane.state;
  const situation = situationOf(setup);
  const names = [setup.period, setup.market, setup.product].flatMap(columnsIn);
  return (
    <Fold title="When, where and what" aside={names.join(", ")} opens={situation === "changes" && !setup.period}>
      <EntryControls pane={pane} place="time" only={(entry) => !ownerOf(entry)} />
    </Fold>
  );
}

function TestFields({ pane }: { pane: Pane }): JSX.Element {
  const { stratum, usualPrice } = pane.state.setup;
  const found = [stratum && `within ${stratum}`, usualPrice && `from ${usualPrice}`].filter(Boolean);
  return (
    <>
      <div class="columns ends">
        <EntryControls pane={pane} place="extras" only={({ name }) => name === "currentPrice"} unset="Detect" />
        <EntryControls pane={pane} place="test" only={({ name }) => name === "ongoing"} />
      </div>
      <Fold title="How it was drawn" aside={found.join(", ")}>
        <EntryControls pane={pane} place="test" only={({ name }) => name !== "ongoing"} />
        <EntryControls pane={pane} place="pricing" only={({ name }) => name === "usualPrice"} />
      </Fold>
    </>
  );
}

/** The features, in the user's words. */
export function DetailFields({ pane, history: { proposal } }: Props): JSX.Element {
  const { setup } = pane.state;
  const features = chosenFeatures(setup, proposal);
  const remark = (name: string): string =>
    whyNotProposed(name, proposal) ?? KINDS[proposal.columns.find((column) => column.name === name)?.kind ?? "empty"];
  return (
    <Fold title={`Details (${features.length})`} aside={features.join(", ")}>
      <CheckList
        label="What you knew before the sale"
        hint="Tick everything that helped to set the price, or that moves sales."
        options={featureCandidates(setup, proposal).map((name) => [name, remark(name)])}
        value={features}
        onChange={(chosen) => pane.changeSetup(chooseFeatures(chosen, setup, proposal))}
      />
    </Fold>
  );
}
