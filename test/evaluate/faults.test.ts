import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { compare } from "../../shared/index.js";
import { buildReport } from "../../shared/report/index.js";
import { buildRequest, readTable } from "../../shared/table/index.js";
import { codesOf } from "../support/requests.js";

async function run(name, spec = {}) {
  const table = await readTable(readFileSync(`test/fixtures/faults/${name}`));
  const { request, reading } = buildRequest(table, {
    price: "price",
    demand: "bought",
    policies: [{ multiplier: 1.05 }],
    ...spec,
  });
  const result = await compare(request);
  const warning = (code) => result.warnings.find((one) => one.code === code);
  return {
    ...result,
    warning,
    report: buildReport(result, { reading }),
    uplift: result.policies[0].uplift,
    verdict: buildReport(result).policies[0].rows[0].at(-1),
  };
}

it("names a column that agrees with the outcome in most rows, with the answer without it", async () => {
  const { warning, comparison } = await run("near-leak.csv");
  const { severity, values } = warning("columns-foretell-sale");
  expect([severity, values.columns, comparison.recommended]).toEqual(["serious", ["invoice_sent"], null]);
  const without = await run("near-leak.csv", { exclude: ["invoice_sent"] });
  expect(values.without.relativeEstimate).toBeCloseTo(without.uplift.relativeEstimate, 2);
  expect(without.uplift.relativeEstimate).toBeCloseTo(-0.05, 1);
});

it("follows demand that is nearly a step", async () => {
  const result = await run("steep-demand.csv");
  expect(result.uplift.relativeLowerBound).toBeLessThan(-0.162);
  expect(result.uplift.relativeUpperBound).toBeGreaterThan(-0.162);
  expect([codesOf(result), result.verdict]).toEqual([["steep-demand"], "Loss"]);
});

it("offers no more from a rise than unchanged sales would give", async () => {
  const result = await run("upward-gain.csv");
  expect(result.uplift.relativeEstimate).toBeLessThan(0.05 + 1e-9);
  expect(result.uplift.relativeLowerBound).toBeLessThan(0.04);
  expect(codesOf(result)).toContain("needs-rising-demand");
  expect(codesOf(result)).not.toContain("columns-follow-price");
});

it("refuses the amount won as a price", async () => {
  await expect(run("lost-price-zero.csv")).rejects.toMatchObject({
    code: "price-only-on-sales",
    row: 5,
    column: "price",
  });
});

it("finds no gain in a list of sales, and asks for the lost offers", async () => {
  const result = await run("only-sales.csv");
  expect(result.uplift.lowerBound).toBeLessThan(0);
  expect(result.warnings).toMatchObject([
    { severity: "serious", message: expect.stringContaining("Lost offers are needed") },
  ]);
});

it("suggests that the coding is reversed", async () => {
  const { warning, verdict } = await run("exited.csv", { demand: "Exited" });
  expect(warning("demand-rises-with-price").message).toContain('The coding of "Exited" is probably reversed');
  expect(verdict).toBe("Unproven, see warning");
});

it("names the arm of a test, and gives the answer without it", async () => {
  const { warning } = await run("test-arm.csv");
  expect(warning("price-effect-assumed").message).toContain('"variant"');
  const { columns, without } = warning("columns-follow-price").values;
  expect([columns, without.verdict]).toEqual([["variant"], "loss"]);
  expect(without.relativeEstimate).toBeCloseTo(-0.085, 1);
});

it("answers a pivot as it does the same offers one by one, and never takes its count for a feature", async () => {
  await expect(run("count-column.csv")).rejects.toMatchObject({ code: "ambiguous-count", column: "count" });
  const [pivot, expanded] = [await run("count-column.csv", { count: "count" }), await run("count-column-expanded.csv")];
  expect(pivot.current.estimate).toBeCloseTo(23.69, 2);
  expect(pivot.uplift.relativeEstimate).toBeCloseTo(-0.085, 1);
  for (const figure of ["estimate", "lowerBound", "upperBound"])
    expect(pivot.uplift[figure]).toBeCloseTo(expanded.uplift[figure], 6);
  expect(pivot.report.subtitle).toContain("4,800 past offers, on 60 rows");
});

