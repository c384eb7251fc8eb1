import type { Column } from "../../../shared/table/index.js";
import { cellOf } from "../data/faulty-cell.js";
import type { Data } from "../data/read-data.js";

export const GENERAL = "General";
/** Quoted text, a bracket or an escaped character, which stay; or the last digit of a whole number. */
const LAST_WHOLE_DIGIT = /"[^"]*"|\[[^\]]*\]|[\\_*].|\.[0#?]+|([0#])(?![0#?,.])/g;

/** Gives the number format of each of a column's cells, by its index among the table's rows. */
export function formatsOf({ cells, table, numberFormats }: Data, column: Column): (row: number) => string {
  const area = cells!.areas[column.range];
  const left = cellOf(area, column, 0).left - area.left;
  return (row) => numberFormats![column.range][table.rowNumbers[row] + column.rowOffset - 1 - area.top][left];
}

/** The format of today's price, for a new one. It must not be text, nor hide the cents that the new one has. */
export function priceFormat(format: string, price: number): string {
  if (format === "@") return GENERAL;
  return Number.isInteger(price)
    ? format
    : format.replace(LAST_WHOLE_DIGIT, (token, digit) => (digit ? `${token}.00` : token));
}
