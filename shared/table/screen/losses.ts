import { suggests } from "../../data/names.js";
import { readNumbers } from "../columns/numbers.js";
import { remember } from "../columns/remember.js";
import type { ValueSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { holdsCounts, isNamedAsCount } from "./count.js";

/** Whether the column that stands for a row's offers counts only those that were lost. */
export function countsLosses({ name }: Column): boolean {
  return suggests(name, "losses");
}

/** The one column of losses beside a column of wins, unless another column counts the offers. */
export function lossesBeside(table: Table, demand: Column, settings: ValueSettings): Column | undefined {
  if (!suggests(demand.name, "wins") || !holdsCounts(table, demand, settings)) return undefined;
  if (table.columns.some((column) => isNamedAsCount(table, column, settings))) return undefined;
  const found = table.columns.filter((column) => countsLosses(column) && holdsCounts(table, column, settings));
  return found.length === 1 ? found[0] : undefined;
}

/** How many offers each row made, whichever way the column counts them. */
export function offersMade(table: Table, offers: Column, demand: Column, { decimal }: ValueSettings): Float64Array {
  const [given, won] = [offers, demand].map((column) => readNumbers(table, column, decimal).values);
  if (!countsLosses(offers)) return given;
  return remember(offers, `offers ${demand.name} ${decimal}`, () => given.map((lost, row) => lost + won[row]));
}
