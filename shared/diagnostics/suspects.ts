import type { Dataset } from "../data/dataset.js";
import { suggests } from "../data/names.js";
import { correlation, deviation, dot, mean, mix, pick, spread, sum, type Vector } from "../linalg/vector.js";
import { logPrices, type PriceSetting } from "../model/price-setting.js";
import { LEAST_ROWS } from "./leaks.js";
import type { PartialFit } from "./partial-fit.js";

/** A few features that may not belong in the history. Whether they decide the answer takes a fit without them. */
export interface Suspects {
  /** By position. */
  features: number[];
  /** The share that they explain of what the other features leave. */
  share: number;
  /** Set if they explain it only when compared with the price. */
  withPrice?: boolean;
}

const MOST_SUSPECTS = 4;
/** A column that agrees with the outcome in about 80% of rows explains this share of it, and at 89%, the second. */
export const [TELLING, VERY_TELLING] = [0.35, 0.6];
/** Columns fix the price if they explain this share of what the others leave of it. */
const FIXING = 0.85;
/** Without them, log price must vary by this much, or there is no test to find. */
const LEAST_ROOM = 0.025;
/** A column is a copy of the price if it alone explains this share. */
const COPYING = 0.98;
/** With a name that says so, this share is enough. */
const FIXING_BY_NAME = 0.2;
/** The rows that each coefficient needs before a share means anything. */
const ROWS_PER_COLUMN = 5;
/** The score at which a column counts as having driven the price: four standard errors, squared. */
const DROVE_PRICE = 16;
/** Even if a rival's price decided every sale, a line would explain only 2/π of a normal gap's step, and ¾ of a uniform one's. */
const BEYOND_A_STEP = 0.8;
/** Being above or below the price explains this share if it is wrong in one row of 200. */
const ALL_BUT_ALL = 0.98;
/** Shares as large as these show in any sample of this size. */
const SAMPLED_ROWS = 5000;

function shareOf(fit: PartialFit, features: number[]): number {
  return 1 - fit.error([]) / fit.error(features);
}

function hasRowsEnough({ history, owners, offerRows }: PriceSetting): boolean {
  return owners.length > 0 && (offerRows ?? history.usual).length >= ROWS_PER_COLUMN * (owners.length + 4);
}

/** Leaves out one feature after another, each the one that `choose` picks, and gives the share lost at each step. */
function removals(fit: PartialFit, choose: (ranked: ReturnType<PartialFit["shares"]>) => number[]): Suspects[] {
  const steps: Suspects[] = [];
  for (let features: number[] = []; features.length < MOST_SUSPECTS;) {
    const ranked = fit.shares(features);
    if (ranked.length === 0) break;
    features = [...features, ...choose(ranked)].slice(0, MOST_SUSPECTS);
    steps.push({ features, share: shareOf(fit, features) });
  }
  return steps;
}

/**
 * The fewest features that foretell the sale so well that they may have been recorded after it. One that the price
 * follows, even among offers with the same outcome, was known beforehand, and takes more evidence.
 */
export function foretellingSale(
  past: Dataset,
  setting: PriceSetting,
  fitOf: (values: Vector) => PartialFit,
): Suspects | undefined {
  if (!hasRowsEnough(setting) || deviation(past.demand) === 0) return undefined;
  if (past.outcome === "quantity") return foretellingQuantity(past, fitOf(past.demand.map(Math.log1p)));
  // Columns that tell only together, as stock before and after do, each have about the whole share.
  const steps = removals(fitOf(past.demand), (ranked) =>
    ranked
      .filter(({ share }, at) => at === 0 || share > Math.max(TELLING, 0.8 * ranked[0].share))
      .map(({ feature }) => feature),
  );
  const suspects = steps.find(({ share }) => share >= Math.max(TELLING, 0.9 * steps[steps.length - 1].share));
  if (!suspects || suspects.share >= VERY_TELLING) return suspects;

  const logPrice = logPrices(past.price, setting.knee);
  const [lost, sold] = [0, 1].map((outcome) =>
    mean(
      pick(
        logPrice,
        [...logPrice.keys()].filter((row) => past.demand[row] === outcome),
      ),
    ),
  );
  const withinOutcome = fitOf(mix(1, logPrice, lost - sold, past.demand));
  return shareOf(withinOutcome, suspects.features) * logPrice.length > DROVE_PRICE ? undefined : suspects;
}

/**
 * A number that tells the outcome once it is compared with the price, as a follow-up offer does that is higher after a
 * yes, or a winning bid that is the price after a win. Alone, it only seems to follow the price.
 */
