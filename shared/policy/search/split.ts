import { withRows, type Dataset } from "../../data/dataset.js";
import { extent, filled, pick, tabulate, type Vector } from "../../linalg/vector.js";
import { binomial, seededUniforms } from "../draws.js";

/** Some of a history's offers, and the row of the whole that each of its rows came from. */
export interface Part {
  past: Dataset;
  rows: number[];
}

/** The share of the offers that a rule is learnt on. The rest bound it. */
const LEARNING_SHARE = 0.5;

/**
 * Sends each offer to one of two parts by a fixed draw, so that their noise is independent. A counted row is dealt offer
 * by offer, since halving its sales would give both parts the same noise. Rows of one `group` stay together.
 */
export function splitHistory(past: Dataset, groups: Vector | undefined): { learning: Part; checking: Part } {
  const { counts, demand, outcome } = past;
  const uniform = seededUniforms(1);
  const sides = groups && tabulate(extent(groups)[1] + 1, () => Number(uniform() < LEARNING_SHARE));
  const totals = counts.map((count, row) => (outcome === "sale" ? Math.round(count * demand[row]) : demand[row]));
  const [offers, sold] = [filled(counts.length, 0), filled(counts.length, 0)];
  counts.forEach((count, row) => {
    if (sides || count === 1) {
      const side = sides ? sides[groups[row]] : Number(uniform() < LEARNING_SHARE);
      [offers[row], sold[row]] = [side * count, side * totals[row]];
    } else {
      sold[row] = binomial(totals[row], LEARNING_SHARE, uniform);
      offers[row] = sold[row] + binomial(count - totals[row], LEARNING_SHARE, uniform);
    }
  });
  const partOf = (own: Vector, ownSold: Vector): Part => {
    const rows = [...own.keys()].filter((row) => own[row] > 0);
    const means = tabulate(rows.length, (i) => ownSold[rows[i]] / own[rows[i]]);
    return { rows, past: { ...withRows(past, rows), counts: pick(own, rows), demand: means } };
  };
  return {
    learning: partOf(offers, sold),
    checking: partOf(
      counts.map((count, row) => count - offers[row]),
      totals.map((total, row) => total - sold[row]),
    ),
  };
}
