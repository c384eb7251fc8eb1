import { extent, scaled, tabulate, type Vector } from "../../linalg/vector.js";
import { chooseMultipliers, type Choice, type Rewards } from "./rewards.js";

type Outcome = Omit<Choice, "multipliers">;

/** The frontier is traced at this many levels of sales, besides that of the chosen prices. */
const LEVELS = 20;

/**
 * The most that the parts' multipliers can gain at each level of sales, lowest sales first. The rewards are the
 * learner's, so they are first tilted until the chosen multipliers give just what is `reported` of them.
 */
export function frontierOf(learnt: Rewards, reported: Choice): Outcome[] {
  const [measure, sales] = [
    tilted(learnt, learnt.measure, reported.multipliers, reported.gain),
    tilted(learnt, learnt.sales, reported.multipliers, reported.salesChange),
  ];
  const [rewards, mirrored] = [1, -1].map((sign) => ({ ...learnt, measure, sales: scaled(sales, sign) }));
  const peak = chooseMultipliers(rewards);
  const at = (level: number): Outcome => {
    if (level >= peak.salesChange) return chooseMultipliers(rewards, -level);
    const { gain, salesChange } = chooseMultipliers(mirrored, level);
    return { gain, salesChange: -salesChange };
  };
  const width = learnt.multipliers.length;
  const ends = reported.multipliers.map((_, part) => extent(sales.subarray(part * width, (part + 1) * width)));
  const [least, most] = [0, 1].map((side) => ends.reduce((total, end) => total + end[side], 0));
  const levels = [...tabulate(LEVELS + 1, (step) => least + (step * (most - least)) / LEVELS), reported.salesChange];
  return [peak, ...levels.map(at)]
    .map(({ gain, salesChange }) => ({ gain: gain + 0, salesChange: salesChange + 0 }))
    .sort((a, b) => a.salesChange - b.salesChange)
    .filter((point, place, all) => place === 0 || point.salesChange - all[place - 1].salesChange > 1e-9);
}

/** Each part's slope moves in proportion to its chosen change, as it would had the miss been seen there. */
function tilted({ multipliers, sales }: Rewards, rewards: Vector, chosen: number[], reported: number): Vector {
  const width = multipliers.length;
  const cells = chosen.map((multiplier, part) => part * width + multipliers.indexOf(multiplier));
  const along = tabulate(rewards.length, (cell) => {
    const [part, change] = [Math.floor(cell / width), Math.log(multipliers[cell % width])];
    return Math.abs(sales[cells[part]] || rewards[cells[part]]) * Math.sign(chosen[part] - 1) * change;
  });
  const [seen, size] = [rewards, along].map((values) => cells.reduce((total, cell) => total + values[cell], 0));
  return size > 0 ? rewards.map((reward, cell) => reward + ((reported - seen) * along[cell]) / size) : rewards;
}
