import { readCosts } from "../../data/money.js";
import { placesOf } from "../../data/places.js";
import { sumsBy } from "../../inference/arms/layout.js";
import type { Whole } from "../../inference/part-outcomes.js";
import { dot, filled, mix, product, scaled, weightedMean } from "../../linalg/vector.js";
import { FAMILIES } from "../../model/families.js";
import { RANGE_REACH } from "../../model/priors.js";
import { TUNING } from "../../model/tuning.js";
import type { Judged } from "../breakdown.js";
import type { Settings } from "../options/settings.js";
import { errorsFor, type Tested } from "./tested.js";

/** An arm's price or multiplier, at a position among the arms or between two. */
function placeOf({ scale }: Tested, position: number): number {
  const [low, high] = [Math.floor(position), Math.ceil(position)].map((at) => scale!.at[at]);
  return low + (position % 1) * (high - low);
}

/**
 * A test's fit, to be taken apart. Each part's response is a line through the arms, in log price, so there is none if
 * the arms are only labels or one of them is free.
 */
export function wholeAmong(tested: Tested, settings: Settings): Whole | undefined {
  const { history, arms, scale, fitted } = tested;
  const { past } = history;
  if (!scale || past.price.includes(0)) return undefined;
  const { counts, demand } = past;
  const family = FAMILIES[past.outcome];
  const inUnit = dot(demand, counts) / dot(fitted.sales, counts) || 0;
  // The test's own fit may give each stratum its own response, which is just what the parts must find.
  const { strata } = fitted.layout;
  const byArm = arms.of.map((arm) => family.within(inUnit * fitted.means[arm], 1e-3));
  const [sold, expected] = [demand, byArm].map((values) => sumsBy(strata, (row) => counts[row] * values[row]));
  const means = byArm.map((mean, row) =>
    family.within((mean * (sold[strata[row]] + 1)) / (expected[strata[row]] + 1), 1e-3),
  );
  const departure = arms.of.map((arm) => Math.log(scale.at[arm] / placeOf(tested, tested.today)));
  const residuals = mix(1, demand, -1, means);
  const dispersion = family.dispersed ? Math.max(1e-4, dot(residuals, residuals) / dot(means, counts)) : 1;
  const information = product(counts, means.map(family.variance));
  const apart = mix(1, departure, -weightedMean(departure, information), filled(counts.length, 1));
  const levels = byArm.map(family.link);
  const slopes = (TUNING.flattestElasticity - TUNING.steepestElasticity) / (2 * RANGE_REACH);
  return {
    past,
    eta: means.map(family.link),
    departure,
    weights: scaled(counts, 1 / dispersion),
    slope: dot(product(information, apart), levels) / dot(product(information, apart), apart),
    scale: Math.min(
      TUNING.ruleSlope,
      slopes /
        weightedMean(
          means.map((mean) => family.variance(mean) / mean),
          counts,
        ),
    ),
    trust: 1,
    groupings: fitted.layout.units ? [fitted.layout.units] : [],
    today: past.price.map((price, row) => price * Math.exp(-departure[row])),
    shown: past.price,
    logOf: (prices) => prices.map(Math.log),
    errors: errorsFor(tested, settings),
    doubts: {},
    range: [-Infinity, TUNING.flattestElasticity],
  };
}

/** The offer at a position among the arms, with its uplift. */
export function judgedAmong(
  tested: Tested,
  { today }: Whole,
  position: number,
  found: Omit<Judged, "price" | "cost">,
): Judged {
  const { columns, history } = tested;
  const { positions, unit } = history.past;
  const ratio = placeOf(tested, position) / placeOf(tested, tested.today);
  const cost =
    found.measure === "profit"
      ? scaled(readCosts(columns.unitCost!, positions, placesOf(columns)), 1 / unit)
      : undefined;
  return { ...found, price: scaled(today, ratio), cost };
}