const detail = ({ report }, id) => report.details.find((table) => table.id === id).rows;

it("takes offers and sales, without the rate", async () => {
  await expect(run("offers-and-sales.csv", { demand: "sales" })).rejects.toThrow(/"offers" setting/);
  const result = await run("offers-and-sales.csv", { demand: "sales", offers: "offers" });
  expect(detail(result, "columns")).toContainEqual(["rate", "Left out", "it gives the outcome away"]);
  expect([result.rows.used, result.assumptions.priceEffect.source]).toEqual([21, "data"]);
});

it("skips open deals, and says so", async () => {
  const result = await run("open-deals.csv", { demand: "stage", saleValue: "Closed Won", skipValue: "Open" });
  expect(result.rows).toMatchObject({ used: 50, skipped: [] });
  expect(detail(result, "skipped").map(([reason]) => reason)).toEqual(['"stage" is "Open", which you chose to skip']);
});

it("counts every rival as no sale", async () => {
  const spec = { demand: "chosen", saleValue: "ours", otherValues: "lost", options: { measure: "conversion" } };
  expect((await run("brand-choice.csv", spec)).current.estimate).toBeCloseTo(24 / 60, 12);
});

it("reads a column of wins and one of losses", async () => {
  const { rows, uplift, verdict } = await run("won-lost.csv", { demand: "won" });
  expect([rows.offers, verdict]).toEqual([14_257, "Loss"]);
  expect(Math.abs(uplift.relativeEstimate + 0.057)).toBeLessThan(0.025);
});

it("names a follow-up price, which gives the outcome away together with the price", async () => {
  const { warning, comparison } = await run("followup-price.csv");
  const { severity, values, message } = warning("columns-foretell-sale");
  expect([severity, values.without.verdict, comparison.recommended]).toEqual(["serious", "loss", null]);
  expect(message).toContain('"second_price", set beside the price, foretells 100% of the outcome');
});

it("names the one order that dominates, gives the answer without it, and does not blame the prices", async () => {
  const spec = { demand: "units", options: { outcome: "quantity" } };
  const result = await run("whale.csv", spec);
  const { rows, quantity, without } = result.warning("rows-dominate").values;
  expect([codesOf(result, "serious"), rows, quantity, without.verdict]).toEqual([
    ["rows-dominate"],
    [1671],
    3000,
    "loss",
  ]);
  const removed = await run("whale.csv", { ...spec, rows: [...Array(2000).keys()].filter((row) => row !== 1669) });
  expect(without.relativeEstimate).toBeCloseTo(removed.uplift.relativeEstimate, 4);
  expect(without.estimate).toBeCloseTo(removed.uplift.estimate, 2);
});

it("compares each product of a short panel with itself", async () => {
  const { uplift, verdict } = await run("short-panel.csv", { demand: "units", options: { outcome: "quantity" } });
  expect(verdict).toBe("Loss");
  expect(uplift.relativeLowerBound).toBeLessThan(-0.048);
  expect(uplift.relativeUpperBound).toBeGreaterThan(-0.048);
  expect(uplift.relativeUpperBound - uplift.relativeLowerBound).toBeLessThan(0.02);
});

it.each([
  ["noisy-counts-gain.csv", -0.016],
  ["noisy-counts-loss.csv", -0.019],
])("allows for each week's own noise in %s", async (name, truth) => {
  const { uplift, verdict } = await run(name, { demand: "orders", offers: "visitors" });
  expect(verdict).toBe("Unproven");
  expect(uplift.relativeLowerBound).toBeLessThan(truth);
  expect(uplift.relativeUpperBound).toBeGreaterThan(truth);
  expect(Math.abs(uplift.relativeEstimate - truth)).toBeLessThan(0.08);
});

it("does not call it a gain to pass round numbers that the history stayed under", async () => {
  const { uplift, warning, verdict } = await run("round-numbers.csv", { policies: [{ multiplier: 1.03 }] });
  expect(uplift.relativeLowerBound).toBeLessThan(-0.12);
  expect([verdict, warning("round-number-untried").values.first]).toEqual(["Unproven", 20]);
});
