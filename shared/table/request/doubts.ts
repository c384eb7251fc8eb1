// What the table suggests about its rows that the user has not said.
import { phrase, sentences } from "../../phrase.js";
import { findColumn } from "../columns/find.js";
import { ReadError } from "../read-error.js";
import { countsPivot } from "../screen/count.js";
import { isYesOrNo } from "../screen/sales.js";
import { screen } from "../screen/screen.js";
import type { Column } from "../table.js";
import { quote } from "../text.js";
import type { ColumnReader } from "./column-reader.js";
import { takenColumns, type Roles } from "./features.js";
import type { RequestSpec } from "./spec.js";

/**
 * Read as single offers, a pivot sells half the time at every price, and so any rise looks like a gain. A likely count
 * is therefore refused until the user has said what it is.
 */
export function refuseUnreadCount(reader: ColumnReader, roles: Roles, spec: RequestSpec): void {
  const { table, settings } = reader;
  const named = (names: string[] = []): Column[] => names.map((name) => findColumn(table, name));
  const [features, excluded] = [named(spec.features), named(spec.exclude)];
  const setting = isYesOrNo(roles) ? "count" : "offers";
  const taken = [...takenColumns(roles), roles.cost, roles.customerId, ...features];
  for (const column of table.columns) {
    if (taken.includes(column) || screen(table, column, roles, settings) !== "count") continue;
    const instead = roles.isQuantity ? phrase`, and remove ${{ setting: "outcome" }}` : "";
    const use = phrase`If each row stands for that many offers, name it in ${{ setting }}${instead}.`;
    const isPivot = isYesOrNo(roles) && countsPivot(table, column, roles, settings);
    if (excluded.includes(column) || (spec.features && !isPivot)) {
      reader.note(
        column,
        "count-unused",
        "caution",
        sentences("it looks like a count, but the rows were not counted by it.", use),
      );
      continue;
    }
    const message = sentences(
      `Column ${quote(column.name)} looks like a count of offers${isPivot ? ": the rows come in pairs of a sale and a refusal, as in a pivot" : ""}.`,
      use,
      phrase`If it describes the customer, name it in ${{ setting: "features" }}.`,
    );
    throw new ReadError("ambiguous-count", message, { column: column.name, setting, choices: [column.name] });
  }
}

/** A Geography or Stocks cell is #VALUE! in a file and in a formula's arguments, so a column that looks full is empty. */
export function noteDataTypes(reader: ColumnReader, { features, exclude = [] }: RequestSpec): void {
  const { table } = reader;
  const named = (features ?? exclude).map((name) => findColumn(table, name));
  for (const column of features ? named : table.columns.filter((candidate) => !named.includes(candidate))) {
    if (!column.cells.includes("#VALUE!")) continue;
    const errors = reader.rows.reduce((count, row) => count + Number(column.cells[row] === "#VALUE!"), 0);
    if (errors <= reader.rows.length / 2) continue;
    const remedy =
      table.source.format === "cells"
        ? "wrap it in VALUETOTEXT"
        : "convert it to text in Excel, and save the file again";
    const message = `it arrives as #VALUE!, so the answer cannot allow for it. If it holds a data type such as Geography, ${remedy}.`;
    reader.note(column, "data-type", "caution", message);
  }
}
