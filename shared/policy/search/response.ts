import type { Dataset } from "../../data/dataset.js";
import { times } from "../../linalg/products.js";
import { tallFor } from "../../linalg/spans.js";
import { copyColumns, pickRows, setColumn } from "../../linalg/tall.js";
import { addScaled, concat, dot, filled, mix, pick, sum, tabulate, type Vector } from "../../linalg/vector.js";
import { fitGlm } from "../../model/glm.js";
import { plausibleSlopes } from "../../model/kernel-parts.js";
import { INTERCEPT, PRICE } from "../../model/priors.js";
import type { Reference } from "../../model/reference.js";
import type { Threads } from "../../threads.js";
import type { BinnedFeature } from "./columns.js";
import type { Part } from "./split.js";
import { bestTerm, type Term } from "./terms.js";

/** How each row's demand answers to its price: at the multiplier m, its linear predictor is eta + slope·log m. */
export interface Response {
  eta: Vector;
  slope: Vector;
  /** The features that were found to change the slope. */
  features: number[];
}

const MOST_TERMS = 10;
/** A term's prior deviation: in log odds for the level, and as a share of the plausible slopes for the slope. */
const [LEVEL_DEVIATION, SLOPE_SHARE] = [1, 0.6];

/** One slope for everybody, from all the rows. */
export function commonResponse({ history, family, priceSlope }: Reference): Response {
  const eta = history.demand.map(family.link);
  return { eta, slope: filled(eta.length, Math.min(0, priceSlope.mean)), features: [] };
}

/**
 * Predicts for every row from the sales of one part alone. It starts from the reference's regressors and adds, one at
 * a time, the steps, lines and products of two that a score test finds in the level of demand or in its slope.
 */
export async function learnResponse(
  whole: Dataset,
  { past, rows }: Part,
  reference: Reference,
  columns: BinnedFeature[],
  threads: Threads,
): Promise<Response> {
  const { family, dispersion, history } = reference;
  const base = pickRows(history.regressors, rows);
  const departure = pick(history.departure, rows);
  const weights = past.counts.map((count, i) => count / (dispersion * (reference.rowNoise.inflation?.[rows[i]] ?? 1)));
  const own = columns.map((column) => ({ ...column, bins: Uint16Array.from(rows, (row) => column.bins[row]) }));
  const level = family.link((dot(past.demand, past.counts) + 1) / (sum(past.counts) + 2));
  const terms: (Term & { values: Vector })[] = [];
  let coefficients = tabulate(base.columns, (j) => (j === INTERCEPT ? level : 0));

  for (let round = 0; ; round++) {
    const matrix = tallFor(threads, rows.length, base.columns + terms.length);
    copyColumns(base, base.columns, filled(rows.length, 1), matrix, 0);
    terms.forEach(({ values, inSlope }, at) => {
      const column = tabulate(rows.length, (i) => values[rows[i]] * (inSlope ? departure[i] : 1));
      setColumn(matrix, base.columns + at, column);
    });
    const deviations = terms.map(({ inSlope }) =>
      inSlope ? SLOPE_SHARE * plausibleSlopes(reference) : LEVEL_DEVIATION,
    );
    const prior = {
      means: concat(reference.prior.means, filled(terms.length, 0)),
      deviations: concat(reference.prior.deviations, deviations),
    };
    const start = tabulate(matrix.columns, (j) => coefficients[j] ?? 0);
    ({ coefficients } = await fitGlm(
      matrix,
      { outcome: past.outcome, demand: past.demand, weights },
      prior,
      start,
      threads,
    ));
    if (round === MOST_TERMS) break;

    const means = times(matrix, coefficients).map(family.mean);
    const residuals = mix(1, past.demand, -1, means).map((value, i) => value * weights[i]);
    const information = means.map((value, i) => family.variance(value) * weights[i]);
    // Departures that may follow the customer say that much less about the slope.
    const evidence = { residuals, information, departure, trust: 1 - reference.confoundedShare };
    const term = await bestTerm(own, evidence, terms, threads.pause);
    if (!term) break;
    const values = valuesOf(term, columns, whole.counts);
    terms.push({ ...term, values }, ...(term.inSlope ? [{ ...term, values, inSlope: false }] : []));
  }

  const eta = times(history.regressors, coefficients.slice(0, base.columns));
  const slope = filled(eta.length, coefficients[PRICE]);
  terms.forEach(({ values, inSlope }, at) => {
    const coefficient = coefficients[base.columns + at];
    if (inSlope) addScaled(slope, coefficient, values);
    addScaled(eta, coefficient, inSlope ? values.map((value, i) => value * history.departure[i]) : values);
  });
  const features = terms.flatMap(({ inSlope, factors }) => (inSlope ? factors.map(({ column }) => column) : []));
  return { eta, slope: slope.map((value) => Math.min(0, value)), features: [...new Set(features)] };
}

/** Centred, so that the slope's own prior stays that of the mean customer. */
function valuesOf({ factors }: Term, columns: BinnedFeature[], counts: Vector): Vector {
  const values = counts.map((_, row) =>
    factors.reduce((product, { column, byBin }) => product * byBin[columns[column].bins[row]], 1),
  );
  const centre = dot(values, counts) / sum(counts);
  return values.map((value) => value - centre);
}
