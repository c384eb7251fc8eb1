import { expect, it } from "vitest";
import { evaluate, evaluateColumns } from "../../shared/api/evaluate.js";
import { toColumnar } from "../../shared/api/request/columnar.js";
import { validateColumns } from "../../shared/api/request/validate.js";
import { withoutFeatures, withRows } from "../../shared/data/dataset.js";
import { readHistory } from "../../shared/data/read.js";
import { createPause } from "../../shared/progress.js";
import { sampleCells } from "../../shared/sample/index.js";
import { buildColumns, buildRequest, tableFromCells } from "../../shared/table/index.js";
import { oneThread } from "../../shared/threads.js";
import { draw, WORLDS } from "../../tools/study/worlds.js";

const pause = createPause();
const datasetOf = async (history) =>
  (await readHistory((await toColumnar({ history }, pause)).history, { measure: "revenue" }, oneThread(pause))).past;
const { history } = draw(WORLDS.regions, 120, "dataset");

it("gives a table the same result in columns as by way of rows", async () => {
  const table = tableFromCells(sampleCells(150));
  const policies = [{ multiplier: 1.05 }, { customers: tableFromCells(sampleCells(20)) }];
  const spec = { price: "price", demand: "bought", cost: "unit_cost", policies, options: { measure: "profit" } };
  const direct = await evaluateColumns(validateColumns(buildColumns(table, spec).request));
  expect(direct).toEqual(await evaluate(JSON.parse(JSON.stringify(buildRequest(table, spec).request))));
});

it("keeps each row whole in a subset, and counts the subset's own missing values", async () => {
  const whole = await datasetOf(history);
  const part = withRows(
    whole,
    [...whole.price.keys()].filter((row) => row % 3 === 0),
  );
  expect(part.price).toHaveLength(40);
  part.positions.forEach((position, row) => {
    expect(part.price[row] * part.unit).toBeCloseTo(history.price[position], 6);
    expect([part.demand[row], part.rowNumbers[row]]).toEqual([history.demand[position], position + 1]);
  });
  const missing = part.columns.map((_, j) => part.positions.filter((row) => history.features[row][j] === null).length);
  expect(Math.max(...missing)).toBeGreaterThan(0);
  expect(part.columns.map((column) => column.missing)).toEqual(missing);
});

it("drops features with their descriptions", async () => {
  const whole = await datasetOf(history);
  expect(withoutFeatures(whole, [0])).toMatchObject({
    columns: whole.columns.slice(1),
    features: whole.features.slice(1),
  });
});
