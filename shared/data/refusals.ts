import { sum } from "../linalg/vector.js";
import { outcomesOf, type Dataset } from "./dataset.js";

/** With fewer sales or refusals than this, the level of demand is itself a guess. */
export const FEW_OUTCOMES = 5;
/** As a share of the rows. */
export const NEXT_TO_NONE = 0.01;

/** Whether the history is, as near as makes no difference, a list of sales. */
export function lacksRefusals(past: Dataset): boolean {
  const { sales, refusals } = outcomesOf(past);
  return past.outcome === "sale" && refusals < Math.min(FEW_OUTCOMES, NEXT_TO_NONE * (sales + refusals));
}

/** In a short history, loyal customers may all have bought by chance. In a longer one, the lost offers were left out. */
export function listsOnlySales(past: Dataset): boolean {
  return lacksRefusals(past) && sum(past.counts) * NEXT_TO_NONE >= 1;
}
