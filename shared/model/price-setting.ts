import { singleOffers, type Dataset } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { clamp, deviation, mix, type Vector } from "../linalg/vector.js";
import type { Threads } from "../threads.js";
import { encode, fitEncoding, type Encoded, type Encoding } from "./encoding.js";
import { repeatsIn, type Repeats } from "./repeats.js";
import { learnRule, type LearntRule, type Unlearnt } from "./usual-price/index.js";

/** The analyst's answer to "How were these prices set?". */
export type PricesSetBy = "unknown" | "rule" | "test";

/** What the analyst says of the past prices, which the data cannot show. */
export interface PriceAssumptions {
  pricesSetBy: PricesSetBy;
  /** The share of what the features leave of the price that may follow a feature which is missing. */
  hiddenShare: number;
}

/** Some customers, as the model sees them before any price is put to them. */
export interface Profile {
  encoded: Encoded;
  /** The log price that the old policy usually gave each. */
  usual: Vector;
}

/** How the past prices were set, as far as the features show. It is learnt without a look at the sales. */
export interface PriceSetting extends Omit<Encoding, "encoder"> {
  history: Profile;
  profileOf(offers: Offers): Promise<Profile>;
  /** Where rows are counted: the row of each of an even sample of the offers. */
  offerRows?: number[];
  repeats: Repeats;
  /** Whether each row's offers were priced together, so that the row is one draw of the price. */
  batched: boolean;
  /** For `logPrices`: half the least logged price above 0. */
  knee: number;
  /** The share of the variance of log price that the usual price explains. */
  explained: number;
  unlearnt: Unlearnt;
  /** With the user's own usual price: the share of the moves from it that the features explain. */
  testExplained?: number;
}

/** From this likely share on, the data refute a claim that what the features leave of the price was random. */
export const REFUTED_FROM = 0.5;

/** The logarithm, continued as a straight line below the knee, so that a price of 0 has one. */
export function logPrices(prices: Vector, knee: number): Vector {
  const out = new Float64Array(prices.length);
  for (let i = 0; i < out.length; i++)
    out[i] = prices[i] >= knee ? Math.log(prices[i]) : Math.log(knee) + prices[i] / knee - 1;
  return out;
}

export async function learnPriceSetting(past: Dataset, tested: boolean, threads: Threads): Promise<PriceSetting> {
  const { encoder, ...encoding } = await fitEncoding(past, threads);
  const encoded = await encode(encoder, past, threads);
  const { offers, rows: offerRows } = singleOffers(past);
  const repeats = repeatsIn(past);
  const batched = repeats === "batches" || (repeats === "unclear" && tested);
  const learn = (values: Vector): Promise<LearntRule> =>
    learnRule(
      batched ? past : offers,
      batched ? undefined : offerRows,
      { features: past.features, encoded },
      values,
      threads,
    );
  const knee = past.price.reduce((least, price) => (price > 0 && price < least ? price : least), Infinity) / 2;
  const logPrice = logPrices(past.price, knee);

  // A test may have been run by segment, so even the moves from a stated usual price are searched for a rule.
  const stated = past.usualPrice && logPrices(past.usualPrice, knee);
  const rule = await learn(stated ? mix(1, logPrice, -1, stated) : logPrice);
  const history = { encoded, usual: stated ? mix(1, stated, 1, rule.history) : rule.history };
  const left = deviation(mix(1, logPrice, -1, history.usual)) / deviation(logPrice);
  let forOthers = stated ? undefined : Promise.resolve(rule);
  const profiles = new WeakMap<Vector[], Profile>([[past.features, history]]);
  return {
    ...encoding,
    history,
    async profileOf({ features, price }) {
      if (!profiles.has(features)) {
        const customers = { features, encoded: await encode(encoder, { features, price }, threads) };
        // Other customers come with no usual price, so the history's is learnt for them.
        const usual = await (await (forOthers ??= learn(history.usual))).of(customers);
        profiles.set(features, { encoded: customers.encoded, usual });
      }
      return profiles.get(features)!;
    },
    offerRows,
    repeats,
    batched,
    knee,
    explained: stated ? clamp(1 - left ** 2, 0, 1) || 0 : rule.explained,
    unlearnt: rule.unlearnt,
    testExplained: stated && rule.explained,
  };
}

/** The share of the departures that is taken for rule. A test is believed as far as the data let it be. */
export function unlearntShare({ likely, least }: Unlearnt, pricesSetBy: PricesSetBy): number {
  if (pricesSetBy === "rule") return 1;
  return pricesSetBy === "test" && likely < REFUTED_FROM ? least : likely;
}

/** The share of the departures that may follow the customer and not chance: rule, or a feature that is missing. */
export function confoundedShare(unlearnt: Unlearnt, { pricesSetBy, hiddenShare }: PriceAssumptions): number {
  return 1 - (1 - unlearntShare(unlearnt, pricesSetBy)) * (1 - hiddenShare);
}
