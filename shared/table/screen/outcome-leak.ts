import { valueAt, type TypedColumn } from "../columns/feature.js";
import { suggests } from "../columns/names.js";

/** Rows without a sale, and rows with one. */
type Tally = [number, number];

/** A leak may be wrong this often, as a share of the rarer outcome: refunds, free samples, slips. */
const TOLERATED_MISMATCH = 0.05;
/** A pattern must be this unlikely by chance, as a natural logarithm, unless the column's name supports it. */
const SURPRISE = Math.log(10_000);

/** Whether a column was filled in after the outcome, as revenue, quantity sold, a status or a reason for loss are. */
export function leaksOutcome(name: string, column: TypedColumn, demand: Float64Array): boolean {
  const isNamedSo = suggests(name, "outcome") || suggests(name, "demand");
  const tally = (group: (row: number) => unknown): Map<unknown, Tally> => tallyBy(demand, group);
  const presence = tally((row) => Boolean(valueAt(column, row)));
  if (predicts([...presence.values()], isNamedSo)) return true;
  if (isOneSided(tally((row) => valueAt(column, row) !== null).get(true), sum([...presence.values()]))) return true;

  const { values } = column;
  if (!(values instanceof Float64Array)) return predicts([...tally((row) => values[row]).values()], isNamedSo);
  // A code for the outcome, such as 1 and 2.
  const first = values.find((value) => !Number.isNaN(value));
  return predicts([...tally((row) => values[row] === first).values()], false);
}

function tallyBy(demand: Float64Array, group: (row: number) => unknown): Map<unknown, Tally> {
  const tallies = new Map<unknown, Tally>();
  demand.forEach((outcome, row) => {
    if (Number.isNaN(outcome)) return;
    const key = group(row);
    const tally = tallies.get(key) ?? tallies.set(key, [0, 0]).get(key)!;
    tally[outcome]++;
  });
  return tallies;
}

function sum(groups: Tally[]): Tally {
  return groups.reduce((total, group) => [total[0] + group[0], total[1] + group[1]], [0, 0]);
}

/** Whether knowing a row's group all but tells its outcome. */
function predicts(groups: Tally[], isNamedSo: boolean): boolean {
  const [lost, sold] = sum(groups);
  const rarer = Math.min(lost, sold);
  const mismatches = groups.reduce((count, group) => count + Math.min(...group), 0);
  if (rarer === 0 || mismatches > TOLERATED_MISMATCH * rarer) return false;
  // Many small groups are pure by luck, so each is charged for the outcome it was free to take.
  const surprise = logChoose(lost + sold, rarer) - groups.length * Math.LN2;
  return (isNamedSo && groups.length === 2) || surprise > SURPRISE;
}

/** Whether a column is filled for much of one outcome and never for the other, as a delivery date is. */
function isOneSided(filled: Tally | undefined, all: Tally): boolean {
  if (!filled || Math.min(...filled) > 0) return false;
  const side = filled[0] > 0 ? 0 : 1;
  const surprise = logChoose(all[0] + all[1], filled[side]) - logChoose(all[side], filled[side]);
  return filled[side] >= all[side] / 4 && surprise > SURPRISE;
}

function logChoose(count: number, chosen: number): number {
  let total = 0;
  for (let taken = 0; taken < chosen; taken++) total += Math.log((count - taken) / (taken + 1));
  return total;
}
