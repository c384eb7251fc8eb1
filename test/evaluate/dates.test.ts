import { describe, expect, it } from "vitest";
import { toColumnar } from "../../shared/api/request/columnar.js";
import { readHistory } from "../../shared/data/read.js";
import { evaluate, optimise } from "../../shared/index.js";
import { cyclesOf } from "../../shared/model/usual-price/calendar.js";
import { createPause } from "../../shared/progress.js";
import { oneThread } from "../../shared/threads.js";
import { Random } from "../../tools/study/random.js";
import { segmented } from "../search/support.js";
import { codesOf } from "../support/requests.js";
import { fromColumns } from "../table/support.js";

const DAYS = Array.from({ length: 60 }, (_, row) => 45_000 + 11 * row);
const random = new Random("dates");
const price = DAYS.map(() => random.between(8, 12));
const sales = { price, demand: price.map((value) => random.poisson(2000 / value ** 2)) };
const historyOf = (values, said) => ({ ...sales, features: values.map((value) => [value]), ...said });
const policies = [{ multiplier: 1.05 }];

async function isDate(values, said) {
  const pause = createPause();
  const { history } = await toColumnar({ history: historyOf(values, said) }, pause);
  return (await readHistory(history, { measure: "revenue", outcome: "quantity" }, oneThread(pause))).past.columns[0]
    .isDate;
}

describe("a request's dates", () => {
  it.each(["date", "OrderDate", "orderdate", "created_at", "week", "Bestelldatum", "quote time", "Week Ending"])(
    "are known by the name %s, but only at a date's size",
    async (name) => {
      const said = { featureNames: [name] };
      expect(await isDate(DAYS, said)).toBe(true);
      expect(
        await isDate(
          DAYS.map((day) => (day - 25_569) * 86_400),
          said,
        ),
      ).toBe(true);
      expect(
        await isDate(
          DAYS.map((day) => day / 1000),
          said,
        ),
      ).toBe(false);
    },
  );

  it.each(["income", "income per month", "mileage", "salary last year", "candidate", "time_on_site"])(
    "do not include %s, whatever its size",
    async (name) => expect(await isDate(DAYS, { featureNames: [name] })).toBe(false),
  );

  it("are exactly those that it lists, by name or by position", async () => {
    expect(await isDate(DAYS, { featureNames: ["x"], dateFeatures: ["x"] })).toBe(true);
    expect(await isDate(DAYS, { dateFeatures: [0] })).toBe(true);
    expect(await isDate(DAYS, { featureNames: ["date"], dateFeatures: [] })).toBe(false);
  });

  it.each([
    [DAYS, ["when"], '"dateFeatures" holds "when", which is no feature'],
    [DAYS, [1], "a position from 0 and below 1"],
    [DAYS.with(4, "2024-01-31"), [0], 'Row 5, column "feature 1": there is text in a column of dates'],
  ])("are checked (%#)", async (values, dateFeatures, message) => {
    const request = { history: historyOf(values, { dateFeatures }), policies, options: { outcome: "quantity" } };
    await expect(evaluate(request)).rejects.toThrow(message);
  });
});

describe("what follows from a date", () => {
  it.each([
    [{ featureNames: ["income"] }, false],
    [{}, false],
    [{ dateFeatures: [0] }, true],
  ])("quantities are grouped in time under %j: %s", async (said, isGrouped) => {
    const result = await evaluate({ history: historyOf(DAYS, said), policies, options: { outcome: "quantity" } });
    expect(codesOf(result, "note").includes("rows-over-time")).toBe(isGrouped);
  });

  it("an income has no seasons, and a date has them in any century and on any clock", () => {
    const parts = (values, flag) => cyclesOf(Float64Array.from(values), flag).map(({ part }) => part);
    const all = ["weekday", "dayOfMonth", "season"];
    expect(parts(DAYS, false)).toEqual([]);
    expect(parts(DAYS, undefined)).toEqual(all);
    expect(
      parts(
        DAYS.map((day) => day - 35_000),
        true,
      ),
    ).toEqual(all);
    expect(
      parts(
        DAYS.map((day) => (day - 35_000) * 86_400_000),
        true,
      ),
    ).toEqual(all);
  });

  it("a search may make groups from an income", async () => {
    const { history } = segmented(1200);
    const features = history.features.map(([plan, tenure]) => [(plan === "Basic" ? 25_000 : 50_000) + 100 * tenure]);
    const { search } = await optimise({ history: { ...history, features, featureNames: ["income"] } });
    expect(search.rule.groups[0].when[0].column).toBe("income");
  });
});

it("the reader lists its dates, with those that lost their format, and says how it read them", () => {
  const written = DAYS.map((_, row) => `19${20 + row}-03-14`);
  const { dateFeatures, reading } = fromColumns({ income: DAYS, born: written, order_date: DAYS });
  expect(dateFeatures).toEqual([1, 2]);
  expect(reading.columns.slice(2).map(({ how }) => how)).toEqual(["numbers", "dates, as time", "dates, as time"]);
});
