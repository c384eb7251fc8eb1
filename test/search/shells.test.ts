import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { expect, test } from "vitest";
import { optimise } from "../../shared/index.js";
import { roundedLike } from "../../shared/policy/rule/rounding.js";
import { COLUMNS, createFolder } from "../cli/support.js";
import { startService } from "../service/support/index.js";
import { csvOf, segmented } from "./support.js";

const { history } = segmented();
const { search } = await optimise({ history, search: { highest: 1.08 } });
const { run, write, read, path } = createFolder();
write("offers.csv", csvOf(history));
const rowsOf = (csv) =>
  csv
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
const lastCommand = ({ stdout }) => stdout.trim().split("\n").at(-1).trim().split(" ").slice(1);

test("the command finds the library's rule, charts it, and applies it to new customers", async () => {
  const outputs = ["--rule-out", "rule.json", "--prices-out", "prices.csv", "--out", "report.xlsx"];
  const { stdout, code } = await run("optimize", "offers.csv", ...COLUMNS, "--highest", "+8%", ...outputs);
  expect([code, stdout]).toEqual([0, expect.stringContaining("Use this rule: plan is Plus or Pro: +8%.")]);
  expect(
    rowsOf(read("prices.csv"))
      .slice(1)
      .map((row) => Number(row.at(-1))),
  ).toEqual(roundedLike(history.price, search.price, search.rule.limits));
  expect(strFromU8(unzipSync(readFileSync(path("report.xlsx")))["xl/charts/chart1.xml"])).toContain(
    "plan is Plus or Pro: +8%",
  );

  write("new.csv", "Plan,tenure,price,change\npro,1,100,-2\nGold,2,100,1\n,3,100,0\n");
  const applied = rowsOf((await run("apply", "rule.json", "new.csv")).stdout);
  expect(applied.map((row) => row.slice(3, 5).join())).toEqual(["change,new_price", "-2,108", "1,100", "0,100"]);
  expect((await run("evaluate", "offers.csv", ...COLUMNS, "--rule", "rule.json")).stdout).toContain(
    'Pricing by "rule.json"',
  );
});

test("the printed commands lead from a history with no test to the verdict of one", async () => {
  write("flat.csv", csvOf({ ...history, price: history.price.map(() => 50) }));
  const unproven = await run("evaluate", "flat.csv", ...COLUMNS, "--multiplier", "1.2");
  const planned = await run(
    ...lastCommand(unproven),
    "--elasticity",
    "-3",
    "--assign",
    "offers.csv",
    "--assign-out",
    "test.csv",
  );
  const [header, ...rows] = rowsOf(read("test.csv").slice(1));
  expect(header).toEqual(["plan", "tenure", "usual_price", "arm", "price"]);
  const sold = (row, at) => Number((at * Math.SQRT2) % 1 < 0.6 * (row[4] / row[2]) ** -3);
  write("test.csv", [[...header, "bought"], ...rows.map((row, at) => [...row, sold(row, at)])].join("\n"));
  expect((await run(...lastCommand(planned))).stdout).toMatch(/test +\+20.0%.*Loss/);

  const unaided = JSON.parse((await run("evaluate", "test.csv", ...COLUMNS, "--multiplier", "1.2", "--json")).stdout);
  expect([unaided.options.pricesSetBy, unaided.reading.features]).toEqual(["test", ["plan", "tenure"]]);
});

test("a run file searches each segment, and writes the prices beside the weights", async () => {
  write(
    "a.run.json",
    JSON.stringify({ data: "offers.csv", price: "price", demand: "bought", segmentBy: "plan", search: {} }),
  );
  expect((await run("batch", "run", "a.run.json", "--out", "out")).code).toBe(0);
  const [header, ...rows] = rowsOf(read("out/weights.csv"));
  const ratios = rows.map((row, at) => [row[0], row[header.indexOf("new_price")] / history.price[at]]);
  expect(ratios.filter(([plan, ratio]) => ratio < 1 !== (plan === "Basic"))).toEqual([]);

  write("basic.csv", "tenure,price\n1,100\n");
  expect((await run("apply", "out/result.json", "basic.csv")).stderr).toMatch(
    /"Basic".* Name one of them in --segment/s,
  );
  const [, priced] = rowsOf((await run("apply", "out/result.json", "basic.csv", "--segment", "Basic")).stdout);
  expect(Number(priced[2])).toBeLessThan(100);
});

test("the service and `run` take both requests", async () => {
  const plan = { history, policies: [{ multiplier: 1.1 }] };
  write("search.json", JSON.stringify({ history, search: { highest: 1.08 } }));
  expect(JSON.parse((await run("run", "search.json")).stdout).search).toEqual(search);
  const service = await startService({ jobs: false });
  const post = async (route, body) =>
    (await fetch(`${service.url}/api/${route}`, { method: "POST", body: JSON.stringify(body) })).json();
  try {
    expect((await post("optimise", { history })).search.recommended).toBe(true);
    expect((await post("plan", plan)).plan.offers).toBeGreaterThan(100);
    expect((await post("optimise", plan)).error.message).toContain("finds its own prices");
  } finally {
    await service.stop();
  }
});
