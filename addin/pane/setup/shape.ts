import type { Proposal, ReadSettings } from "../../../shared/table/index.js";
import { OUTCOME_SETTINGS } from "../../../shared/table/settings.js";
import type { Setup } from "./setup.js";

/** What one row of the table is. */
export type Shape = "single" | "count" | "offers" | "quantity";
export type ShapeFields = Pick<Setup, "offers" | "count" | "outcome">;

export function shapeOf({ offers, count, outcome }: ShapeFields): Shape {
  if (outcome === "quantity") return "quantity";
  return offers ? "offers" : count ? "count" : "single";
}

export function isYesOrNo(setup: ShapeFields): boolean {
  return ["single", "count"].includes(shapeOf(setup));
}

export function proposedShape({ offers = "", count = "", outcome }: Proposal): ShapeFields {
  return { offers, count, outcome };
}

/** The values that meant a sale belong to one column, read as a yes or a no. */
export function withoutOutcomeValues(reading: ReadSettings): ReadSettings {
  return { ...reading, ...Object.fromEntries(OUTCOME_SETTINGS.map((name) => [name, undefined])) };
}

/** The changes that give the set-up another shape. `likely` is a column that looks like a count. */
export function reshaped(setup: Setup, shape: Shape, likely = ""): Partial<Setup> {
  const counts = setup.offers || setup.count || likely;
  const isCounted = shape === "offers" || shape === "count";
  return {
    offers: shape === "offers" ? counts : "",
    count: shape === "count" ? counts : "",
    outcome: shape === "quantity" ? "quantity" : undefined,
    rowName: shape === "quantity" ? setup.rowName : "",
    reading: shape === "offers" || shape === "quantity" ? withoutOutcomeValues(setup.reading) : setup.reading,
    // The user has seen the column offered as a count, and turned it down.
    removedFeatures: counts && !isCounted ? [...new Set([...setup.removedFeatures, counts])] : setup.removedFeatures,
  };
}
