import type { Dataset } from "../../data/dataset.js";
import { scrambled } from "../../linalg/probability.js";
import { clamp, deviation, dot, extent, filled, mean, mix, pick, type Vector } from "../../linalg/vector.js";
import { runEach, type Threads } from "../../threads.js";
import { customersAt, type EncodedRows } from "./customers.js";
import { fitInputs, type InputRecipe } from "./inputs.js";
import { fitPlainRule, predictPlain, type PlainRule } from "./plain-rule.js";
import { byStack, type Stacked } from "./predict.js";
import { fitStack, type Stack } from "./stack.js";
import { nearestPairs, sharingKey, type Pairs } from "./matched-pairs.js";
import { byLearningCurve, byPairs, residualsOf, richness, richnessScore, type Unlearnt } from "./unlearnt.js";
import { TUNING } from "../tuning.js";

export type { EncodedRows, Unlearnt };

/**
 * The part of log price that follows the features. Whatever drove the price may drive demand in just the same way, so
 * only a price's departure from this is evidence about the effect of price.
 */
export interface LearntRule {
  /** Its value for each history row. */
  history: Vector;
  of(customers: EncodedRows): Promise<Vector>;
  /** The share of the variance that it explains, in rows that it was not fitted to. */
  explained: number;
  unlearnt: Unlearnt;
}

/**
 * How hard the logging policy is looked for. `plain` is a line with a few terms. `learnt` adds the stack. `checked`
 * tries the stack on a sample, and goes on to all the rows only if that finds something.
 */
export type Depth = "plain" | "checked" | "learnt";

interface Work {
  depth: Depth;
  threads: Threads;
}

/** A rule in standard units. */
type Standard = Omit<LearntRule, "explained"> & { error: number };

/** With fewer rows than this, a fold is too small to fit. */
const LEAST_ROWS = 32;
/** With fewer customers, it may be empty. */
const LEAST_CUSTOMERS = 8;
/** The stack learns from at most this many rows, and this many cells. What more would teach it stays unlearnt. */
const [MOST_ROWS, MOST_CELLS] = [60_000, 1_500_000];
/** A claim of chance is checked on this many rows. */
export const CHECKED_ROWS = 5000;
const ALL_LEARNT = { likely: 0, least: 0 };

/** `offers` are the history's single offers, and `offerRows` their rows where that is not one each. */
export async function learnRule(
  offers: Dataset,
  offerRows: number[] | undefined,
  history: EncodedRows,
  values: Vector,
  work: Work,
): Promise<LearntRule> {
  if (!offerRows) return learnFromOffers(offers, history, values, work);
  const rule = await learnFromOffers(offers, customersAt(history, offerRows), pick(values, offerRows), work);
  const [totals, copies] = [filled(values.length, 0), filled(values.length, 0)];
  offerRows.forEach((row, at) => {
    totals[row] += rule.history[at];
    copies[row]++;
  });
  const unsampled = copies.includes(0) ? await rule.of(history) : totals;
  return { ...rule, history: totals.map((total, row) => (copies[row] > 0 ? total / copies[row] : unsampled[row])) };
}

/** Each row's customer, if one customer's rows must stay in one fold. Not so if the customer is itself a feature. */
function foldGroups({ customers, columns, features }: Dataset): Vector | undefined {
  if (!customers || new Set(customers).size < LEAST_CUSTOMERS) return undefined;
  const namesCustomers = (values: Vector): boolean => {
    const owners = new Map(Array.from(values, (value, row) => [value, customers[row]]));
    return values.every((value, row) => owners.get(value) === customers[row]);
  };
  return features.some((values, j) => columns[j].categories && namesCustomers(values)) ? undefined : customers;
}

/** The history is sorted by its contents, so this order depends on neither the input's order nor its currency. */
function foldOrder(rows: number, groups: Vector | undefined): number[] {
  const order = scrambled(rows);
  if (!groups) return order;
  const place = scrambled(extent(groups)[1] + 1);
  return order.sort((a, b) => place[groups[a]] - place[groups[b]]);
}

async function learnFromOffers(past: Dataset, history: EncodedRows, values: Vector, work: Work): Promise<LearntRule> {
  const [centre, width] = [mean(values), deviation(values)];
  if (width < 1e-9 || history.encoded.axes.length === 0) {
    const of = async ({ encoded }: EncodedRows): Promise<Vector> => filled(encoded.design.rows, centre);
    return { history: await of(history), of, explained: 0, unlearnt: ALL_LEARNT };
  }
  const rule = await learnStandard(
    past,
    history,
    values.map((value) => (value - centre) / width),
    work,
  );
  const [least, most] = extent(values);
  const restore = (standard: Vector): Vector =>
    standard.map((value) => clamp(centre + width * value, least - 3 * width, most + 3 * width));
  return {
    history: restore(rule.history),
    of: async (customers) => restore(await rule.of(customers)),
    explained: clamp(1 - rule.error, 0, 1),
    unlearnt: rule.unlearnt,
  };
}

