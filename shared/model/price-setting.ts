import { byRank, inRankOrder } from "../data/canonical.js";
import { singleOffers, type Dataset } from "../data/dataset.js";
import type { Offers } from "../data/offers.js";
import { clamp, deviation, mix, type Vector } from "../linalg/vector.js";
import type { Threads } from "../threads.js";
import { encode, fitEncoding, type Encoded, type Encoding } from "./encoding.js";
import { repeatsIn, type Repeats } from "./repeats.js";
import { groupLevels, groupMeans } from "./usual-price/group-levels.js";
import { CHECKED_ROWS, learnRule, type Depth, type LearntRule, type Unlearnt } from "./usual-price/index.js";

/** The analyst's answer to "How were these prices set?". */
export type PricesSetBy = "unknown" | "rule" | "test";

/** What a kind of evidence asks of the fit. The weights balance the features and the usual price that this defines. */
export interface Design {
  name: PricesSetBy;
  usualPrice: Depth;
  /** Whether the usual price takes in each named customer's own level, so that only changes within one count. */
  withinCustomers: boolean;
  /** Whether a group of offers that only ever got one price was drawn as one. Otherwise its price is a rule's. */
  groupsDrawn: boolean;
  /** The share of the departures that is taken for rule. */
  unlearntShare(unlearnt: Unlearnt): number;
}

/** What the analyst says of the past prices, which the data cannot show. */
export interface PriceAssumptions {
  evidence: Design;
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
export interface PriceSetting extends Encoding {
  design: Design;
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
  /** Whether the prices differ at all. */
  varies: boolean;
  unlearnt: Unlearnt;
  /** Whether customers are compared only with themselves, or else the text feature whose values are. */
  withinCustomers: boolean;
  key?: number;
  /** With the user's own usual price: the share of the moves from it that the features explain. */
  testExplained?: number;
}

/** The logarithm, continued as a straight line below the knee, so that a price of 0 has one. */
export function logPrices(prices: Vector, knee: number): Vector {
  const out = new Float64Array(prices.length);
  for (let i = 0; i < out.length; i++)
    out[i] = prices[i] >= knee ? Math.log(prices[i]) : Math.log(knee) + prices[i] / knee - 1;
  return out;
}

/** `known` was learnt from the same rows under another design. Its encoding of the features is used again. */
export async function learnPriceSetting(
  past: Dataset,
  design: Design,
  threads: Threads,
  known?: PriceSetting,
): Promise<PriceSetting> {
  const encoding: Encoding = known ?? (await fitEncoding(past, threads));
  const { encoder } = encoding;
  const encoded = known?.history.encoded ?? (await encode(encoder, past, threads));
  const { offers, rows: offerRows } = singleOffers(past);
  const repeats = repeatsIn(past);
  const batched = repeats === "batches" || (repeats === "unclear" && design.groupsDrawn);
  const ranked = (features: Vector[]): Vector[] => inRankOrder({ features }, past.columns).features;
  const learnFrom = batched ? past : offers;
  const columns = byRank(past.columns).map((j) => past.columns[j]);
  const learn = (values: Vector): Promise<LearntRule> =>
    learnRule(
      { ...learnFrom, columns, features: ranked(learnFrom.features) },
      batched ? undefined : offerRows,
      { features: ranked(past.features), encoded },
      values,
      { depth: design.usualPrice, threads },
    );
  const knee = past.price.reduce((least, price) => (price > 0 && price < least ? price : least), Infinity) / 2;
  const logPrice = logPrices(past.price, knee);

  // A test may have been run by segment, so even the moves from a stated usual price are searched for a rule.
  const stated = past.usualPrice && logPrices(past.usualPrice, knee);
  const moves = stated ? mix(1, logPrice, -1, stated) : logPrice;
  // A text feature with too many values for a column each, such as the product, is compared within itself too.
  const [key] = encoding.pooled.toSorted(
    (a, b) => past.columns[b].categories!.length - past.columns[a].categories!.length,
  );
  const levelsOf = (groups: Vector): ReturnType<typeof groupLevels> =>
    groupLevels(past, groups, encoded.design, moves, threads.pause);
  const ofCustomers = past.customers && design.withinCustomers ? await levelsOf(past.customers) : undefined;
  const own = ofCustomers ?? (key === undefined ? undefined : await levelsOf(past.features[key]));
  const rule = await learn(own ? mix(1, moves, -own.share, own.levels) : moves);
  const learnt = stated ? mix(1, stated, 1, rule.history) : rule.history;
  const departure = mix(1, logPrice, -1, learnt);
  const usual = own ? mix(1, learnt, own.share, groupMeans(own.groups, past.counts, departure)) : learnt;
  const history = { encoded, usual };
  const left = deviation(mix(1, logPrice, -1, usual)) / deviation(logPrice);
  let forOthers = stated || own ? undefined : Promise.resolve(rule);
  const profiles = new WeakMap<Vector[], Profile>([[past.features, history]]);
  return {
    ...encoding,
    design,
    history,
    async profileOf({ features, price }) {
      if (!profiles.has(features)) {
        const customers = { features: ranked(features), encoded: await encode(encoder, { features, price }, threads) };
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
    explained: stated || own ? clamp(1 - left ** 2, 0, 1) || 0 : rule.explained,
    varies: deviation(logPrice) > 1e-9,
    unlearnt: rule.unlearnt,
    withinCustomers: ofCustomers !== undefined,
    key: own && !ofCustomers ? key : undefined,
    testExplained: stated && rule.explained,
  };
}

/** Whether learning under another design would find the very same. */
export function serves(known: PriceSetting, design: Design): boolean {
  if (known.design === design) return true;
  const depths = [known.design.usualPrice, design.usualPrice];
  const sampled = (known.batched ? undefined : known.offerRows) ?? known.history.usual;
  return (
    !depths.includes("plain") &&
    (sampled.length <= CHECKED_ROWS || depths[0] === depths[1]) &&
    (known.repeats !== "unclear" || known.batched === design.groupsDrawn) &&
    !known.withinCustomers &&
    (known.design.withinCustomers || !design.withinCustomers)
  );
}

/** The share of the departures that may follow the customer and not chance: rule, or a feature that is missing. */
export function confoundedShare(unlearnt: Unlearnt, { evidence, hiddenShare }: PriceAssumptions): number {
  return 1 - (1 - evidence.unlearntShare(unlearnt)) * (1 - hiddenShare);
}
