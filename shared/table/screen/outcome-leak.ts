import { valueAt, type TypedColumn } from "../columns/feature.js";
import { suggests } from "../columns/names.js";

/** Rows without a sale, and rows with one. */
type Tally = [number, number];

/** A leak may be wrong this often, as a share of the rarer outcome: refunds, free samples, slips. */
const TOLERATED_MISMATCH = 0.05;
/** A pattern must be this unlikely by chance, as a natural logarithm, unless the column is suspect anyway. */
const SURPRISE = Math.log(10_000);

/** Whether a column was filled in after the outcome, as revenue, quantity sold, a status or a reason for loss are. */
export function leaksOutcome(name: string, column: TypedColumn, demand: Float64Array, price?: Float64Array): boolean {
  const { values } = column;
  const isRevenue = demand.every((sold, row) => sold !== 1 || values[row] === price?.[row]);
  const isSuspect = isRevenue || suggests(name, "outcome") || suggests(name, "demand");
  const split = (test: (row: number) => unknown): Tally[] => tally(demand, 2, (row) => (test(row) ? 1 : 0));

  const byZero = split((row) => values[row]);
  const byBlank = split((row) => valueAt(column, row) !== null);
  if (predicts(byZero, isSuspect) || isOneSided(byBlank)) return true;
  if (values instanceof Float64Array) {
    // One outcome may have a constant other than 0: a code, or the cost of a failed offer.
    const byConstant = (outcome: number): Tally[] => {
      const constant = values[demand.indexOf(outcome)];
      return split((row) => values[row] === constant);
    };
    return predicts(byConstant(0), false) || predicts(byConstant(1), false);
  }
  const groups = new Map([...new Set(values)].map((value, group) => [value, group]));
  const byCategory = tally(demand, groups.size, (row) => groups.get(values[row])!);
  return predicts(byCategory, isSuspect);
}

function tally(demand: Float64Array, groups: number, groupOf: (row: number) => number): Tally[] {
  const tallies = Array.from({ length: groups }, (): Tally => [0, 0]);
  for (let row = 0; row < demand.length; row++) {
    if (!Number.isNaN(demand[row])) tallies[groupOf(row)][demand[row]]++;
  }
  return tallies;
}

function sum(groups: Tally[]): Tally {
  return groups.reduce((total, group) => [total[0] + group[0], total[1] + group[1]], [0, 0]);
}

/** Whether knowing a row's group all but tells its outcome. */
function predicts(groups: Tally[], isSuspect: boolean): boolean {
  const [lost, sold] = sum(groups);
  const rarer = Math.min(lost, sold);
  const mismatches = groups.reduce((count, group) => count + Math.min(...group), 0);
  if (rarer === 0 || mismatches > TOLERATED_MISMATCH * rarer) return false;
  // Many small groups are pure by luck, so each is charged for the outcome it was free to take.
  const surprise = logChoose(lost + sold, rarer) - groups.length * Math.LN2;
  return (isSuspect && groups.length === 2) || surprise > SURPRISE;
}

/** Whether a column is filled for much of one outcome and never for the other, as a delivery date is. */
function isOneSided([blank, filled]: Tally[]): boolean {
  if (Math.min(...filled) > 0) return false;
  const all = sum([blank, filled]);
  const side = filled[0] > 0 ? 0 : 1;
  const surprise = logChoose(all[0] + all[1], filled[side]) - logChoose(all[side], filled[side]);
  return filled[side] >= all[side] / 4 && surprise > SURPRISE;
}

function logChoose(count: number, chosen: number): number {
  let total = 0;
  for (let taken = 0; taken < chosen; taken++) total += Math.log((count - taken) / (taken + 1));
  return total;
}
