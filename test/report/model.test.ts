import { describe, expect, it } from "vitest";
import { buildReport, formatCell } from "../../shared/report/index.js";
import { buildRequest, readTable } from "../../shared/table/index.js";
import { comparisonOf, policyAt, resultOf, SWEEP, tableOf } from "./results.js";

const texts = (table) => table.rows.map((row) => row.map(formatCell));
const sweep = () => SWEEP.map((change) => policyAt(change));

describe("the answer", () => {
  const serious = [{ code: "c", severity: "serious", message: "Doubtful." }];
  it.each([
    [0.04, [], /^"4%" is shown to beat/, /^Use "4%"/],
    [0.12, [], /^"12%" is unproven/, /^Keep today's prices for now, and plan a price test of "12%"/],
    [-0.04, [], /^"-4%" is shown to do worse/, /^Keep today's prices, or search/],
    [0.04, serious, /cannot support a decision/, /^Keep today's prices until you have dealt with the warning/],
    [0.04, [{ ...serious[0], severity: "caution" }], /shown to beat/, /^Check the cautions below, then use/],
  ])("is the decision on %f, then the policy's own sentence, then what to do", (change, warnings, decision, next) => {
    const policy = policyAt(change);
    expect(buildReport(resultOf([policy], { warnings }))).toMatchObject({
      answer: [expect.stringMatching(decision), policy.summary],
      next: expect.stringMatching(next),
    });
  });

  it("decides nothing without the change from today", () => {
    const report = buildReport(resultOf([policyAt(0.04, { uplift: false })]));
    expect([report.answer, report.next]).toEqual([["Summary of 4%."], expect.stringContaining('"At least"')]);
  });

  it("leads with the recommendation in a comparison", () => {
    expect(buildReport(comparisonOf(sweep())).answer[0]).toBe("Summary of the comparison.");
  });

  it("singles out none of many policies whose bounds were not adjusted for their number", () => {
    expect(buildReport(resultOf(sweep()))).toMatchObject({
      answer: [
        "5 options were evaluated, each on its own: 2 are shown to gain, 2 are shown to lose and 1 is unproven.",
      ],
      next: expect.stringContaining("run a comparison"),
    });
  });

  it("has the serious warnings beside it, and the others later, gravest first", () => {
    const warnings = ["note", "serious", "caution"].map((severity) => ({ code: "c", severity, message: severity }));
    const report = buildReport(resultOf([policyAt(0.04)], { warnings }));
    expect(report.alerts.map(({ text }) => text)).toEqual(["serious"]);
    expect(report.warnings.map(({ text }) => text)).toEqual(["caution", "note"]);
  });

  it("speaks of the recommended policy when a warning held back the first in the ranking", () => {
    const result = comparisonOf(sweep());
    Object.assign(result.comparison, { recommended: "8%", flipPolicy: "8%" });
    const report = buildReport(result);
    expect(report.answer).toEqual(["Summary of the comparison.", "Summary of 8%."]);
    expect([tableOf(report, "uplift").highlight, tableOf(report, "balance").title]).toEqual([1, 'Balance for "8%"']);
  });

  it("folds warnings that differ only in their figures, but not those about different columns", () => {
    const warnings = [
      ["4%", 30, "x1"],
      ["8%", 45.5, "x1"],
      ["8%", 30, "x2"],
    ].map(([policy, share, column]) => ({
      code: "new",
      severity: "caution",
      policy,
      values: { share, column },
      message: `${share}% of "${column}" is new.`,
    }));
    expect(buildReport(resultOf(sweep(), { warnings })).warnings.map(({ text }) => text)).toEqual([
      'For "4%": 30% of "x1" is new. Likewise, with other figures, for "8%".',
      'For "8%": 30% of "x2" is new.',
    ]);
  });

  it("says a warning once, naming the policies that it concerns", () => {
    const warnings = ["8%", "12%"].map((policy) => ({ code: "far", severity: "serious", message: "Too far.", policy }));
    expect(buildReport(resultOf(sweep(), { warnings })).alerts).toEqual([
      { severity: "serious", text: 'For "8%", "12%": Too far.' },
    ]);
  });
});

describe("the policy tables", () => {
  it("rank a comparison, and judge each policy by its bounds", () => {
    const table = tableOf(buildReport(comparisonOf(sweep())), "uplift");
    expect(texts(table)).toEqual([
      ["4%", "+4.0%", "+2.2%", "+1.2%", "+3.2%", "Recommended"],
      ["8%", "+8.0%", "+2.2%", "+0.2%", "+4.2%", "Gain"],
      ["12%", "+12.0%", "+0.2%", "-2.8%", "+3.2%", "Unproven"],
      ["-4%", "-4.0%", "-4.2%", "-5.2%", "-3.2%", "Loss"],
      ["-8%", "-8.0%", "-10.6%", "-12.6%", "-8.6%", "Loss"],
    ]);
    expect(table.highlight).toBe(0);
    expect(table.note).toMatch(/all at once with 90%/);
  });

  it("highlight nothing when no policy beats today's prices", () => {
    expect(tableOf(buildReport(comparisonOf([policyAt(0.12), policyAt(-0.04)])), "uplift").highlight).toBeUndefined();
  });

  it("do not call a gain shown while a serious warning undermines it", () => {
    const warnings = [{ code: "far", severity: "serious", message: "Too far.", policy: "8%" }];
    const rows = texts(tableOf(buildReport(resultOf([policyAt(0.04), policyAt(0.08)], { warnings })), "uplift"));
    expect(rows.map((row) => row.at(-1))).toEqual(["Gain", "Unproven, see warning"]);
  });

  it("credit the prices with no gain or loss that other customers may explain", () => {
    const code = "uplift-across-customers";
    const warnings = ["4%", "-4%"].map((policy) => ({ code, severity: "caution", message: "Others.", policy }));
    const result = comparisonOf([policyAt(0.04), policyAt(0.12), policyAt(-0.04)], { warnings });
    result.comparison.recommended = null;
    const report = buildReport(result);
    const verdicts = texts(tableOf(report, "uplift")).map((row) => row.at(-1));
    expect(verdicts).toEqual(["Not comparable", "Unproven", "Not comparable"]);
    expect(texts(tableOf(report, "gamma")).at(-1).slice(1)).toEqual(["None", expect.stringMatching(/other customers/)]);
    expect(report.chart.title).toMatch(/other customers/);
  });

  it("do not say that a policy held back by a warning stays ahead", () => {
    const result = comparisonOf(sweep(), { warnings: [{ code: "far", severity: "serious", message: "Too far." }] });
    result.comparison.recommended = null;
    expect(texts(tableOf(buildReport(result), "gamma")).at(-1)[2]).toMatch(/keeps it from being recommended/);
  });

  it.each([
    ["revenue", "-100.0%"],
    ["profit", "-135.0%"],
  ])("show %s falling by no more than it can", (measure, atLeast) => {
    const [row] = texts(tableOf(buildReport(resultOf([policyAt(0.5)], { options: { measure } })), "uplift"));
    expect(row[3]).toBe(atLeast);
  });

  it("show a tiny change with enough digits to read it", () => {
    const [row] = texts(tableOf(buildReport(resultOf([policyAt(0.0005)])), "uplift"));
    expect(row.slice(1, 5)).toEqual(["+0.05%", "+0.040%", "+0.027%", "+0.052%"]);
  });

  it.each([
    [1e-4, ["0.004000", "0.004086"]],
    [1e5, ["4,000,000", "4,086,400"]],
  ])("suit amounts scaled by %d", (scale, estimates) => {
    const report = buildReport(resultOf([policyAt(0.04, { scale })], { scale }));
    expect(texts(tableOf(report, "levels")).map((row) => row[1])).toEqual(estimates);
  });

  it("show conversion as a rate", () => {
    const result = resultOf([policyAt(0.04, { scale: 0.01 })], { scale: 0.01, options: { measure: "conversion" } });
    expect(texts(tableOf(buildReport(result), "levels"))[0][1]).toBe("40.00%");
  });

  it("give uplift as an amount when today's figure is not positive", () => {
    const policy = policyAt(0.04);
    Object.assign(policy.uplift, { relativeEstimate: null, relativeLowerBound: null, relativeUpperBound: null });
    const report = buildReport(resultOf([policy]));
    expect(texts(tableOf(report, "uplift"))[0].slice(2, 5)).toEqual(["+0.86", "+0.46", "+1.26"]);
    expect(report.chart.series[0].points[0].bounds[0]).toBe(policy.uplift.lowerBound);
  });

  it("leave uplift out when it was not evaluated", () => {
    const report = buildReport(resultOf([policyAt(0.04, { uplift: false })]));
    expect(report.policies.map(({ id }) => id)).toEqual(["levels"]);
    expect(report.chart.y.guide.value).toBe(40);
  });
});

describe("the chart", () => {
  it("joins a sweep in order of price change", () => {
    const [{ points, mark }, chosen] = buildReport(comparisonOf(sweep().reverse())).chart.series;
    expect(points.map(({ x }) => x)).toEqual(SWEEP.toSpliced(2, 0, 0));
    expect(chosen).toMatchObject({ name: "Recommended", points: [{ x: 0.04 }] });
    expect(mark).toBe("line");
  });

  it("does not join unrelated policies", () => {
    const policies = [-0.1, 0.01, 0.02, 0.2].map((change) => policyAt(change));
    expect(buildReport(resultOf(policies)).chart.series[0].mark).toBe("points");
  });
});

describe("the details", () => {
  const report = buildReport(comparisonOf(sweep()), { settings: [["Computed", "here"]] });

  it.each([
    ["assumptions", ["Empirical", "-1.40", "-3.00 to -0.50", "35.0%"]],
    ["gamma", ["2.20", "3.70"]],
    ["diagnostics", ["1,234", "0.00312", "17", "2.1%", "7.0%"]],
    ["width", ["2.50", "1.50", "1.00", "4.0e-4", "Yes"]],
    ["balance", ["price", "-0.400", "-0.030"]],
    ["settings", ["revenue", "90%", "auto", "1.280", "here"]],
  ])("hold the %s", (id, cells) => expect(texts(tableOf(report, id)).flat()).toEqual(expect.arrayContaining(cells)));

  it("are rectangular and never empty", () => {
    for (const { header, rows } of [...report.policies, ...report.details]) {
      expect(new Set(rows.map((row) => row.length))).toEqual(new Set([header.length]));
    }
  });

  it("say how each column was read and which rows were skipped, by their number in the file", async () => {
    const text = "Offers\nregion;price;won\nnorth;1,5;yes\n;0;no\nsouth;2,5;no\nnorth;;yes\n";
    const table = await readTable(new TextEncoder().encode(text));
    const { reading } = buildRequest(table, { price: "price", demand: "won" });
    const skipped = [6, 7, 8, 11].map((row) => ({ row, reason: "no price" }));
    const rows = { used: 3, skipped, imputed: [{ column: "region", count: 1, how: "its own category" }] };
    const read = buildReport(resultOf([policyAt(0.04)], { rows }), { reading });

    expect(texts(tableOf(read, "columns"))).toEqual([
      ["region", "Detail", expect.stringContaining("its own category")],
      ["price", "Price", expect.stringContaining("decimal comma")],
      ["won", "Demand", expect.stringContaining("yes")],
    ]);
    expect(tableOf(read, "columns").note).toMatch(/semicolons.*row 2/);
    expect(texts(tableOf(read, "skipped")).map(([, numbers]) => numbers)).toEqual(["1", "6 to 8, 11"]);
    expect(read.warnings.map(({ text }) => text)).toEqual(reading.notes.map(({ message }) => message));
    expect(read.warnings).not.toEqual([]);
  });
});
