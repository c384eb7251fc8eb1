import { byRank } from "../data/canonical.js";
import type { Dataset } from "../data/dataset.js";
import type { Feature } from "../data/features.js";
import type { Offers } from "../data/offers.js";
import { bySpans, tallFor, vectorFor } from "../linalg/spans.js";
import { setColumn, type Tall } from "../linalg/tall.js";
import { clamp, filled, pick, sum, type Vector } from "../linalg/vector.js";
import { runEach, type Threads } from "../threads.js";
import { fitStandardiser, standardised, type Standardiser } from "./standardiser.js";

/** Customers' features in the two forms that the fitted model uses. Constant features are in neither. */
export interface Encoded {
  /** Standardised numbers first, then indicators of categories and of missing values. */
  design: Tall;
  /** One per feature: a standardised number, or a category's code. */
  axes: { values: Vector; categorical: boolean }[];
}

/** A column of the design that is 1 for some of a feature's values and 0 for the rest, less its mean in the history. */
interface Indicator {
  feature: number;
  /** One category, every category but some, or a missing number. */
  of: { code: number } | { except: Set<number> } | "missing";
  share: number;
}

/** All that it takes to encode any customers. */
export interface Encoder {
  numbers: (Standardiser & { feature: number })[];
  indicators: Indicator[];
  /** The text features that are not constant. */
  texts: number[];
}

/** The most indicator columns, and the most that the design may hold in all. */
const MAX_INDICATORS = 150;
const MAX_ENTRIES = 1.5e7;
/** Categories seen less often than this share one column. */
const RARE_BELOW = 3;

function indicate({ of, share }: Indicator, values: Vector, out: Vector): Vector {
  if (of === "missing") for (let i = 0; i < out.length; i++) out[i] = Number(Number.isNaN(values[i])) - share;
  else if ("code" in of) for (let i = 0; i < out.length; i++) out[i] = Number(values[i] === of.code) - share;
  else for (let i = 0; i < out.length; i++) out[i] = Number(!of.except.has(values[i])) - share;
  return out;
}

export function categoryCounts({ categories = [] }: Feature, codes: Vector, offers: Vector): Vector {
  const counts = new Float64Array(categories.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]] += offers[row];
  return counts;
}

/** The commonest categories get a column each. The rest of a feature's share one, with those the history lacks. */
function indicatorsOf({ columns, features, price, counts }: Dataset): { indicators: Indicator[]; pooled: number[] } {
  const ranked = byRank(columns);
  const texts = ranked.filter((j) => columns[j].categories);
  const offers = sum(counts);
  const room = clamp(Math.floor(MAX_ENTRIES / price.length) - columns.length, 20, MAX_INDICATORS);
  const kept = texts
    .flatMap((feature) =>
      Array.from(categoryCounts(columns[feature], features[feature], counts), (count, code) => ({
        feature,
        count,
        code,
      })),
    )
    .filter(({ count }) => count >= RARE_BELOW)
    .sort((a, b) => b.count - a.count)
    .slice(0, room);
  const keptCodes = columns.map((_, j) => new Set(kept.filter(({ feature }) => feature === j).map(({ code }) => code)));
  const ones = filled(price.length, 1);
  const rowCounts = columns.map((column, j) => column.categories && categoryCounts(column, features[j], ones));
  const rowsWith = (feature: number, codes: Iterable<number>): number => sum(pick(rowCounts[feature]!, [...codes]));
  const indicator = (feature: number, of: Indicator["of"], rows: number): Indicator => ({
    feature,
    of,
    share: rows / price.length,
  });
  const indicators = [
    ...kept
      .filter(({ count }) => count < offers)
      .map(({ feature, code }) => indicator(feature, { code }, rowsWith(feature, [code]))),
    ...texts.map((j) => indicator(j, { except: keptCodes[j] }, price.length - rowsWith(j, keptCodes[j]))),
    ...ranked.flatMap((j) => {
      const { categories, missing } = columns[j];
      if (categories || missing === 0) return [];
      const blanks = features[j].filter(Number.isNaN).length;
      return blanks < price.length ? [indicator(j, "missing", blanks)] : [];
    }),
  ];
  return { indicators, pooled: texts.filter((j) => keptCodes[j].size < columns[j].categories!.length) };
}

export interface Encoding {
  encoder: Encoder;
  /** The text features, by position, that have pooled categories. */
  pooled: number[];
  /** The feature behind each column of the design. */
  owners: number[];
}

export async function fitEncoding(past: Dataset, threads: Threads): Promise<Encoding> {
  const { columns, features } = past;
  const numeric = byRank(columns).filter((j) => !columns[j].categories);
  const standardisers = await runEach(
    threads,
    fitStandardiser,
    numeric.map((j) => ({ column: columns[j], values: features[j] })),
  );
  const numbers = standardisers.flatMap((found, at) => (found ? [{ ...found, feature: numeric[at] }] : []));
  const { indicators, pooled } = indicatorsOf(past);
  const texts = byRank(columns).filter((j) => (columns[j].categories?.length ?? 0) > 1);
  return {
    encoder: { numbers, indicators, texts },
    pooled,
    owners: [...numbers, ...indicators].map(({ feature }) => feature),
  };
}

export function writeEncoded({
  encoder,
  features,
  design,
  numbers,
}: {
  encoder: Encoder;
  features: Vector[];
  design: Tall;
  numbers: Vector[];
}): void {
  for (const [at, standardiser] of encoder.numbers.entries()) {
    numbers[at].set(standardised(standardiser, features[standardiser.feature]));
    setColumn(design, at, numbers[at]);
  }
  const room = new Float64Array(design.rows);
  for (const [at, indicator] of encoder.indicators.entries())
    setColumn(design, numbers.length + at, indicate(indicator, features[indicator.feature], room));
}

export async function encode(
  encoder: Encoder,
  { features, price }: Pick<Offers, "features" | "price">,
  threads: Threads,
): Promise<Encoded> {
  const numbers = encoder.numbers.map(() => vectorFor(threads, price.length));
  const design = tallFor(threads, price.length, numbers.length + encoder.indicators.length);
  await bySpans(threads, writeEncoded, price.length, { features, design, numbers }, { encoder });
  const axes = [
    ...numbers.map((values) => ({ values, categorical: false })),
    ...encoder.texts.map((j) => ({ values: features[j], categorical: true })),
  ];
  return { design, axes };
}
