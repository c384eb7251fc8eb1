import type { Table } from "../table.js";

/** Splits lists of columns at their commas, except a name that the table has as it stands, such as "Price, net". */
export function columnNames(lists: string[], { columns }: Table): string[] {
  const isColumn = (text: string): boolean => columns.some(({ name }) => name.toLowerCase() === text.toLowerCase());
  return lists
    .map((list) => list.trim())
    .flatMap((list) => (isColumn(list) ? [list] : list === "none" ? [] : list.split(",").map((name) => name.trim())))
    .filter((name) => name !== "");
}
