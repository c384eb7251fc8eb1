// What the parts' slopes mean for their elasticities, and for their shares of a policy's uplift.
import { isMoney, type Measure } from "../data/columns.js";
import { filled, mix, sum, type Vector } from "../linalg/vector.js";
import { FAMILIES } from "../model/families.js";
import { ALLOWANCES, totalOf, type AllowanceName, type Allowances } from "./allowances.js";
import { slopesOf, type CommonFit, type PartSlope } from "./part-slopes.js";

/** A fit of the whole, with today's prices and with what its bounds allow for. */
export interface Whole extends CommonFit {
  today: Vector;
  /** The prices at which elasticities are given. A test shows only the one between its arms. */
  shown: Vector;
  logOf(prices: Vector): Vector;
  /** How many standard errors away a bound lies. */
  errors: number;
  /** What a bound on everyone's slope allows for. */
  doubts: Allowances;
  /** No elasticity is put outside this. */
  range: [number, number];
}

export interface Ranged {
  estimate: number;
  lowerBound: number;
  upperBound: number;
}

/** Each part has its own noise and its own response, so those of the whole are not passed on. */
const OWN: AllowanceName[] = ["noise", "customer-response"];

/** The width that some allowances add up to, with the part's own `noise` among those that add in quadrature. */
function widthOf(allowances: Allowances, noise: number): number {
  const totals = [false, true].map((isSystematic) =>
    (Object.keys(allowances) as AllowanceName[])
      .filter((name) => !OWN.includes(name) && ALLOWANCES[name].systematic === isSystematic)
      .reduce((total, name) => total + allowances[name]!, 0),
  );
  return Math.hypot(noise, totals[0]) + totals[1];
}

function scaledBy(allowances: Allowances, factor: number): Allowances {
  return Object.fromEntries(Object.entries(allowances).map(([name, amount]) => [name, amount * factor]));
}

/** Each row's linear predictor at today's price. */
function etaToday(
  { past, eta, departure, slope, today, logOf }: Whole,
  codes: ArrayLike<number>,
  parts: PartSlope[],
): Vector {
  const moves = mix(1, logOf(today), -1, logOf(past.price));
  return eta.map((value, i) => {
    const part = parts[codes[i]];
    return value + part.level + (part.slope - slope) * departure[i] + Math.min(0, part.slope) * moves[i];
  });
}

export function elasticitiesOf(
  whole: Whole,
  codes: ArrayLike<number>,
  count: number,
): (Ranged & { borrowed: number; share: number })[] {
  const { past, today, errors, doubts, range } = whole;
  const { mean, variance } = FAMILIES[past.outcome];
  const parts = slopesOf(whole, codes, count);
  const [sales, response, revenue] = [0, 1, 2].map(() => filled(count, 0));
  const isLogged = today.every((price, i) => price === past.price[i]);
  const etaNow = etaToday(whole, codes, parts);
  etaToday({ ...whole, today: whole.shown }, codes, parts).forEach((eta, i) => {
    const demand = mean(eta);
    sales[codes[i]] += past.counts[i] * demand;
    response[codes[i]] += past.counts[i] * variance(demand);
    revenue[codes[i]] += past.counts[i] * today[i] * (isLogged ? past.demand[i] : mean(etaNow[i]));
  });
  const total = sum(revenue);
  return parts.map(({ slope, centre, error, levelError, borrowed }, j) => {
    const perSlope = response[j] / sales[j] || 0;
    // The more of the offers sell, the less elastic one slope makes them.
    const width = widthOf(doubts, errors * Math.hypot(error, centre * (1 - perSlope) * levelError));
    const within = (value: number): number => Math.max(range[0], Math.min(range[1], perSlope * value)) + 0;
    const estimate = within(Math.min(0, slope));
    return {
      estimate,
      lowerBound: Math.min(estimate, within(Math.min(0, centre) - width)),
      upperBound: Math.max(estimate, within(centre + width)),
      borrowed,
      share: revenue[j] / total || 0,
    };
  });
}

/** A policy for the history's own customers, and what it is judged by. Amounts are in the dataset's units. */
export interface Change {
  price: Vector;
  cost?: Vector;
  measure: Measure;
  /** What the whole was found to gain, for each offer. */
  total: Ranged & { allowances: Allowances };
}

/**
 * Each part's share of a change, and its own figure `today`, for each offer of the whole. The estimates add up to the
 * whole's. A part's rises and its cuts get slopes apart, since a policy may have told them apart with reason.
 */
export function upliftsOf(
  whole: Whole,
  codes: ArrayLike<number>,
  count: number,
  { price, cost, measure, total }: Change,
): (Ranged & { allowances: Allowances; today: number })[] {
  const { past, today, logOf, errors, doubts } = whole;
  const { mean, variance } = FAMILIES[past.outcome];
  const change = mix(1, logOf(price), -1, logOf(today));
  const cells = change.map((move, i) => 2 * codes[i] + Number(move < 0));
  const slopes = slopesOf(whole, cells, 2 * count);
  const [before, gain, perSlope, exposure] = [0, 1, 2, 3].map(() => filled(2 * count, 0));
  const offers = sum(past.counts);
  etaToday(whole, cells, slopes).forEach((eta, i) => {
    const [cell, share] = [cells[i], past.counts[i] / offers];
    const worth = (at: number): number => (isMoney(measure) ? at - (cost?.[i] ?? 0) : 1);
    const [was, will] = [mean(eta), mean(eta + Math.min(0, slopes[cell].slope) * change[i])];
    const stake = share * worth(price[i]) * variance(will) * change[i];
    before[cell] += share * worth(today[i]) * was;
    gain[cell] += share * (worth(price[i]) * will - worth(today[i]) * was);
    perSlope[cell] += stake;
    exposure[cell] += Math.abs(stake);
  });

  const [miss, exposed] = [total.estimate - sum(gain), sum(exposure)];
  return Array.from({ length: count }, (_, j) => {
    const both = (term: (cell: number) => number): number => term(2 * j) + term(2 * j + 1);
    const [own, figure] = [both((cell) => exposure[cell]), both((cell) => before[cell])];
    if (own === 0) return { estimate: 0, lowerBound: 0, upperBound: 0, allowances: {}, today: figure };
    if (own >= exposed * (1 - 1e-12)) return { ...total, today: figure };
    const modelled = both((cell) => gain[cell]);
    const estimate = modelled + (miss * own) / exposed;
    const centre = modelled + both((cell) => perSlope[cell] * (slopes[cell].centre - Math.min(0, slopes[cell].slope)));
    const noise =
      errors *
      Math.sqrt(
        both((cell) => (perSlope[cell] * slopes[cell].error) ** 2 + (gain[cell] * slopes[cell].levelError) ** 2),
      );
    // In the whole's bound, the doubts about its rises and its cuts may have cancelled.
    const [shared, general] = [scaledBy(total.allowances, own / exposed), scaledBy(doubts, own)];
    const allowances = widthOf(shared, noise) > widthOf(general, noise) ? shared : general;
    const width = widthOf(allowances, noise);
    const lowerBound = Math.min(estimate, centre + Math.min(0, estimate - modelled) - width);
    const named = { ...allowances, "customer-response": 0, noise };
    return {
      estimate,
      lowerBound,
      upperBound: Math.max(estimate, centre + Math.max(0, estimate - modelled) + width),
      allowances: scaledBy(named, (estimate - lowerBound) / totalOf(named) || 0),
      today: figure,
    };
  });
}
