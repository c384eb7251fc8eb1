import { sum, tabulate, type Vector } from "../../linalg/vector.js";
import { diagnose } from "../../diagnostics/balance.js";
import { keepingPrices } from "../../data/dataset.js";
import { weightsFor } from "../../inference/arms/means.js";
import type { Bounded } from "../../inference/arms/offer.js";
import type { Threads } from "../../threads.js";
import type { Settings } from "../options/settings.js";
import type { Workings } from "../result/audit.js";
import { listAllowances, withShares, type PolicyFigures } from "../result/policy.js";
import type { Uplift } from "../result/schema.js";
import { meanPriceAt, type Tested } from "./tested.js";

function certified({ estimate, lowerBound, upperBound, allowances }: Bounded): Omit<Uplift, `relative${string}`> {
  return { estimate, lowerBound, upperBound, allowances: listAllowances(allowances), gap: 0, converged: true };
}

export function upliftAmong(uplift: Bounded, today: number): Uplift {
  return withShares(certified(uplift), today);
}

/** What a row's revenue is worth in the arms' own terms. A free offer's revenue says nothing. */
function salesPerRevenue({ history: { past }, arms: { list, of, worth } }: Tested, row: number): number {
  const share = list[of[row]].worth === 0 ? 1 : worth[row] / list[of[row]].worth;
  return past.price[row] > 0 ? share / (past.price[row] * past.unit) : 0;
}

/** The weight on the revenue of one offer of each row. */
function revenueWeights(tested: Tested, { coefficients }: Bounded): Vector {
  const weights = weightsFor(tested.fitted, coefficients);
  return tested.fitted.layout.cells.map((cell, row) => weights[cell] * salesPerRevenue(tested, row));
}

export function workingsAmong(tested: Tested, level: Bounded, uplift: Bounded): Workings {
  const { past } = tested.history;
  const rows = past.price.length;
  return {
    past,
    reference: tested.fitted.expected.map((sales, row) => {
      const scale = salesPerRevenue(tested, row);
      return scale && sales / scale;
    }),
    newReference: tabulate(rows, () => level.estimate),
    baseline: tabulate(rows, () => level.estimate - uplift.estimate),
    upliftWeights: revenueWeights(tested, uplift),
  };
}

export async function figuresAmong(
  tested: Tested,
  { name, position, level }: { name: string; position: number; level: Bounded },
  settings: Settings,
  threads: Threads,
): Promise<PolicyFigures> {
  const { history, arms, scale, today } = tested;
  const { past, rowOf } = history;
  const perOffer = revenueWeights(tested, level);
  const weights = settings.omitWeights ? [] : Array.from(rowOf, (row) => (row < 0 ? 0 : perOffer[row] + 0));
  const [price, todays] = [position, today].map((at) => meanPriceAt(arms, at));
  const [own, base] = [position, today].map((at) => arms.list[at]?.multiplier);
  const change = scale?.of === "multiplier" && own && base ? own / base : price / todays;
  const target = { ...keepingPrices(past), price: past.price.map(() => price / past.unit) };
  const offers = sum(past.counts);
  const [byRow, even] = [
    perOffer.map((weight, row) => weight * past.counts[row]),
    past.counts.map((count) => count / offers),
  ];
  const { noise = 0 } = level.allowances;
  const total = level.estimate - level.lowerBound;
  return {
    name,
    ...(scale?.of === "price" && { price }),
    // A rise from a price of 0 has no percentage.
    priceChange: Number.isFinite(change) ? Number((change - 1).toFixed(10)) + 0 : 0,
    ...certified(level),
    objective: level.error ** 2 + (total - noise) ** 2,
    weights,
    boundWeights: weights.slice(),
    diagnostics: {
      ...(await diagnose(past, target, byRow, even, threads)),
      outsidePriceShare: 0,
      boundWidth: { total, bias: total - noise, noise, truncation: 0 },
      boundEstimate: level.estimate,
      referenceEstimate: level.estimate,
    },
  };
}
