import type { Proposal, RequestSpec } from "../../../shared/table/index.js";
import { isWeightsColumn } from "../../excel/weights-table.js";
import { columnsIn } from "./roles.js";
import type { Setup } from "./setup.js";

/** The columns that could be features: all that have no other role. */
export function featureCandidates(setup: Setup, proposal: Proposal): string[] {
  const taken = [
    setup.price,
    setup.demand,
    setup.offers,
    setup.count,
    setup.usualPrice,
    setup.currentPrice,
    setup.product,
    setup.market,
    ...columnsIn(setup.period),
    ...columnsIn(setup.instrument),
    ...(setup.policyKind === "columns" ? setup.newPrices : []),
  ];
  return proposal.columns.map(({ name }) => name).filter((name) => !taken.includes(name));
}

export function chosenFeatures(setup: Setup, proposal: Proposal): string[] {
  return featureCandidates(setup, proposal).filter((name) =>
    isProposed(name, proposal) ? !setup.removedFeatures.includes(name) : setup.addedFeatures.includes(name),
  );
}

/** Records a choice of features as changes to the proposal, which moves with the price and demand columns. */
export function chooseFeatures(features: string[], setup: Setup, proposal: Proposal): Partial<Setup> {
  return {
    addedFeatures: features.filter((name) => !isProposed(name, proposal)),
    removedFeatures: featureCandidates(setup, proposal).filter(
      (name) => (isProposed(name, proposal) || setup.removedFeatures.includes(name)) && !features.includes(name),
    ),
  };
}

/** Where it can, this leaves the choice to the reader, which then tells the report why each column was left out. */
export function featureSpec(setup: Setup, proposal: Proposal): Pick<RequestSpec, "features" | "exclude"> {
  const features = chosenFeatures(setup, proposal);
  if (features.some((name) => !proposal.features.includes(name))) return { features };
  const counts = proposal.leftOut.filter(({ name, code }) => code === "count" && setup.removedFeatures.includes(name));
  return {
    exclude: [...proposal.features.filter((name) => !features.includes(name)), ...counts.map(({ name }) => name)],
  };
}

export function whyNotProposed(name: string, proposal: Proposal): string | undefined {
  if (isWeightsColumn(name)) return "it holds the weights of an earlier run";
  return proposal.leftOut.find((column) => column.name === name)?.reason;
}

function isProposed(name: string, proposal: Proposal): boolean {
  return whyNotProposed(name, proposal) === undefined;
}
