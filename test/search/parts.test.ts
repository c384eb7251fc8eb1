import fc from "fast-check";
import { expect, test } from "vitest";
import { breakdownColumn, partsOf } from "../../shared/data/parts.js";
import { SEEDED } from "../table/support.js";

const parted = (cells, kind = "number") => partsOf({ cells, kind }, [...cells.keys()]);
const upTo = (count) => Array.from({ length: count }, (_, at) => at + 1);

test("numbers go into five ranges with round ends, and blanks come last", () => {
  expect(parted([null, ...upTo(100)]).labels).toEqual([
    "up to 20",
    "over 20 and up to 40",
    "over 40 and up to 60",
    "over 60 and up to 80",
    "over 80",
    "(blank)",
  ]);
  expect(parted([3, 1, 3]).labels).toEqual(["1", "3"]);
  expect(parted([45_292, 45_293], "date").labels).toEqual(["2024-01-01", "2024-01-02"]);
  expect(parted(upTo(11).reverse(), "label").labels).toEqual(upTo(11).map(String));
});

test("every number lies in the range that its label names, and no part is empty", () =>
  fc.assert(
    fc.property(fc.array(fc.integer({ min: -500, max: 500 }), { minLength: 1, size: "medium" }), (cells) => {
      const { labels, of } = parted(cells);
      const fits = (cell, row) => {
        const [over, most] = [/over (\S+)/, /up to (\S+)/].map((end) => end.exec(labels[of[row]])?.[1]);
        return over || most
          ? cell > Number(over ?? -Infinity) && cell <= Number(most ?? Infinity)
          : labels[of[row]] === String(cell);
      };
      return cells.every(fits) && new Set(of).size === labels.length;
    }),
    SEEDED,
  ));

test("a column is found by its name in any case, or by its role", () => {
  const history = {
    features: { columns: [["N"]] },
    featureNames: ["Region"],
    product: [7],
    columnNames: { product: "sku" },
  };
  expect(["region", "SKU", "product"].map((name) => breakdownColumn(history, name).name)).toEqual([
    "Region",
    "sku",
    "sku",
  ]);
  expect(() => breakdownColumn(history, "market")).toThrow(/The choices are "sku" and "Region"/);
});
