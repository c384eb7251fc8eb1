import { expect, test } from "vitest";
import { readQuestion } from "../../addin/formulas/input/question.js";
import { DIAGNOSTICS } from "../../addin/formulas/results/diagnostics.js";
import { WEIGHTS } from "../../addin/formulas/results/weights.js";
import { listWarnings } from "../../addin/formulas/warnings.js";
import { renderOutputs } from "../../shared/batch/outputs.js";
import { evaluateColumns } from "../../shared/api/evaluate.js";
import { runBatch } from "../../shared/batch/run.js";
import { splitRun } from "../../shared/batch/split.js";
import { evaluate } from "../../shared/index.js";
import { summaryGrid } from "../../shared/report/grids.js";
import { fault } from "../table/support.js";
import { runFileWith, throughFlags, throughFormula, throughPane, throughRunFile } from "./shells.js";

/** Answers a formula on a file's columns, by position. */
async function formula(name, [features, price, demand], settings) {
  const cells = String(fault(name))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(",").map((cell) => (isNaN(Number(cell)) ? cell : Number(cell))));
  const [prices, demands] = [price, demand].map((at) => cells.map((row) => [row[at]]));
  const args = {
    features: cells.map((row) => features.map((at) => row[at])),
    prices,
    demands,
    newPrices: [[1.05]],
    settings: [[settings]],
  };
  const question = readQuestion(args, [], false);
  const result = await evaluate(question.request);
  return { ...question, result, warnings: listWarnings(question, result) };
}

test("a formula's diagnostics and the summary CSV carry the offers and the sensitivity", async () => {
  const answer = await formula("offers-and-sales.csv", [[0, 2, 4], 1, 3], "offers=offers; pricesSetBy=test");
  const { summary, flipShare } = answer.result.sensitivity;
  expect(flipShare).toBeGreaterThan(0);
  expect(Object.fromEntries(DIAGNOSTICS.show(answer))).toMatchObject({
    "Offers used": 4000,
    Sensitivity: summary,
    "Hidden share that flips it": flipShare,
  });
  const [header, row] = summaryGrid(answer.result);
  expect(Object.fromEntries(header.map((name, at) => [name, row[at]]))).toMatchObject({
    offers_used: 4000,
    sensitivity: summary,
    hidden_share_that_flips: flipShare,
  });
});

test("skipped outcomes leave every other row its own weight and cost", async () => {
  const stages = String(fault("open-deals.csv"))
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(",")[3]);
  const open = stages.flatMap((stage, index) => (stage === "Open" ? [index + 1] : []));

  const spill = WEIGHTS.show(await formula("open-deals.csv", [[0, 1], 2, 3], "saleValue=Closed Won; skipValue=Open"));
  expect(spill.flatMap(([weight], index) => (weight === "" ? [index + 1] : []))).toEqual(
    open.filter((row) => row <= spill.length),
  );

  const run = runFileWith({ demand: "stage", saleValue: ["Closed Won"], skipValue: "Open", segmentBy: "region" });
  const batch = await runBatch(await splitRun(run, fault("open-deals.csv")), evaluateColumns);
  const weighted = new TextDecoder()
    .decode(renderOutputs(batch)["weights.csv"])
    .trim()
    .split(/\r?\n/)
    .slice(1)
    .map((line) => Number(line.split(",")[1]));
  expect(weighted).toEqual(stages.map((_, index) => index + 1).filter((row) => row > 1 && !open.includes(row)));
  expect(batch.ignoredRows.map(({ row }) => row)).toEqual(expect.arrayContaining([open[0]]));

  const rows = ["won", "open", "lost"].map((bought, row) => ({ price: 10 + row, bought, cost: [3, 7, 4][row] }));
  expect((await throughPane({ cost: "cost", reading: { skipValue: ["open"] } }, rows)).history.unitCost).toEqual([
    3, 4,
  ]);
});

test("every shell reads the same series, and can be told that there are none", async () => {
  const rows = Array.from({ length: 72 }, (_, row) => ({
    sku: 101 + (row % 3),
    store: `S${Math.floor(row / 3) % 2}`,
    year: 2023 + Math.floor(row / 36),
    month: 1 + (Math.floor(row / 6) % 6),
    price: 5 + ((row * 7) % 11) / 10,
    bought: 10 + ((row * 5) % 17),
  }));
  const histories = async (period) =>
    [
      await throughFlags(["--outcome", "quantity", ...(period ? ["--period", period] : [])], rows),
      await throughRunFile({ options: { outcome: "quantity" }, period }, rows),
      await throughFormula(`outcome=quantity; ${period ? `period=${period}` : ""}`, rows),
    ].map(({ history }) => history);
  const stated = { outcome: "quantity", product: "sku", market: "store", period: "year, month" };
  const all = [...(await histories()), ...(await histories("year,month")), (await throughPane(stated, rows)).history];
  for (const { product, market, period, periodIsDate, features } of all)
    expect([product[1], market[3], period[36], periodIsDate, features]).toEqual(["102", "S1", 45_292, true, undefined]);
  for (const { period, featureNames } of await histories("none"))
    expect([period, featureNames.length]).toEqual([undefined, 4]);
});
