import type { Amounts, HistoryColumns } from "../../data/columns.js";
import { latestPrices } from "../../data/series.js";
import { listed } from "../../wording.js";
import type { Column, Table } from "../table.js";
import { quote } from "../text.js";
import type { ColumnReader } from "./column-reader.js";

/** A column of that name wins. */
export function meansLatest({ columns }: Table, given: string | number | undefined): boolean {
  return given === "latest" && !columns.some(({ name }) => name.toLowerCase() === given);
}

/** Each series' last price, with a note of how the series were told apart. */
export function readLatestPrices(reader: ColumnReader, column: Column, history: HistoryColumns): Amounts {
  const { price, time, series } = latestPrices(history);
  const each = series.length > 0 ? ` for each ${listed(series.map(quote))}` : "";
  reader.note(column, "latest-price", "note", `today's price is the last one by ${quote(time)}${each}.`);
  return price;
}
