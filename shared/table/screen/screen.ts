import { LIMITS } from "../../limits.js";
import { readFeature, type TypedColumn } from "../columns/feature.js";
import { suggests } from "../../data/names.js";
import { readNumbers } from "../columns/numbers.js";
import { remember } from "../columns/remember.js";
import { plannedTestIn } from "../planned-test.js";
import { OUTCOME_SETTINGS, type ValueSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { countsPivot, isNamedAsCount } from "./count.js";
import { identifierKind } from "./identifier.js";
import { offersMade } from "./losses.js";
import { followsSales, leaksOutcome } from "./outcome-leak.js";
import { copiesPrice } from "./price-copy.js";
import { eitherWayRound, isYesOrNo, type Sales } from "./sales.js";

/** Why a column is not a feature, as a code and in words that follow "because". */
export const LEFT_OUT = {
  empty: "it has no values",
  id: "it looks like an id",
  "free-text": "it looks like free text",
  "too-many-categories": `it has more than ${LIMITS.categories.toLocaleString("en-US")} different values`,
  "outcome-leak": "it gives the outcome away",
  count: "it looks like a count of offers",
  "price-copy": "it is the price, a fixed multiple of it, or the price plus a fixed amount",
  "new-price": "its name says that it holds new prices",
  "planned-test": "it belongs to the plan of a price test",
  "not-chosen": "it was not chosen",
};

export type LeftOutCode = keyof typeof LEFT_OUT;

/** Says why a column should not be a feature by default, if there is a reason. */
export function screen(table: Table, column: Column, sales: Sales, settings: ValueSettings): LeftOutCode | undefined {
  if (plannedTestIn(table, sales.price?.name).exclude.includes(column.name)) return "planned-test";
  const question = [
    ...[sales.price, sales.demand, sales.offers, sales.count].map((role) => role?.name),
    ...[sales.isQuantity, settings.decimal, settings.dateOrder, ...OUTCOME_SETTINGS.map((name) => settings[name])],
  ];
  return remember(column, `screen ${JSON.stringify(question)}`, () => {
    const feature = readFeature(table, column, settings);
    const { kind, values } = feature;
    if (kind === "empty") return "empty";
    if (kind === "number" && suggests(column.name, "newPrice")) return "new-price";
    const numbers = (role?: Column): Float64Array | undefined =>
      role && readNumbers(table, role, settings.decimal).values;
    const price = numbers(sales.price);
    if (price && values instanceof Float64Array && copiesPrice(values, price)) return "price-copy";
    const identifier = identifierKind(column.name, feature);
    if (identifier) return identifier;
    if (hasTooManyCategories(feature)) return "too-many-categories";
    if (sales.demand) {
      const counts = numbers(sales.count);
      const leaks = isYesOrNo(sales)
        ? leaksOutcome(column.name, feature, eitherWayRound(sales.demand, settings), price) ||
          // A pivot's share of the total is its count over again.
          (counts && values instanceof Float64Array && copiesPrice(values, counts))
        : followsSales(column.name, feature, {
            sold: numbers(sales.demand)!,
            price,
            offers: sales.offers && offersMade(table, sales.offers, sales.demand, settings),
          });
      if (leaks) return "outcome-leak";
    }
    if (sales.offers || sales.count) return undefined;
    const isCount =
      isNamedAsCount(table, column, settings) || (isYesOrNo(sales) && countsPivot(table, column, sales, settings));
    return isCount ? "count" : undefined;
  });
}

function hasTooManyCategories({ values }: TypedColumn): boolean {
  return Array.isArray(values) && [...new Set(values)].filter((value) => value !== null).length > LIMITS.categories;
}