export function foretellingWithPrice({
  columns,
  features,
  price,
  demand,
  unit,
  outcome,
}: Dataset): Suspects | undefined {
  if (outcome !== "sale") return undefined;
  const sample = spread(price.length, SAMPLED_ROWS);
  const found = columns.flatMap(({ name, categories }, j): Suspects[] => {
    if (categories) return [];
    const rows = sample.filter((row) => features[j][row] > 0 && price[row] > 0);
    const [values, prices, sold] = [features[j], price, demand].map((column) => pick(column, rows));
    const sales = sum(sold);
    if (Math.min(sales, sold.length - sales) < LEAST_ROWS) return [];
    const inLine = Math.max(
      partialShare(sold, values, prices),
      partialShare(sold, values.map(Math.log), prices.map(Math.log)),
    );
    const sides = values.map((value, i) => Math.sign(Math.round(1e9 * (value / (prices[i] * unit) - 1))));
    const bySide = shareByGroup(sold, sides);
    const share = Math.max(inLine, bySide);
    const tells = suggests(name, "laterPrice") ? share >= TELLING : inLine >= BEYOND_A_STEP || bySide >= ALL_BUT_ALL;
    return tells ? [{ features: [j], share, withPrice: true }] : [];
  });
  return found.sort((a, b) => b.share - a.share).at(0);
}

/** The squared partial correlation of y and x, given z. It is 0 where x is a copy of z. */
function partialShare(y: Vector, x: Vector, z: Vector): number {
  const [yx, yz, xz] = [correlation(y, x), correlation(y, z), correlation(x, z)].map((value) => value || 0);
  const left = (1 - yz ** 2) * (1 - xz ** 2);
  return left > 1e-9 ? Math.min(1, (yx - yz * xz) ** 2 / left) : 0;
}

/** The share of the variance of y that lies between the groups. */
function shareByGroup(y: Vector, groups: Vector): number {
  const parts = [...new Set(groups)].map((group) => y.filter((_, i) => groups[i] === group));
  const squares = (part: Vector): number => dot(part, part) - sum(part) ** 2 / part.length;
  return 1 - parts.reduce((total, part) => total + squares(part), 0) / squares(y);
}

/** A product or a store may honestly foretell most of a quantity, so only a number that all but gives it is suspect. */
function foretellingQuantity({ columns }: Dataset, fit: PartialFit): Suspects | undefined {
  const found = fit.shares([]).find(({ feature, share }) => !columns[feature].categories && share >= FIXING);
  return found && { features: [found.feature], share: found.share };
}

/**
 * The fewest features that leave the price no room to vary, as the arm of a test does, or a total or a gap that was
 * computed from it. The features of a real rule look just the same, so only the user can say which they are.
 */
export function fixingPrice(past: Dataset, setting: PriceSetting, byPrice: PartialFit): Suspects | undefined {
  if (!hasRowsEnough(setting) || deviation(past.price) < 1e-9) return undefined;
  const isNamed = (feature: number): boolean =>
    (["fromPrice", "mayBeFromPrice", "testArm"] as const).some((hint) => suggests(past.columns[feature].name, hint));
  const steps = removals(byPrice, (ranked) => [
    (ranked.find(({ feature, share }) => isNamed(feature) && share >= ranked[0].share / 2) ?? ranked[0]).feature,
  ]);
  // Each of two copies of the price hides the other, so the columns go on until the price has room enough.
  const last = steps.findIndex(({ features, share }) => share >= FIXING && byPrice.error(features) >= LEAST_ROOM ** 2);
  if (last < 0) return undefined;
  const { features } = steps[last];
  if (features.every(isNamed)) return steps[last];
  // A tariff has many columns that each fix the price, and the inputs of a model are only like it, not copies of it.
  const isTariff = byPrice.shares([]).filter(({ share }) => share >= 0.5).length > 2;
  const areCopies = last === 0 || byPrice.error(features.slice(0, last)) < (1 - COPYING) * byPrice.error(features);
  return !isTariff && areCopies ? steps[last] : undefined;
}

/** The features that say by their names that they were computed from the price, and that do follow it. */
export function namedAfterPrice(past: Dataset, setting: PriceSetting, byPrice: PartialFit): Suspects | undefined {
  const features = [...past.columns.keys()].filter((j) => suggests(past.columns[j].name, "fromPrice"));
  const share = hasRowsEnough(setting) && features.length > 0 ? shareOf(byPrice, features) : 0;
  return share >= FIXING_BY_NAME ? { features, share } : undefined;
}

/** Numbers with names such as "total", which may follow the price in a way that no straight line shows. */
export function possiblyFromPrice({ columns }: Dataset): Suspects | undefined {
  const features = [...columns.keys()].filter(
    (j) => !columns[j].categories && suggests(columns[j].name, "mayBeFromPrice"),
  );
  return features.length > 0 && features.length <= MOST_SUSPECTS ? { features, share: 0 } : undefined;
}
