import type { Dataset } from "../data/dataset.js";
import type { Feature } from "../data/features.js";
import { select, selectQuantile } from "../linalg/order.js";
import { extent, pick, spread, type Vector } from "../linalg/vector.js";
import { runEach, type Threads } from "../threads.js";
import type { Finding } from "./findings.js";

/** A column as numbers, with NaN where it is blank. A category is a whole number from 0. */
export interface Candidate {
  values: Vector;
  categorical: boolean;
  /** Whether there is another reason to suspect it, such as its name, so that less evidence will do. */
  suspect?: boolean;
}

/** How a column gives the outcome away. */
export interface Leak {
  /** The outcome that it picks out, and the share of that outcome's rows. */
  outcome: 0 | 1;
  share: number;
  /** Whether only a column filled in afterwards could do this. Otherwise it may be a very good predictor. */
  certain: boolean;
}

/** Rows without a sale, and rows with one. */
type Tally = [number, number];

/** A leak may be wrong this often, as a share of the rarer outcome: refunds, free samples, slips. */
const TOLERATED_MISMATCH = 0.05;
/** A pattern must be this unlikely by chance, as a natural logarithm, unless the column is suspect anyway. */
const SURPRISE = Math.log(10_000);
/** A column is a likely leak if it picks out this share of one outcome with next to no mistakes. */
const GIVEAWAY = 0.8;
/** An outcome as common as this is easy to pick out honestly, so it takes nearly all of it. */
const [COMMON, COMMON_GIVEAWAY] = [0.75, 0.98];
/** The share of mistakes that is next to none. */
const MISTAKES = 0.005;
/** With fewer rows of an outcome, chance could pick them out. */
export const LEAST_ROWS = 10;

/**
 * Whether a column was filled in after the outcome, as revenue, a quantity sold, a status or a reason for loss are.
 * Each simple rule sorts the rows into groups, and the groups' tallies are the evidence. `demand` is NaN where unknown.
 */
export function findLeak({ values, categorical, suspect = false }: Candidate, demand: Vector): Leak | undefined {
  const byBlank = splitAt(values, demand, NaN).reverse();
  if (isOneSided(byBlank)) return certainLeak([byBlank[1]], total(byBlank));

  const byValue = categorical ? byCategory(values, demand) : splitAt(values, demand, NaN, 0).reverse();
  // One outcome may have a constant other than 0: a code, or the cost of a failed offer.
  const byConstant = categorical ? [] : [0, 1].map((sold) => values[demand.indexOf(sold)]).filter(Number.isFinite);
  const telling =
    [byValue, byBlank].find((groups) => tells(groups, suspect)) ??
    byConstant.map((constant) => splitAt(values, demand, constant)).find((groups) => tells(groups, false));
  const all = total(byBlank);
  if (telling) return certainLeak(telling, all);

  if (Math.min(...all) < LEAST_ROWS || (!categorical && areMingled(values, demand, all))) return undefined;
  for (const outcome of [1, 0] as const) {
    const pure = categorical ? pureCategories(byValue, outcome) : beyondOthers(values, demand, outcome);
    const share = pure / all[outcome];
    const isCommon = all[outcome] > COMMON * (all[0] + all[1]);
    if (share >= (isCommon ? COMMON_GIVEAWAY : GIVEAWAY)) return { outcome, share, certain: false };
  }
  return undefined;
}

/** A column filled in after the sale explains demand away, so that price seems not to matter. It takes single offers. */
export async function checkLeaks(
  { columns, features, demand, outcome }: Dataset,
  threads: Threads,
): Promise<Finding[]> {
  if (outcome !== "sale") return [];
  const leaks = await runEach(
    threads,
    findLeakIn,
    columns.map((column, j) => ({ column, values: features[j], demand })),
  );
  return columns.flatMap(({ name }, j): Finding[] => {
    const leak = leaks[j];
    if (!leak) return [];
    const side = leak.outcome ? "sales" : "refusals";
    return [
      {
        code: "feature-gives-outcome-away",
        severity: "serious",
        values: { column: name, share: leak.share, outcome: side },
      },
    ];
  });
}

export function findLeakIn({
  column: { categories },
  values,
  demand,
}: {
  column: Feature;
  values: Vector;
  demand: Vector;
}): Leak | undefined {
  const blank = categories?.indexOf("") ?? -1;
  const known = blank < 0 ? values : values.map((value) => (value === blank ? NaN : value));
  return findLeak({ values: known, categorical: categories !== undefined }, demand);
}

