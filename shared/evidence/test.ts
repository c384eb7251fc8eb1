import { MOST_ARMS } from "../data/arms.js";
import type { Dataset } from "../data/dataset.js";
import type { Finding } from "../diagnostics/findings.js";
import { groupingsOf } from "../inference/groups.js";
import type { PriceSetting } from "../model/price-setting.js";
import type { EvidenceKind } from "./kind.js";
import { salesByDeparture } from "./picture.js";

/** From this share of rule on, the data refute the claim. From the second, the user should hear of it. */
const [REFUTED, NOTICEABLE] = [0.5, 0.15];
/** The features explain this share of the price only if there was no test. */
const WHOLLY_RULE = 0.998;
/** The rows that a share of the variance needs behind it, for each unit of its inverse, to be more than chance. */
const ROWS_PER_SHARE = 25;

/** The share of what should be chance that follows the features. */
function ruleShare({ unlearnt, explained, testExplained, history }: PriceSetting): number {
  if (testExplained === undefined) return explained >= WHOLLY_RULE ? explained : unlearnt.likely;
  return Math.max(unlearnt.likely, testExplained * history.usual.length > ROWS_PER_SHARE ? testExplained : 0);
}

function* check(setting: PriceSetting): Generator<Finding> {
  const values = { share: ruleShare(setting), usualPriceGiven: setting.testExplained !== undefined };
  if (values.share >= NOTICEABLE)
    yield { code: "test-not-random", severity: values.share >= REFUTED ? "serious" : "caution", values };
}

/**
 * Chance moved each price from a usual one. The learners only check that, on a sample. If they find a rule beneath the
 * test, they learn it, and what they plainly leave of it is still allowed for.
 */
export const TEST: EvidenceKind = {
  name: "test",
  condition: "chance alone, as in a price test, gave different prices to similar customers",
  usualPrice: "checked",
  withinCustomers: false,
  groupsDrawn: true,
  unlearntShare: ({ likely, least }) => (likely < REFUTED ? least : likely),
  declaredRandom: true,
  groupings: groupingsOf,
  looksLike: (setting) => setting.varies && (setting.repeats === "unclear" || ruleShare(setting) < REFUTED),
  check,
  picture: salesByDeparture,
};

/** An arm of fewer offers is a stray price. */
export const LEAST_OFFERS = 15;

/** A few prices, each with many offers, that the features do not tell. */
export function* checkForArms(
  { price, counts, today, usualPrice }: Dataset,
  setting: PriceSetting,
): Generator<Finding> {
  if (today || usualPrice || !TEST.looksLike(setting) || setting.explained >= REFUTED) return;
  const offers = new Map<number, number>();
  for (let row = 0; row < price.length && offers.size <= MOST_ARMS; row++)
    offers.set(price[row], (offers.get(price[row]) ?? 0) + counts[row]);
  if (offers.size <= MOST_ARMS && Math.min(...offers.values()) >= LEAST_OFFERS)
    yield { code: "looks-like-test", severity: "note", values: { prices: offers.size } };
}
