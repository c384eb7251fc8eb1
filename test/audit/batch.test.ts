import Papa from "papaparse";
import { expect, test } from "vitest";
import { optimiseColumns } from "../../shared/api/optimise.js";
import { evaluateColumns } from "../../shared/api/evaluate.js";
import { toJsonBytes } from "../../shared/batch/json.js";
import { renderOutputs } from "../../shared/batch/outputs.js";
import { parseRunFile } from "../../shared/batch/run-file.js";
import { runBatch } from "../../shared/batch/run.js";
import { splitRun } from "../../shared/batch/split.js";
import { offersCsv, RUN_FILE } from "../service/support/offers.js";
import { SEARCHES } from "./shapes.js";

async function run(csv, fields, solve) {
  const runFile = parseRunFile(toJsonBytes({ ...RUN_FILE, ...fields }));
  const batch = await runBatch(await splitRun(runFile, Buffer.from(csv)), solve);
  const outputs = renderOutputs(batch);
  const [weights, summary] = ["weights.csv", "summary.csv"].map((name) =>
    Papa.parse(new TextDecoder().decode(outputs[name]), { header: true, dynamicTyping: true, skipEmptyLines: true }),
  );
  expect(weights.errors, "every row is as long as the header").toEqual([]);
  const column = (segment, name) => weights.data.filter((row) => row.segment === segment).map((row) => row[name]);
  return { segments: batch.segments, header: weights.meta.fields, column, summary: summary.data };
}

test("a run file's audit follows the released columns, on each segment's own rows", async () => {
  const csv = `${offersCsv(2)}odd,50,cheap,0\n`;
  const { segments, header, column, summary } = await run(csv, { options: { audit: true } }, evaluateColumns);
  expect(header).toEqual([
    ...["segment", "row", "weight: up 5%", "bound weight: up 5%", "offers", "revenue", "reference"],
    ...["new reference: up 5%", "baseline: up 5%", "uplift weight: up 5%"],
  ]);
  const [{ audit }] = segments[1].result.policies;
  expect(column("store 1", "uplift weight: up 5%")).toEqual(audit.upliftWeights);
  expect(column("odd", "reference")).toEqual([null]);
  expect(summary[1]).toMatchObject({ estimate_moved: audit.moved.estimate, uplift_moved: audit.moved.uplift });
});

test("segments whose rules have groups, and those whose rules have none, share one set of columns", async () => {
  const { features, price, demand } = SEARCHES.quantities(1).history;
  const lines = price.map((value, i) => [...features[i], value, demand[i]].join());
  const stores = [...lines.slice(0, 60).map((line) => `small,${line}`), ...lines.map((line) => `large,${line}`)];
  const csv = ["store,group,size,price,bought", ...stores].join("\n");
  const options = { outcome: "quantity", pricesSetBy: "test", audit: true };
  const { segments, header, column } = await run(csv, { policies: undefined, search: {}, options }, optimiseColumns);
  const [small, large] = segments.map(({ result }) => result.policies[0].audit);
  expect(header.slice(2, 7)).toEqual(["weight: rule", "bound weight: rule", "new_price", "recommended", "offers"]);
  expect(column("small", "new reference: rule")).toEqual(small.newReference);
  expect(column("large", "uplift weight: rule")).toEqual(large.upliftWeights);
});