/** The rows that hold neither of these values, then those that hold one. NaN stands for a blank. */
function splitAt(values: Vector, demand: Vector, one: number, other = one): Tally[] {
  const counts = new Int32Array(4);
  const takesBlanks = Number.isNaN(one);
  for (let row = 0; row < demand.length; row++) {
    const value = values[row];
    const holds = value === one || value === other || (takesBlanks && Number.isNaN(value));
    if (!Number.isNaN(demand[row])) counts[(holds ? 2 : 0) + (demand[row] | 0)]++;
  }
  return [
    [counts[0], counts[1]],
    [counts[2], counts[3]],
  ];
}

/** The blanks, then each category. */
function byCategory(codes: Vector, demand: Vector): Tally[] {
  const tallies = Array.from({ length: Math.max(0, extent(codes)[1]) + 2 }, (): Tally => [0, 0]);
  for (let row = 0; row < demand.length; row++) {
    if (!Number.isNaN(demand[row])) tallies[(codes[row] + 1) | 0][demand[row] | 0]++;
  }
  return tallies;
}

function total(groups: Tally[]): Tally {
  return groups.reduce((sum, group) => [sum[0] + group[0], sum[1] + group[1]], [0, 0]);
}

/** The outcome that these groups pick out best, when each is taken for its commoner outcome. */
function certainLeak(groups: Tally[], all: Tally): Leak {
  const [lost, sold] = [0, 1].map(
    (own) => total(groups.filter((group) => group[own] > group[1 - own]))[own] / all[own],
  );
  return { outcome: sold >= lost ? 1 : 0, share: Math.max(sold, lost), certain: true };
}

/** Whether knowing a row's group all but tells its outcome. */
function tells(tallies: Tally[], suspect: boolean): boolean {
  const groups = tallies.filter(([lost, sold]) => lost + sold > 0);
  const [lost, sold] = total(groups);
  const rarer = Math.min(lost, sold);
  const mismatches = groups.reduce((count, group) => count + Math.min(...group), 0);
  if (rarer === 0 || mismatches > TOLERATED_MISMATCH * rarer) return false;
  // Many small groups are pure by luck, so each is charged for the outcome it was free to take.
  const surprise = logChoose(lost + sold, rarer) - groups.length * Math.LN2;
  return (suspect && groups.length === 2) || surprise > SURPRISE;
}

/** Whether a column is filled for much of one outcome and never for the other, as a delivery date is. */
function isOneSided([blank, filled]: Tally[]): boolean {
  if (Math.min(...filled) > 0) return false;
  const all = total([blank, filled]);
  const side = filled[0] > 0 ? 0 : 1;
  const surprise = logChoose(all[0] + all[1], filled[side]) - logChoose(all[side], filled[side]);
  return filled[side] >= all[side] / 4 && surprise > SURPRISE;
}

/** The rows of an outcome that lie in categories of its own. */
function pureCategories(groups: Tally[], own: number): number {
  return total(groups.filter((group) => group[own] >= LEAST_ROWS && group[1 - own] <= MISTAKES * group[own]))[own];
}

/**
 * One pass that clears nearly every column. If each outcome has over a fifth of its rows on each side of some value,
 * no threshold picks out four fifths of one with next to none of the other.
 */
function areMingled(values: Vector, demand: Vector, all: Tally): boolean {
  const sample = pick(values, spread(values.length, 101)).filter((value) => !Number.isNaN(value));
  const middle = selectQuantile(sample, 0.5);
  const [atMost, atLeast] = [new Int32Array(2), new Int32Array(2)];
  for (let row = 0; row < demand.length; row++) {
    if (Number.isNaN(demand[row])) continue;
    atMost[demand[row] | 0] += Number(values[row] <= middle);
    atLeast[demand[row] | 0] += Number(values[row] >= middle);
  }
  return all.every((rows, sold) => Math.min(atMost[sold], atLeast[sold]) > (1 - GIVEAWAY) * rows + 1);
}

/** The most rows of an outcome that lie below the other outcome's values, above them, or are blank where none of those is. */
function beyondOthers(values: Vector, demand: Vector, outcome: number): number {
  const known = new Float64Array(values.length);
  let [others, count] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    if (demand[row] !== 1 - outcome) continue;
    others++;
    if (!Number.isNaN(values[row])) known[count++] = values[row];
  }
  const allowed = Math.floor(MISTAKES * others);
  const [least, most] =
    count > allowed
      ? [allowed, count - 1 - allowed].map((position) => select(known.subarray(0, count), position))
      : [Infinity, -Infinity];
  let [below, above, blank] = [0, 0, 0];
  for (let row = 0; row < values.length; row++) {
    if (demand[row] !== outcome) continue;
    if (values[row] < least) below++;
    if (values[row] > most) above++;
    if (Number.isNaN(values[row])) blank++;
  }
  return Math.max(below, above, others - count <= allowed ? blank : 0);
}

function logChoose(count: number, chosen: number): number {
  let sum = 0;
  for (let taken = 0; taken < chosen; taken++) sum += Math.log((count - taken) / (taken + 1));
  return sum;
}
