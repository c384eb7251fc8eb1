import { expect, it } from "vitest";
import { findLeak } from "../../shared/diagnostics/leaks.js";

it.each([
  ["above", (row) => 2000 + row],
  ["below", (row) => -1 - row],
  ["blank beside", () => NaN],
])("finds a column in which four fifths of the sales are %s the refusals, and no fewer", (_, apart) => {
  const demand = Float64Array.from({ length: 1000 }, (_, row) => Number(row < 300));
  const leakWith = (count) => {
    const values = demand.map((_, row) => (row < count ? apart(row) : 400 + ((row * 37) % 500)));
    return findLeak({ values, categorical: false }, demand);
  };
  expect(leakWith(240)).toMatchObject({ outcome: 1, share: expect.closeTo(0.8, 1) });
  expect(leakWith(230)).toBeUndefined();
});
