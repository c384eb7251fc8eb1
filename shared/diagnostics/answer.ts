import { pricesToday, type Dataset, type Target } from "../data/dataset.js";
import { lacksRefusals } from "../data/refusals.js";
import type { Settled } from "../inference/limits.js";
import type { Optimism } from "../inference/optimism.js";
import { transposeTimes } from "../linalg/products.js";
import { clamp, dot, norm, scaled, sum } from "../linalg/vector.js";
import type { JointSummary } from "../model/model.js";
import type { Finding } from "./findings.js";

/** The standard errors at which a policy plainly follows the residuals. */
const PLAINLY_TUNED = 3.5;
/** The chance that sales as far from the reference as this test asks would arise if U held the truth. */
const FALSE_ALARM = 1e-4;

/** Whether mean revenue in the history lies further from the reference than U and Hoeffding's inequality allow. */
function contradicts(
  { price, demand, counts, outcome, customers }: Dataset,
  { history }: JointSummary,
  gamma: number,
): boolean {
  if (outcome !== "sale" || customers) return false;
  const offers = sum(counts);
  let [excess, squares] = [0, 0];
  for (let i = 0; i < price.length; i++) {
    excess += counts[i] * (price[i] * demand[i] - history.reference[i]);
    squares += counts[i] * price[i] ** 2;
  }
  const [surprise, byChance] = [
    Math.abs(excess) / offers,
    Math.sqrt((squares * Math.log(2 / FALSE_ALARM)) / 2) / offers,
  ];
  if (surprise <= byChance) return false;
  const even = scaled(counts, 1 / offers);
  return (
    surprise >
    byChance + gamma * (norm(transposeTimes(history.factor, even)) + (history.slack ? dot(even, history.slack) : 0))
  );
}

function isCrossed({ lower, upper, range: [least, most] }: Settled): boolean {
  return Math.max(least, lower.centre - lower.width) > clamp(upper.centre + upper.width, least, most) + 1e-9;
}

function isImpossible({ unheld: estimate, range: [least, most] }: Settled): boolean {
  return Math.max(least - estimate, estimate - most) > 0.01 * (most - least);
}

/** Whether the numbers themselves show that something is wrong. */
export function* checkConsistency(
  past: Dataset,
  joint: JointSummary,
  gamma: number,
  answers: Settled[],
): Generator<Finding> {
  if (contradicts(past, joint, gamma) || answers.some(isCrossed)) {
    yield { code: "reference-contradicted", severity: "serious", values: {} };
  } else if (answers.some(isImpossible)) {
    yield { code: "impossible-estimate", severity: "caution", values: { moved: !past.reference } };
  }
}

/** How near the best the weights are. The first answer is the level. */
export function* checkSolves(answers: Settled[], tolerance: number): Generator<Finding> {
  const gap = Math.max(...answers.map((answer) => answer.gap));
  if (gap > tolerance) yield { code: "not-converged", severity: "caution", values: { gap, tolerance } };
  const { truncation, width } = answers[0].lower;
  if (truncation > tolerance * Math.abs(width)) {
    const share = truncation / Math.abs(width);
    yield { code: "kernel-truncated", severity: share > 0.05 ? "caution" : "note", values: { share } };
  }
}

/**
 * Whether a figure leans on demand rising with price. `held` says that an estimate was cut back for it. A policy that
 * both raises and cuts has no such limit, so its gain is doubted whenever the fitted slope points the wrong way.
 */
export function* checkFallingDemand(
  past: Dataset,
  target: Target,
  { held, uplift, elasticity = 0 }: { held: boolean; uplift?: Settled; elasticity?: number },
): Generator<Finding> {
  if (!target.sameCustomers || lacksRefusals(past)) return;
  const unlimited = past.reference !== undefined || target.price.some((price, i) => price < pricesToday(past)[i]);
  const doubted = unlimited && elasticity > 0 && uplift !== undefined && uplift.lowerBound > 0;
  if (held || doubted)
    yield { code: "needs-rising-demand", severity: doubted ? "serious" : "caution", values: { held } };
}

/** Says so if a policy plainly was tuned on these rows, or if its gain is unproven only because it might have been. */
export function* checkOptimism(optimism: Optimism | undefined, uplift: Settled | undefined): Generator<Finding> {
  if (optimism && optimism.score > PLAINLY_TUNED)
    yield { code: "tuned-on-these-rows", severity: "caution", values: {} };
  else if (optimism && uplift && uplift.lowerBound <= 0 && uplift.lowerBound + uplift.allowances.optimism! > 0)
    yield { code: "gain-unless-tuned", severity: "caution", values: {} };
}

export function* checkRoundNumbers({ roundNumbers }: Settled): Generator<Finding> {
  if (roundNumbers)
    yield {
      code: "round-number-untried",
      severity: "caution",
      values: { first: roundNumbers.first, share: roundNumbers.share },
    };
}
