import { describe, expect, it } from "vitest";
import { evaluate } from "../../shared/index.js";
import { logistic } from "../../shared/linalg/probability.js";
import { Random } from "../../tools/study/random.js";
import { explicitRequest, nonFinite } from "../support/requests.js";

const policies = [{ multiplier: 1.05 }];
const run = async (history, options) => {
  const result = await evaluate({ history, policies, options: { uplift: true, ...options } });
  const [policy] = result.policies;
  return { ...result, policy, width: policy.uplift.estimate - policy.uplift.lowerBound };
};
const columnsOf = (rows) =>
  Object.fromEntries(Object.keys(rows[0]).map((field) => [field, rows.map((row) => row[field])]));

describe("counted rows", () => {
  const random = new Random("counted");
  const cells = ["north", "south", null].flatMap((region) =>
    [8, 9, 10, 11, 12].map((price) => {
      const offers = 5 + random.below(60);
      return {
        features: [region, region ? price % 3 : null],
        price,
        offers,
        demand: Math.round(offers * logistic(3 - 0.3 * price + random.normal(0.2))),
      };
    }),
  );
  const single = cells.flatMap(({ offers, demand, ...rest }) =>
    Array.from({ length: offers }, (_, at) => ({ ...rest, demand: Number(at < demand) })),
  );

  it.each([{}, { interval: "bernstein" }, { method: "balanced" }, { measure: "conversion" }])(
    "give the answer of one row per offer, with %j",
    async (options) => {
      const [short, long] = [await run(columnsOf(cells), options), await run(columnsOf(single), options)];
      expect(short.rows).toMatchObject({ used: cells.length, offers: single.length });
      expect(short.current.estimate).toBeCloseTo(long.current.estimate, 12);
      for (const field of ["estimate", "lowerBound", "upperBound"]) {
        expect(short.policy[field]).toBeCloseTo(long.policy[field], 8);
        expect(short.policy.uplift[field]).toBeCloseTo(long.policy.uplift[field], 8);
      }
      expect(short.policy.weights[0]).toBeCloseTo(long.policy.weights[0], 10);
    },
  );

  it("give, with nothing fitted, the answer of rows that are never merged", async () => {
    const {
      history,
      policies: [policy],
      options,
    } = explicitRequest(3, { method: "auto", tolerance: 1e-6 });
    const thrice = (table) =>
      Object.fromEntries(Object.entries(table).map(([field, values]) => [field, [...values, ...values, ...values]]));
    const counted = { ...history, offers: history.price.map(() => 3), demand: history.demand.map((sold) => 3 * sold) };
    const [short] = (await evaluate({ history: counted, policies: [policy], options })).policies;
    const [long] = (await evaluate({ history: thrice(history), policies: [thrice(policy)], options })).policies;
    expect(short.objective / long.objective).toBeCloseTo(1, 4);
    expect(short.lowerBound).toBeCloseTo(long.lowerBound, 2);
  });

  it("take a billion offers, with a narrower bound", async () => {
    const many = cells.map(({ features: [region], price, offers }) => ({
      features: [region],
      price,
      offers: 2e6 * offers,
      demand: Math.round(2e6 * offers * logistic(3 - 0.3 * price)),
    }));
    const [few, large] = [await run(columnsOf(cells)), await run(columnsOf(many))];
    expect(nonFinite(large)).toEqual([]);
    expect(large.width).toBeLessThan(few.width / 2);
  });

  it("take a row with fine features as one batch, so that copies add no confidence", async () => {
    const random = new Random("batches");
    const rows = Array.from({ length: 600 }, () => {
      const [features, price] = [random.cube(2), 10 * Math.exp(random.normal(0.2))];
      return { features, price, demand: Number(random.unit() < logistic(features[0] - 3 * Math.log(price / 10))) };
    });
    const [once, fourTimes] = [await run(columnsOf(rows)), await run(columnsOf([...rows, ...rows, ...rows, ...rows]))];
    expect(fourTimes.assumptions.priceEffect.source).toBe("data");
    expect(fourTimes.width / once.width).toBeGreaterThan(0.85);
  });

  it("believe that whole groups were tested only when told so", async () => {
    const random = new Random("stores");
    const rows = Array.from({ length: 400 }, (_, at) => {
      const price = 10 * random.choice([0.85, 1, 1.15]);
      const demand = Array.from({ length: 20 }, () => random.unit() < logistic(-7 * Math.log(price / 10))).filter(
        Boolean,
      ).length;
      return { features: [`store ${at % 20}`, 45_000 + 7 * Math.floor(at / 20)], price, offers: 20, demand };
    });
    const history = { ...columnsOf(rows), dateFeatures: [1] };
    const [unaided, told] = [await run(history), await run(history, { pricesSetBy: "test" })];
    expect(unaided.warnings.map(({ code }) => code)).toEqual(
      expect.arrayContaining(["price-effect-assumed", "answer-would-settle"]),
    );
    expect([told.warnings.filter(({ severity }) => severity === "serious"), told.policy.uplift.upperBound < 0]).toEqual(
      [[], true],
    );
  });

  it("keep identical offers apart when a policy prices them apart", async () => {
    const history = columnsOf(single);
    const price = history.price.map((value, row) => value * (row % 2 ? 1.1 : 1));
    const [{ priceChange }] = (await evaluate({ history, policies: [{ price }] })).policies;
    expect(priceChange).toBeCloseTo(price.reduce((a, b) => a + b) / history.price.reduce((a, b) => a + b) - 1, 9);
  });

  it.each([
    [{ offers: 2.5 }, "invalid-offers"],
    [{ demand: 999 }, "invalid-demand"],
    [{ demand: 0.4 }, "invalid-demand"],
  ])("refuse %j by its row", async (change, code) => {
    await expect(run(columnsOf(cells.with(2, { ...cells[2], ...change })))).rejects.toMatchObject({ code, row: 3 });
  });
});

