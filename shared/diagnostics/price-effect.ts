import { suggests } from "../data/names.js";
import type { ReadHistory } from "../data/read.js";
import type { PriceEffect } from "../model/price-effect.js";
import type { Finding, WhyAssumed } from "./findings.js";

/** Price is nearly a rule when the features explain this share of it. */
const RULE_FROM = 0.9;
/** The standard errors at which the data count as saying something. */
const SIGNIFICANT = 2;
/** From this confounded share on, that is the main reason why the data say little. */
const MOSTLY_CONFOUNDED = 0.3;

/** Whether the data show the effect of price, and whether what they show is believable. */
export function* checkPriceEffect(
  effect: PriceEffect,
  { past, names }: ReadHistory,
  hiddenBy: string[],
): Generator<Finding> {
  const { priceExplained, inData, range, source, elasticity } = effect;
  if (suggests(names.price, "discount"))
    yield { code: "price-is-discount", severity: "serious", values: { column: names.price } };
  if (priceExplained >= RULE_FROM) {
    yield { code: "price-follows-features", severity: "caution", values: { explained: priceExplained } };
  }
  const margin = inData.error < 100 ? SIGNIFICANT * inData.error : Infinity;
  if (inData.mean > margin) {
    const values = { elasticity: inData.mean, ...names, namedForLoss: suggests(names.demand, "noSale") };
    yield { code: "demand-rises-with-price", severity: "serious", values };
  } else if (range.stated && Math.max(range.lowest - inData.mean, inData.mean - range.highest) > margin) {
    yield { code: "elasticity-conflicts-with-data", severity: "serious", values: { elasticity: inData.mean, range } };
  } else if (elasticity > 0) {
    yield { code: "demand-may-rise-with-price", severity: "caution", values: { elasticity } };
  }
  if (effect.fallsWithin !== undefined && !range.stated) {
    yield { code: "steep-demand", severity: "caution", values: { within: effect.fallsWithin } };
  }

  const values = {
    range,
    ownReference: past.reference !== undefined,
    why: whyAssumed(effect, hiddenBy),
    columns: hiddenBy,
  };
  if (source === "mixed") yield { code: "price-effect-partly-assumed", severity: "caution", values };
  if (source === "assumption")
    yield { code: "price-effect-assumed", severity: range.stated ? "caution" : "serious", values };
}

function whyAssumed({ pricesSetBy, unlearntShare, confoundedShare }: PriceEffect, hiddenBy: string[]): WhyAssumed {
  if (pricesSetBy === "rule") return "stated-rule";
  if (hiddenBy.length > 0) return "columns";
  if (unlearntShare >= MOSTLY_CONFOUNDED) return "unlearnt-rule";
  return confoundedShare >= MOSTLY_CONFOUNDED ? "hidden-share" : "little-variation";
}
