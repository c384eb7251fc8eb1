import { isMoney } from "../../data/columns.js";
import { pricesToday, type Dataset } from "../../data/dataset.js";
import type { ReadHistory } from "../../data/read.js";
import { diagnose } from "../../diagnostics/balance.js";
import { totalOf, type Allowances } from "../../inference/allowances.js";
import { valueOf } from "../../inference/estimand.js";
import type { Inquiry } from "../../inference/fitted-history.js";
import type { Settled } from "../../inference/limits.js";
import type { Procedure } from "../../inference/procedure.js";
import { METHODS } from "../../inference/weights.js";
import { scaled, weightedMean, type Vector } from "../../linalg/vector.js";
import type { Threads } from "../../threads.js";
import type { Settings } from "../options/settings.js";
import type { PolicyResult, Uplift } from "./schema.js";

export type PolicyFigures = Omit<PolicyResult, "summary">;

/** Turns the solver's amounts back into the user's. */
export function unitOf({ measure, unit, demandUnit }: Dataset): number {
  return (isMoney(measure) ? unit : 1) * demandUnit;
}

export const NO_CHANGE = { estimate: 0, lowerBound: 0, upperBound: 0, allowances: [], gap: 0, converged: true };

/** An allowance below this share of them all is rounding. */
const NEGLIGIBLE = 1e-12;

export function listAllowances(allowances: Allowances, unit = 1): NonNullable<Uplift["allowances"]> {
  return Object.entries(allowances)
    .filter(([, amount]) => Math.abs(amount) > NEGLIGIBLE * Math.abs(totalOf(allowances)))
    .map(([name, amount]) => ({ name, amount: unit * amount }))
    .sort((a, b) => b.amount - a.amount);
}

function certifiedPart(answer: Settled, past: Dataset, { tolerance }: Settings): Omit<Uplift, `relative${string}`> {
  const { estimate, lowerBound, upperBound } = answer;
  const unit = unitOf(past);
  return {
    estimate: unit * estimate + 0,
    lowerBound: unit * lowerBound + 0,
    upperBound: unit * upperBound + 0,
    allowances: listAllowances(answer.allowances, unit),
    gap: answer.gap,
    converged: answer.gap <= tolerance,
  };
}

export function withShares(uplift: Omit<Uplift, `relative${string}`>, observed: number): Uplift {
  const relative = (value: number): number | null => (observed > 0 ? value / observed : null);
  return {
    ...uplift,
    relativeEstimate: relative(uplift.estimate),
    relativeLowerBound: relative(uplift.lowerBound),
    relativeUpperBound: relative(uplift.upperBound),
  };
}

export function upliftFigures(answer: Settled, { past, observed }: ReadHistory, settings: Settings): Uplift {
  return withShares(certifiedPart(answer, past, settings), observed);
}

export function byName({ allowances = [] }: Pick<Uplift, "allowances">): Allowances {
  return Object.fromEntries(allowances.map(({ name, amount }) => [name, amount]));
}

export async function policyFigures(
  answer: Settled,
  inquiry: Inquiry,
  { past, rowOf }: ReadHistory,
  settings: Settings & Procedure,
  threads: Threads,
): Promise<PolicyFigures> {
  const [{ joint, target }, estimand] = [inquiry, inquiry.estimand("level")];
  const unit = unitOf(past);
  // Weights multiply revenue. For conversion they carry 1 / price, and so the unit of money.
  const perRevenue = isMoney(past.measure) ? 1 : 1 / past.unit;
  const inInputOrder = (weights: Vector): number[] => {
    const out = new Array<number>(settings.omitWeights ? 0 : rowOf.length).fill(0);
    for (let position = 0; position < out.length; position++) {
      const row = rowOf[position];
      if (row >= 0) out[position] = (perRevenue * weights[row]) / past.counts[row] + 0;
    }
    return out;
  };
  const { lower } = answer;
  const listed = inInputOrder(answer.weights);
  const weights = perRevenue === 1 ? answer.weights : scaled(answer.weights, perRevenue);
  return {
    name: target.name,
    // Scaled prices keep 11 digits, so a multiplier of 1.05 is rounded back to 0.05.
    priceChange:
      Number(
        (weightedMean(target.price, target.counts) / weightedMean(pricesToday(past), past.counts) - 1).toFixed(10),
      ) + 0,
    ...certifiedPart(answer, past, settings),
    objective: answer.objective * unit ** METHODS[settings.weighting].power,
    weights: listed,
    boundWeights: lower.weights === answer.weights ? listed.slice() : inInputOrder(lower.weights),
    diagnostics: {
      ...(await diagnose(past, target, weights, estimand.onTarget.subarray(0, target.price.length), threads)),
      boundWidth: {
        total: unit * lower.width,
        bias: unit * (lower.width - lower.noise),
        noise: unit * lower.noise,
        truncation: unit * lower.truncation,
      },
      boundEstimate: unit * lower.centre,
      referenceEstimate: unit * valueOf(estimand, joint.history.reference, joint.target.reference),
    },
  };
}
