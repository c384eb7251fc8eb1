import { readFeature } from "../columns/feature.js";
import { suggests } from "../columns/names.js";
import type { ValueSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { identifierKind } from "./identifier.js";
import { leaksOutcome } from "./outcome-leak.js";
import { copiesPrice } from "./price-copy.js";

/** Why a column is not a feature, as a code and in words that follow "left out:". */
export const LEFT_OUT = {
  empty: "it has no values",
  id: "it looks like an id",
  "free-text": "it looks like free text",
  "outcome-leak": "it gives the outcome away",
  "price-copy": "it is the price, a fixed multiple of it, or the price plus a fixed amount",
  "new-price": "its name says that it holds new prices",
  "not-chosen": "it was not chosen as a feature",
};

export type LeftOutCode = keyof typeof LEFT_OUT;

/** The price and the demand of every row, NaN where missing. Either may be unknown while columns are being proposed. */
export interface Offers {
  price?: Float64Array;
  demand?: Float64Array;
}

/** Says why a column should not be a feature by default, if there is a reason. */
export function screen(table: Table, column: Column, offers: Offers, settings: ValueSettings): LeftOutCode | undefined {
  const feature = readFeature(table, column, settings);
  const { kind, values } = feature;
  if (kind === "empty") return "empty";
  if (kind === "number" && suggests(column.name, "newPrice")) return "new-price";
  if (offers.price && values instanceof Float64Array && copiesPrice(values, offers.price)) return "price-copy";
  if (offers.demand && leaksOutcome(column.name, feature, offers.demand)) return "outcome-leak";
  return identifierKind(column.name, feature);
}
