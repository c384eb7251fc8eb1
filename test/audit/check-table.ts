import { expect } from "vitest";
import { calculate } from "../support/calculator.js";

const RECALCULATED = 3;

/** Calculates the sheets, and expects each policy's formulas on the report to give the result's own figures. */
export function expectLiveFigures(sheets, result) {
  const [written, rows] = [sheets.Report, calculate({ Report: sheets.Report, ...sheets })];
  const top = rows.findIndex(([title]) => /^Check the figures/.test(title));
  expect(top, "the table is there").toBeGreaterThan(0);
  for (const { name, estimate, uplift } of result.policies) {
    const own = [...rows.keys()].filter((row) => row > top && rows[row][0] === name && /^(Est|Upl)/.test(rows[row][1]));
    const reported = [estimate, ...(uplift ? [uplift.estimate] : [])];
    expect(own.map((row) => rows[row][2])).toEqual(reported);
    own.forEach((row, at) => {
      expect(written[row][RECALCULATED].formula).toMatch(/^=SUMPRODUCT\(/);
      expect((rows[row][RECALCULATED] - reported[at]) / estimate).toBeCloseTo(0, 8);
      if (at > 0) expect(rows[row][5]).toBeCloseTo(uplift.relativeEstimate, 8);
    });
  }
}
