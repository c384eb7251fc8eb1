import type { JSX } from "preact";
import type { ColumnKind, Table } from "../../../shared/table/index.js";
import { CheckList, type Option, SelectField } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import { changeRoles, type History } from "../data/history.js";
import type { Pane } from "../pane.js";
import { chooseFeatures, chosenFeatures, featureCandidates, whyNotProposed } from "../setup/features.js";
import { bind } from "./bind.js";

const KINDS: Record<ColumnKind, string> = {
  number: "numbers",
  date: "dates",
  boolean: "yes or no",
  category: "categories",
  empty: "empty",
};

/** The role of each column. */
export function ColumnFields({ pane, history: { table, proposal } }: { pane: Pane; history: History }): JSX.Element {
  const { setup } = pane.state;
  const features = chosenFeatures(setup, proposal);
  const remark = (name: string): string =>
    whyNotProposed(name, proposal) ?? KINDS[proposal.columns.find((column) => column.name === name)?.kind ?? "empty"];
  return (
    <>
      <div class="columns">
        <SelectField
          label="Price"
          options={columnOptions(table, setup.price)}
          value={setup.price}
          onChange={(price) => changeRoles(pane, { price })}
        />
        <SelectField
          label="Demand (bought?)"
          options={columnOptions(table, setup.demand)}
          value={setup.demand}
          onChange={(demand) => changeRoles(pane, { demand })}
        />
      </div>
      <SelectField label="Cost" options={columnOptions(table, setup.cost, "None")} {...bind(pane, "cost")} />
      <Fold title={`Features (${features.length})`} aside={features.join(", ")}>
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

/** A remembered column that has since been renamed stays in the list, so that the user sees what is missing. */
export function columnOptions({ columns }: Table, chosen: string, empty = "Choose…"): Option<string>[] {
  const options = columns.map(({ name }): Option<string> => [name, name]);
  const isMissing = chosen !== "" && !columns.some(({ name }) => name === chosen);
  return [["", empty], ...(isMissing ? [[chosen, `${chosen} (not found)`] as const] : []), ...options];
}
