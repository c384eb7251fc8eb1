import { ALLOWANCES, type AllowanceName } from "../../shared/inference/allowances.js";
import type { Bounded } from "./double-ml.js";
import type { Answer } from "./trial.js";

/** These add to the width on their own. The rest are shares of two roots of sums of squares. */
const LINEAR: string[] = ["unseen-rule", "optimism", "lost-offers", "round-numbers", "truncation"];
const isSystematic = (name: string): boolean => ALLOWANCES[name as AllowanceName].systematic;

/** The bounds that the same weights would give without one allowance. */
export function boundsWithout({ uplift, allowances = [] }: Answer, name: string): Bounded {
  const own = allowances.find((each) => each.name === name)?.amount ?? 0;
  const root = allowances
    .filter((each) => !LINEAR.includes(each.name) && isSystematic(each.name) === isSystematic(name))
    .reduce((total, { amount }) => total + amount, 0);
  const saved = LINEAR.includes(name) || own === 0 ? own : root - Math.sqrt(root * Math.max(0, root - own));
  const above = name === "optimism" ? 0 : Math.min(saved, uplift.upperBound - uplift.estimate);
  return { ...uplift, lowerBound: uplift.lowerBound + saved, upperBound: uplift.upperBound - above };
}
