import type { Amounts } from "../../data/columns.js";
import { suggests } from "../../data/names.js";
import { phrase } from "../../phrase.js";
import { listed } from "../../wording.js";
import { kindOf } from "../columns/feature.js";
import { ReadError } from "../read-error.js";
import type { Column, Table } from "../table.js";
import { quote } from "../text.js";
import type { ColumnReader } from "./column-reader.js";
import type { Roles } from "./features.js";
import { priceOrColumn, readCost } from "./policies.js";

/** A column of that name wins. */
export function meansLatest({ columns }: Table, given: string | number | undefined): boolean {
  return given === "latest" && !columns.some(({ name }) => name.toLowerCase() === given);
}

/** With `latest`, each row gets the last price of the rows that share its customer and all its text features. */
export function readCurrentPrice(
  reader: ColumnReader,
  given: string | number | undefined,
  { roles, features, price }: { roles: Roles; features: Column[]; price: Amounts },
): Amounts | number | undefined {
  if (!meansLatest(reader.table, given)) return readCost(reader, priceOrColumn(reader.table, given));
  const isTime = (column: Column): boolean =>
    reader.holdsDates(column) || (kindOf(column) === "number" && suggests(column.name, "period"));
  const [time, ...others] = features.filter(isTime);
  if (!time || others.length > 0) {
    const message = phrase`The latest price needs exactly one feature that says when each row was, such as a date or a week. Otherwise give a column or an amount (${{ setting: "currentPrice" }}).`;
    throw new ReadError("invalid-setting", message, { setting: "currentPrice" });
  }
  const keys = [
    ...new Set([
      ...features.filter((column) => kindOf(column) === "category"),
      ...(roles.customerId ? [roles.customerId] : []),
    ]),
  ];
  const [times, ...labels] = [reader.features([time]).columns[0], ...keys.map((column) => reader.labels(column))];
  const series = price.map((_, row) => JSON.stringify(labels.map((cells) => cells[row])));
  const last = new Map<string, { when: number; price: number }>();
  price.forEach((own, row) => {
    const [when, known] = [Number(times[row] ?? NaN), last.get(series[row]) ?? { when: -Infinity, price: 0 }];
    // Of several prices on the last day, the highest is the list price.
    if (own !== null && (when > known.when || (when === known.when && own > known.price)))
      last.set(series[row], { when, price: own });
  });
  const each = keys.length > 0 ? ` for each ${listed(keys.map(({ name }) => quote(name)))}` : "";
  reader.note(roles.price, "latest-price", "note", `today's price is the last one by ${quote(time.name)}${each}.`);
  return price.map((own, row) => (own === null ? null : (last.get(series[row])?.price ?? own)));
}
