import fc from "fast-check";
import ssf from "ssf";
import { describe, expect, it } from "vitest";
import { CHANGE, exactPercent, formatFor } from "../../shared/report/figures.js";
import { excelFormat, formatNumber } from "../../shared/report/index.js";

const shown = (value) => formatNumber(value, formatFor([value]));

describe("figures", () => {
  it.each([
    [0.004213456, "0.004213"],
    [0.4213456, "0.4213"],
    [42.13456, "42.13"],
    [421.3456, "421.35"],
    [4213456.7, "4,213,457"],
    [-4213.4, "-4,213"],
    [4.2e-12, "4.200e-12"],
    [0, "0.00"],
  ])("shows %d as %s", (value, text) => expect(shown(value)).toBe(text));

  it("keeps about four digits at any scale", () => {
    const amounts = fc.tuple(fc.double({ min: 1, max: 10, noNaN: true }), fc.integer({ min: -15, max: 15 }));
    fc.assert(
      fc.property(amounts, ([digits, power]) => {
        const value = digits * 10 ** power;
        expect(Math.abs(Number(shown(value).replaceAll(",", "")) / value - 1)).toBeLessThan(5.1e-4);
      }),
      { seed: 1 },
    );
  });

  it("never hides the sign of a small bound", () => {
    expect([-0.0002, 0, -0, 0.0002].map((v) => formatNumber(v, CHANGE))).toEqual(["-0.0%", "0.0%", "0.0%", "+0.0%"]);
  });

  it.each([
    [0.9, "90%"],
    [0.975, "97.5%"],
    [1 - 0.1 / 3, "96.67%"],
    [0.99999, "99.999%"],
  ])("shows a confidence of %d as %s", (share, text) => expect(formatNumber(share, exactPercent(share))).toBe(text));

  it("gives spreadsheet formats that show the same text, by SheetJS's formatter", () => {
    const formats = fc.record({
      style: fc.constantFrom("fixed", "percent"),
      decimals: fc.integer({ min: 0, max: 4 }),
      signed: fc.boolean(),
    });
    // Sevenths stay clear of ties, which the two round differently.
    const values = fc.integer({ min: -1e6, max: 1e6 }).map((whole) => whole + 2 / 7);
    fc.assert(
      fc.property(values, formats, (value, format) => {
        fc.pre(Math.abs(value) > 1);
        expect(ssf.format(excelFormat(format), value)).toBe(formatNumber(value, format));
      }),
      { seed: 2 },
    );
  });
});
