import type { Dataset } from "../../data/dataset.js";
import { mix, sum, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { Condition, Rule } from "../rule/rule.js";
import type { BinnedFeature } from "./columns.js";
import { chooseMultipliers, merged, type Choice, type Rewards } from "./rewards.js";
import { growTree, type Leaf } from "./tree.js";

export interface Shape {
  columns: BinnedFeature[];
  favoured: number[];
  maxGroups: number;
  minGroupShare: number;
  maxSalesFall?: number;
}

/** Each further group must add this share of what pricing every row apart would, and this share of today's total. */
const WORTH_A_GROUP = { ofGain: 0.015, ofTotal: 0.0005 };
/** With a limit on lost sales, a tree is grown for each of these values of 1% of sales, in percent of the measure. */
const SALES_VALUES = [0, 0.2, 0.5, 1, 2];

/** The groups that are worth having, or none if one multiplier does as well. */
export async function learnGroups(counts: Vector, rewards: Rewards, shape: Shape, pause: Pause): Promise<Leaf[]> {
  const { columns, favoured, maxGroups, minGroupShare, maxSalesFall = Infinity } = shape;
  const width = rewards.multipliers.length;
  let attainable = 0;
  for (let from = 0; from < rewards.measure.length; from += width)
    attainable += Math.max(...rewards.measure.subarray(from, from + width));
  const penalty = Math.max(WORTH_A_GROUP.ofGain * attainable, WORTH_A_GROUP.ofTotal);
  const valueOf = ({ gain, salesChange, multipliers }: Choice): number =>
    salesChange < -maxSalesFall ? -Infinity : gain - penalty * multipliers.length;

  const growth = { width, counts, columns, favoured, maxLeaves: maxGroups, penalty };
  const leastSize = minGroupShare * sum(counts);
  let best = {
    leaves: [] as Leaf[],
    value: valueOf(chooseMultipliers(merged(rewards, [[...counts.keys()]]), maxSalesFall)),
  };
  for (const salesValue of SALES_VALUES) {
    const blended = mix(1, rewards.measure, salesValue, rewards.sales);
    const leaves = await growTree({ ...growth, leastSize, rewards: blended }, pause);
    const byLeaf = merged(
      rewards,
      leaves.map(({ rows }) => rows),
    );
    const value = valueOf(chooseMultipliers(byLeaf, maxSalesFall));
    if (leaves.length > 1 && value > best.value) best = { leaves, value };
    if (salesValue === 0 && chooseMultipliers(byLeaf).salesChange >= -maxSalesFall) break;
  }
  return best.leaves;
}

/** The largest rise first. Leaves that keep the multiplier `otherwise` need no group of their own. */
export function groupsOf(past: Dataset, leaves: Leaf[], multipliers: number[], otherwise: number): Rule["groups"] {
  return leaves
    .map((leaf, at) => ({ when: conditionsOf(past, leaf), multiplier: multipliers[at] }))
    .filter(({ multiplier }) => multiplier !== otherwise)
    .sort((a, b) => b.multiplier - a.multiplier);
}

function conditionsOf({ columns, features }: Dataset, { path }: Leaf): Condition[] {
  return [...new Set(path.map(({ column }) => column))].map((binned): Condition => {
    const { feature, size, cuts } = binned;
    const { name: column, categories, missing } = columns[feature];
    const holds = (bin: number): boolean => path.every((step) => step.column !== binned || step.holds[bin]);
    const bins = Array.from({ length: size }, (_, bin) => bin).filter(holds);
    const blanks = missing > 0 && holds(categories ? categories.indexOf("") : size) && { orMissing: true };
    if (!cuts)
      return {
        column,
        in: bins
          .map((bin) => categories![bin])
          .filter(Boolean)
          .sort(),
        ...blanks,
      };
    const [first, last] = [bins[0], bins.at(-1)!];
    if (size === 2 && features[feature].every((value) => value === 0 || value === 1 || Number.isNaN(value)))
      return { column, is: first === 1, ...blanks };
    return {
      column,
      ...(first > 0 && { over: cuts[first - 1] }),
      ...(last < size - 1 && { upTo: cuts[last] }),
      ...blanks,
    };
  });
}
