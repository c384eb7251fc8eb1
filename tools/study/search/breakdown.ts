import type { Options } from "../../../shared/api/request/schema.js";
import { partsOf } from "../../../shared/data/parts.js";
import { evaluate } from "../../../shared/index.js";
import { logistic, normalQuantile } from "../../../shared/linalg/probability.js";
import type { Random } from "../random.js";
import { gainOf, historyOf, salesChangeOf, type Buyer } from "./worlds.js";

const [RISE, NUDGE] = [1.05, 1.001];

/** The textbook's elasticity of one part, and its standard error: a logistic line in log price, on that part's rows alone. */
export function plainElasticity(prices: number[], sold: number[]): { estimate: number; error: number } {
  const centre = prices.reduce((total, price) => total + Math.log(price), 0) / prices.length;
  let [level, slope, variance, perSlope] = [0, 0, 0, 0];
  for (let step = 0; step < 12; step++) {
    let [g0, g1, h00, h01, h11, sales] = [0, 0, 1e-6, 0, 1e-6, 0];
    prices.forEach((price, i) => {
      const x = Math.log(price) - centre;
      const p = logistic(level + slope * x);
      [g0, g1, sales] = [g0 + sold[i] - p, g1 + (sold[i] - p) * x, sales + p];
      [h00, h01, h11] = [h00 + p * (1 - p), h01 + p * (1 - p) * x, h11 + p * (1 - p) * x * x];
    });
    const determinant = h00 * h11 - h01 ** 2;
    [level, slope] = [level + (h11 * g0 - h01 * g1) / determinant, slope + (h00 * g1 - h01 * g0) / determinant];
    [variance, perSlope] = [h00 / determinant, h00 / sales];
  }
  return { estimate: perSlope * slope, error: perSlope * Math.sqrt(variance) };
}

/** Breaks a rise down by the first feature. `error` and `width` are shares of the textbook's. */
export async function breakdownTrial(
  buyers: Buyer[],
  random: Random,
  options: Options,
): Promise<Record<string, number>> {
  const history = historyOf(buyers, random);
  const { policies } = await evaluate({
    history,
    policies: [{ multiplier: RISE }],
    options: { ...options, breakdown: "feature 1", omitWeights: true },
  });
  const { of } = partsOf({ cells: buyers.map(({ features }) => features[0]), kind: "number" }, [...buyers.keys()]);
  const errors = normalQuantile(0.9);
  const figures = policies[0].breakdown!.map((part, at) => {
    const isIn = (_: unknown, row: number): boolean => of[row] === at;
    const own = buyers.filter(isIn);
    const times = (multiplier: number): number[] => own.map(({ price }: Buyer) => price * multiplier);
    const truth = Math.log1p(salesChangeOf(own, times(NUDGE))) / Math.log(NUDGE);
    const plain = plainElasticity(times(1), history.demand.filter(isIn).map(Number));
    return {
      lowerHeld: Number(part.elasticityLowerBound <= truth),
      upperHeld: Number(part.elasticityUpperBound >= truth),
      plainHeld: Number(plain.estimate - errors * plain.error <= truth),
      upliftHeld: Number(part.uplift.lowerBound <= (gainOf(own, times(RISE)) * own.length) / buyers.length),
      borrowed: part.borrowed,
      miss: Math.abs(part.elasticity - truth),
      plainMiss: Math.abs(plain.estimate - truth),
      width: (part.elasticityUpperBound - part.elasticityLowerBound) / (2 * errors * plain.error),
    };
  });
  const fields = Object.keys(figures[0]) as (keyof (typeof figures)[0])[];
  const means = Object.fromEntries(
    fields.map((name) => [name, figures.reduce((total, own) => total + own[name], 0) / figures.length]),
  );
  return { ...means, error: means.miss / means.plainMiss };
}