describe("quantities", () => {
  const random = new Random("quantities");
  const history = columnsOf(
    Array.from({ length: 1500 }, () => {
      const [size, price] = [random.normal(), 5 * Math.exp(random.normal(0.2))];
      const mean = 4 * Math.exp(0.5 * size) * (price / 5) ** -2;
      return {
        features: [size],
        price,
        demand: random.unit() < 0.4 ? 0 : -mean * Math.log(random.unit()),
        unitCost: 3,
      };
    }),
  );
  const quantity = { outcome: "quantity" };

  it.each([
    ["revenue", 1 / 1.05 - 1],
    ["volume", 1.05 ** -2 - 1],
  ])("bound the change in %s", async (measure, truth) => {
    const { policy, options, assumptions } = await run(history, {
      ...quantity,
      measure,
      confidence: 0.99,
      rowName: "basket",
    });
    expect([options.interval, assumptions.priceEffect.source]).toEqual(["normal", "data"]);
    expect(policy.uplift.relativeLowerBound).toBeLessThan(truth);
    expect(policy.uplift.relativeUpperBound).toBeGreaterThan(truth);
    expect(policy.uplift.relativeUpperBound).toBeLessThan(0);
    expect(policy.summary).toContain("per basket");
  });

  it.each(["auto", "mse", "balanced"])("scale with their unit and with nothing else, under %s", async (method) => {
    const options = { ...quantity, method, measure: "profit" };
    const [one, other] = [
      await run(history, options),
      await run({ ...history, demand: history.demand.map((value) => 1000 * value) }, options),
    ];
    expect(other.policy.lowerBound / one.policy.lowerBound).toBeCloseTo(1000, 1);
    expect(one.policy.estimate / one.current.estimate).toBeCloseTo(1, 0.5);
  });

  it("are refused without the option, with the way forward", async () => {
    await expect(run(history)).rejects.toThrow(/"outcome" setting set to quantity/);
  });

  it.each([{ method: "bernstein" }, { interval: "bernstein" }, { kernel: { lengthScales: [1, 1] } }])(
    "refuse %j with the reason",
    async (options) => {
      await expect(run(history, { ...quantity, ...options })).rejects.toMatchObject({
        code: "invalid-option",
        message: expect.stringContaining("quantity"),
      });
    },
  );
});

describe("repeat customers", () => {
  function offersTo(customers, tasteSpread) {
    const random = new Random("customers");
    return columnsOf(
      Array.from({ length: customers }, (_, id) => {
        const [taste, deal] = [random.normal(tasteSpread), random.normal(0.15 * Math.sign(tasteSpread))];
        return Array.from({ length: 30 }, () => {
          const price = 20 * Math.exp(deal + random.normal(tasteSpread ? 0.02 : 0.15));
          return {
            customerId: `c${id}`,
            price,
            demand: Number(random.unit() < logistic(taste - 3 * Math.log(price / 20))),
          };
        });
      }).flat(),
    );
  }

  it("widen the bound when their rows go together, whatever the order of the rows", async () => {
    const history = offersTo(60, 1.5);
    const [named, unnamed] = [await run(history), await run({ ...history, customerId: undefined })];
    expect(named.rows.customers).toBe(60);
    expect(named.width).toBeGreaterThan(2 * unnamed.width);
    const reversed = Object.fromEntries(Object.entries(history).map(([field, values]) => [field, values.toReversed()]));
    expect((await run(reversed)).policy.uplift).toEqual(named.policy.uplift);
  });

  it("cost little when their rows are independent", async () => {
    const history = offersTo(200, 0);
    expect((await run(history)).width / (await run({ ...history, customerId: undefined })).width).toBeCloseTo(1, 0.7);
  });

  it("cannot have Bernstein's bound", async () => {
    await expect(run(offersTo(20, 0), { interval: "bernstein" })).rejects.toThrow(/independent rows/);
  });
});
