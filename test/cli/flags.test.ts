import { Command } from "commander";
import ExcelJS from "exceljs";
import { describe, expect, it } from "vitest";
import { requestFromFlags } from "../../cli/flags/request.js";
import { addTableFlags } from "../../cli/flags/table-flags.js";
import { toRows } from "../../shared/api/request/columnar.js";
import { optionsSchema } from "../../shared/api/request/schema.js";
import { readSettingsSchema } from "../../shared/table/index.js";
import { COLUMNS, createFolder, csvOf, offers } from "./support.js";

const { path, write } = createFolder();
const rows = offers(30).map((row, index) => ({ ...row, cost: 40 + (index % 7), proposed: row.price + (index % 5) }));
write("wide.csv", csvOf(rows));
write("next.csv", "region,income,price,proposed\nsouth,31,100,104\nwest,52,90,97\n");

const createCommand = () => addTableFlags(new Command().exitOverride().configureOutput({ outputError() {} }));

async function requestOf(file, line) {
  const args = line.split(" ").map((word) => (word.endsWith(".csv") ? path(word) : word));
  const flags = createCommand()
    .parse([...COLUMNS, ...args], { from: "user" })
    .opts();
  return toRows((await requestFromFlags(path(file), flags, false)).request);
}

describe("the flags", () => {
  it("cover every request option and read setting", () => {
    const flags = createCommand().options.map((option) => option.attributeName());
    // The kernel has a flag for each of its parts, and the other two belong to one command each.
    const elsewhere = ["kernel", "uplift", "compare"];
    const names = [...optionsSchema.keyof().options, ...readSettingsSchema.keyof().options];
    expect(names.filter((name) => !flags.includes(name)).sort()).toEqual(elsewhere.sort());
  });

  it("reach the request's options", async () => {
    const line =
      "--multiplier 1.05 --method balanced --estimator plain --weights simplex --confidence 95% --gamma 2 --lambda 20 " +
      "--kernel-on revenue --length-scales 1,2,3.5 --tolerance 1e-5 --measure conversion --elasticity -0.5,-3";
    expect((await requestOf("sales.csv", line)).options).toEqual({
      ...{ method: "balanced", estimator: "plain", weights: "simplex", confidence: 0.95, gamma: 2, lambda: 20 },
      ...{ kernel: { on: "revenue", lengthScales: [1, 2, 3.5] }, tolerance: 1e-5, measure: "conversion" },
      ...{ elasticity: [-3, -0.5], uplift: true, compare: false },
    });
  });

  it("take policies in lists, repeated and mixed", async () => {
    const line = "--multiplier 0.9,+5% --multiplier -2% --amount -1,0,1 --new-price proposed";
    const { policies, history } = await requestOf("wide.csv", line);
    expect(policies).toEqual([
      ...[0.9, 1.05, 0.98].map((multiplier) => ({ multiplier })),
      ...[-1, 0, 1].map((amount) => ({ amount })),
      { name: "proposed", price: rows.map((row) => row.proposed) },
    ]);
    expect(history.featureNames).not.toContain("proposed");
  });

  it.each([
    ["0.9:1.1:0.05", 0.05],
    ["-10%:+10%:5%", 0.05],
    ["1.1:0.9", 0.02],
  ])("read the sweep %s", async (text, step) => {
    expect((await requestOf("sales.csv", `--sweep ${text}`)).sweep).toEqual({
      ...{ from: 0.9, to: 1.1, step: expect.closeTo(step, 12) },
    });
  });

  it.each([
    ["--features region", ["region"]],
    ["--features none", undefined],
    ["--exclude region", ["income"]],
  ])("choose features with %s", async (flag, names) => {
    expect((await requestOf("sales.csv", `--amount 1 ${flag}`)).history.featureNames).toEqual(names);
  });

  it("keep a column's name whole when it holds a comma", async () => {
    write("comma.csv", csvOf(offers(30)).replace("income", '"income,net"'));
    expect((await requestOf("comma.csv", "--amount 1 --features income,net")).history.featureNames).toEqual([
      "income,net",
    ]);
  });

  it("measure profit when given a cost, unless told otherwise", async () => {
    const byColumn = await requestOf("wide.csv", "--amount 1 --cost cost --new-cost 45");
    expect(byColumn.history.unitCost).toEqual(rows.map((row) => row.cost));
    expect(byColumn).toMatchObject({ options: { measure: "profit" }, policies: [{ unitCost: 45 }] });
    expect(await requestOf("wide.csv", "--amount 1 --cost 4.5 --measure revenue")).toMatchObject({
      history: { unitCost: 4.5 },
      options: { measure: "revenue" },
    });
  });

  it("take the user's own reference from columns", async () => {
    write("own.csv", "price,bought,now,then\n10,1,6,6.1\n12,0,5,4.9\n");
    expect(await requestOf("own.csv", "--amount 1 --reference now --new-reference then")).toMatchObject({
      history: { referenceRevenue: [6, 5] },
      policies: [{ amount: 1, referenceRevenue: [6.1, 4.9] }],
    });
  });

  it("apply the policies to other customers", async () => {
    const features = [
      [31, "south"],
      [52, "west"],
    ];
    expect((await requestOf("sales.csv", "--customers next.csv")).policies).toMatchObject([
      { features, price: [100, 90] },
    ]);
    expect(
      (await requestOf("sales.csv", "--customers next.csv --amount 2 --new-price proposed")).policies,
    ).toMatchObject([
      { features, price: [102, 92] },
      { features, price: [104, 97] },
    ]);
  });

  it("find the history and other customers on two sheets of one workbook", async () => {
    const workbook = new ExcelJS.Workbook();
    workbook.addWorksheet("Next").addRows([
      ["income", "region", "price"],
      [31, "south", 100],
      [52, "west", 90],
    ]);
    workbook.addWorksheet("Past").addRows([["income", "region", "price", "bought"], ...offers(30).map(Object.values)]);
    await workbook.xlsx.writeFile(path("book.xlsx"));
    const { history, policies } = await requestOf("book.xlsx", "--sheet Past --customers-sheet Next");
    expect([history.price.length, policies[0].price]).toEqual([30, [100, 90]]);
  });

  it("settle an ambiguous file", async () => {
    const text = "Nabídky|2025\nday|měna|price|bought\n01/02/25|Kč|1,250|ano\n02/01/25|Eur|2,500|ne\n";
    write("czech.txt", Buffer.from(text.replace("ě", "\xec").replace("č", "\xe8"), "latin1"));
    const line = "--encoding windows-1250 --delimiter | --header-row 2 --decimal , --date-order dmy --sale-value ano";
    const { history } = await requestOf("czech.txt", `--amount 1 --features day,měna ${line}`);
    expect(history).toMatchObject({ price: [1.25, 2.5], demand: [1, 0], rowNumbers: [3, 4] });
    expect(history.features[0][0]).toBeGreaterThan(history.features[1][0]);
  });

  it.each([
    ["--multiplier 5", /1\.05/],
    ["--multiplier 5%", /1\.05/],
    ["--multiplier 1,05", /point/],
    ["--amount 0,5", /point/],
    ["--amount 1,000", /point/],
    ["--amount 0x10", /number/],
    ["--amount 1 --confidence 90", /0.95 or 95%/],
    ["--amount 1 --elasticity -2", /two ends/],
    ["--amount 1 --method best", /bernstein/],
    ["--sweep 0.9:1.1:2", /step/],
    ["--sweep 0.9:1.1:x", /step/],
    ["--sweep 1.1", /two ends/],
    ["--sweep 0.9:1.1 --customers next.csv", /cannot be used with/],
    ["--amount 1,2 --reference income --new-reference income", /one --new-reference column for each set of prices/],
    ["--customers-sheet Next", /no sheets.*--customers/],
    ["--amount 1 --new-cost 4", /--cost/],
    ["--features income", /--multiplier/],
  ])("refuse %s", (line, remedy) => expect(requestOf("sales.csv", line)).rejects.toThrow(remedy));
});
