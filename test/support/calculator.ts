// IronCalc, an independent spreadsheet engine, calculates the formulas that the product writes.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { initSync, Model } from "@ironcalc/wasm";

initSync({ module: readFileSync(createRequire(import.meta.url).resolve("@ironcalc/wasm/wasm_bg.wasm")) });

/** Takes each sheet's rows by its name. Gives the first sheet's rows, with a number in place of each `{ formula }`. */
export function calculate(sheets) {
  const model = new Model("book", "en", "UTC", "en");
  model.pauseEvaluation();
  Object.keys(sheets).forEach((name, sheet) => {
    if (sheet > 0) model.newSheet();
    model.renameSheet(sheet, name);
  });
  Object.values(sheets).forEach((rows, sheet) =>
    rows.forEach((cells, row) =>
      cells.forEach((cell, column) => {
        const input = cell?.formula ?? (typeof cell === "number" ? String(cell) : cell && "'text");
        if (input) model.setUserInput(sheet, row + 1, column + 1, input);
      }),
    ),
  );
  model.evaluate();
  // The engine gives only a cell's text, so the format must show every digit.
  const valueAt = (row, column) => {
    model.updateRangeStyle({ sheet: 0, row, column, width: 1, height: 1 }, "num_fmt", "0.00000000000000E+00");
    return Number(model.getFormattedCellValue(0, row, column));
  };
  return Array.from(Object.values(sheets)[0], (cells = [], row) =>
    Array.from(cells, (cell, column) => (cell?.formula ? valueAt(row + 1, column + 1) : cell)),
  );
}