/** The stack on a sample of the rows, and that sample's matched pairs. */
interface Sampled {
  rows: number[];
  own: Vector;
  owners?: Vector;
  recipe: InputRecipe;
  stack: Stack;
  matched: { pairs: Pairs; standForAll: boolean }[];
}

async function learnFromSample(
  past: Dataset,
  history: EncodedRows,
  target: Vector,
  groups: Vector | undefined,
  { depth, threads }: Work,
): Promise<Sampled> {
  await threads.pause();
  const rows = foldOrder(target.length, groups).slice(
    0,
    Math.min(depth === "checked" ? CHECKED_ROWS : MOST_ROWS, Math.floor(MOST_CELLS / past.columns.length)),
  );
  const [sample, own, owners] = [customersAt(history, rows), pick(target, rows), groups && pick(groups, rows)];
  // A matched pair is two different customers.
  const among = Int32Array.from(rows.keys()).filter((at) => !owners || owners[at] !== owners[at - 1]);
  const { recipe, inputs } = await fitInputs(past.columns, sample, threads);
  const [stack, nearest] = await Promise.all([
    fitStack(inputs, own, owners, recipe.basis.ends, threads),
    threads.run(nearestPairs, { axes: sample.encoded.axes, among }),
  ]);
  const matched = [
    ...inputs.keys.map((key) => ({ pairs: sharingKey(key, among), standForAll: true })),
    ...nearest.map((pairs) => ({ pairs, standForAll: false })),
  ];
  return { rows, own, owners, recipe, stack, matched };
}

/** The plain rule, giving way to the stack as far as that has found more. */
async function learnStandard(past: Dataset, history: EncodedRows, target: Vector, work: Work): Promise<Standard> {
  const { depth, threads } = work;
  const groups = foldGroups(past);
  const [plain, sampled] = await Promise.all([
    // One customer's many rows would make any step or curve stand out.
    fitPlainRule(history.encoded, target, !groups, threads),
    depth !== "plain" && target.length >= LEAST_ROWS && learnFromSample(past, history, target, groups, work),
  ]);
  const meanSquare = (residuals: Vector): number => dot(residuals, residuals) / residuals.length;
  const byPlain = { history: plain.fitted, of: predictor(plain, undefined, threads), error: meanSquare(plain.leftOut) };
  if (!sampled) return { ...byPlain, unlearnt: ALL_LEARNT };

  const { rows, own, owners, recipe, stack, matched } = sampled;
  const leftOut = pick(plain.leftOut, rows);
  const score = richnessScore(own, stack, { ...plain, leftOut }, owners);
  const rich = richness(score);
  const left = mix(1 - rich, leftOut, rich, mix(1, own, -1, stack.outOfFold));
  const residuals = residualsOf(mix(1, own, -1, pick(plain.fitted, rows)), leftOut, left);
  const shared = Math.max(
    ...(await runEach(
      threads,
      byPairs,
      matched.map((each) => ({ ...each, residuals })),
    )),
  );
  const curve = byLearningCurve(own, stack, score);
  // In a short history chance now and then mimics a whole rule, so the share is held down in proportion.
  const shareFrom = (byCurve: number): number => Math.min(Math.max(byCurve, shared), rows.length / TUNING.shortHistory);
  const unlearnt = { likely: shareFrom(curve.likely), least: shareFrom(curve.least) };
  if (depth === "checked" && target.length > CHECKED_ROWS && unlearnt.likely > 0)
    return learnStandard(past, history, target, { depth: "learnt", threads });
  if (rich === 0) return { ...byPlain, unlearnt };

  const model = { recipe, model: stack.model };
  const unsampled = filled(target.length, 1);
  for (const row of rows) unsampled[row] = 0;
  const stacked = rows.length < target.length ? await byStack(model, history, threads, unsampled) : unsampled;
  rows.forEach((row, i) => (stacked[row] = stack.outOfFold[i]));
  return {
    history: mix(1 - rich, plain.fitted, rich, stacked),
    of: predictor(plain, { ...model, rich }, threads),
    error: meanSquare(left),
    unlearnt,
  };
}

/** Made apart from the fit, so that it does not hold on to the fit's memory. */
function predictor(
  { terms, coefficients }: PlainRule,
  stacked: (Stacked & { rich: number }) | undefined,
  threads: Threads,
): LearntRule["of"] {
  return async (customers) => {
    const base = await predictPlain({ terms, coefficients }, customers.encoded, threads);
    return stacked ? mix(1 - stacked.rich, base, stacked.rich, await byStack(stacked, customers, threads)) : base;
  };
}
