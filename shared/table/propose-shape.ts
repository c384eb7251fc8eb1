import { suggests } from "../data/names.js";
import { kindOf } from "./columns/feature.js";
import { readNumbers } from "./columns/numbers.js";
import { tallyOutcomes } from "./columns/outcomes.js";
import { holdsCounts, isNamedAsCount } from "./screen/count.js";
import { lossesBeside } from "./screen/losses.js";
import type { Sales } from "./screen/sales.js";
import { screen } from "./screen/screen.js";
import type { ValueSettings } from "./settings.js";
import type { Column, Table } from "./table.js";

/** Up to this many different numbers may be codes, such as 1 for won, 2 for lost and 9 for open. */
const MOST_CODES = 4;

/** What each row seems to be, given the price and the demand: one offer, several, or a quantity. */
export function proposeShape(table: Table, { price, demand }: Sales, settings: ValueSettings): Sales {
  if (!demand) return { price };
  const others = table.columns.filter((column) => column !== price && column !== demand);
  const { outcomes } = tallyOutcomes(demand);
  if (kindOf(demand) === "number" && outcomes.length > 2) {
    const numbers = (column: Column): Float64Array => readNumbers(table, column, settings.decimal).values;
    const covers = (column: Column): boolean => {
      const made = numbers(column);
      return numbers(demand).every((sold, row) => !(sold > made[row]));
    };
    const named = [
      ...others.filter((column) => isNamedAsCount(table, column, settings)),
      ...others.filter((column) => suggests(column.name, "audience") && holdsCounts(table, column, settings)),
    ];
    const offers = holdsCounts(table, demand, settings)
      ? (named.find(covers) ?? lossesBeside(table, demand, settings))
      : undefined;
    if (offers) return { price, demand, offers };
    if (outcomes.length > MOST_CODES || suggests(demand.name, "quantity")) return { price, demand, isQuantity: true };
  }
  return {
    price,
    demand,
    count: others.find((column) => screen(table, column, { price, demand }, settings) === "count"),
  };
}
