import type { Feature } from "write-excel-file/universal";
import { columnLetter } from "../../table/index.js";
import type { PlacedFormula } from "../audit-table.js";
import { escapeMarkup } from "./markup.js";

/**
 * Puts formulas into cells that hold their values as numbers. The writer's own formula cells have no value, so they
 * would be empty wherever nothing calculates: in Protected View, in a preview, and to a program that reads the file.
 */
export function formulaFeature(sheetName: string, formulas: PlacedFormula[]): Feature<Blob> {
  const byCell = new Map(
    formulas.map(({ row, column, formula }) => [`${columnLetter(column + 1)}${row + 1}`, formula]),
  );
  const withFormula = (opening: string, cell: string): string =>
    byCell.has(cell) ? `${opening}<f>${escapeMarkup(byCell.get(cell)!.slice(1))}</f>` : opening;
  const transform = (xml: string, { sheet }: { sheet?: string }): string =>
    sheet === sheetName ? xml.replace(/<c r="([A-Z]+\d+)"[^>]*>(?=<v>)/g, withFormula) : xml;
  return { files: { transform: { "xl/worksheets/sheet{id}.xml": { transform } } } };
}
