import fc from "fast-check";
import { expect, it } from "vitest";
import { respond } from "../../shared/api/respond.js";
import { resultSchema } from "../../shared/api/result/schema.js";
import { CounterpriceError } from "../../shared/index.js";
import { buildReport } from "../../shared/report/index.js";
import { Random } from "../../tools/study/random.js";

/** A small history with several of the oddities that real ones have. */
function oddRequest(seed) {
  const random = new Random(seed);
  const [products, markets, periods] = [
    random.choice([1, 1, 2, 5]),
    random.choice([1, 2, 6]),
    random.choice([1, 2, 3, 7, 24]),
  ];
  const [size, noise, isSale] = [random.choice([0.05, 1, 40, 1e7]), random.choice([0, 0.1, 1]), random.unit() < 0.3];
  const moves = random.choice([
    () => 0,
    () => random.normal(0.1),
    (_, t) => 0.1 * (t % 2),
    (market, t) => 0.1 * Number(market === 0 && t > 0),
  ]);
  const rows = Array.from({ length: products * markets * periods }, (_, at) => {
    const [product, market, t] = [
      at % products,
      Math.floor(at / products) % markets,
      Math.floor(at / products / markets),
    ];
    const move = moves(market, t);
    const mean = size * Math.exp(-2 * move) * random.factor(noise);
    const sold = isSale ? Number(random.unit() < mean) : size < 40 ? random.poisson(mean) : mean;
    return {
      product,
      market,
      t,
      price: random.unit() < 0.02 ? random.choice([0, null]) : (5.5 + product) * Math.exp(move),
      sold,
    };
  }).flatMap((row) => Array(random.choice([0, 1, 1, 1, 1, 1, 1, 2])).fill(row));
  const sometimes = (fields) => (random.unit() < 0.3 ? fields : {});
  const column = (valueOf) => rows.map(valueOf);
  return {
    history: {
      price: column(({ price }) => price),
      demand: column(({ sold }) => sold),
      product: column(({ product }) => `P${product}`),
      market: column(({ market }) => market),
      period: column(({ t }) => t + (t > 4 ? 30 : 0)),
      unitCost: 3,
      ...sometimes({
        features: column(({ t, price }) => [t % 2 ? "odd" : null, price, 1]),
        featureNames: ["kind", "copy", "one"],
      }),
      ...sometimes({ instrument: column(({ price }) => [Math.log(price || 1) + random.normal(0.02)]) }),
      ...sometimes({ currentPrice: "latest" }),
    },
    ...(random.unit() < 0.4
      ? { search: sometimes({ maxSalesFall: 0.01 }) }
      : { policies: [{ multiplier: 1 }, { multiplier: 1.05 }, { price: 6 }] }),
    options: {
      outcome: isSale ? "sale" : "quantity",
      pricesSetBy: "schedule",
      uplift: true,
      ...sometimes({ measure: "profit" }),
      ...sometimes({ breakdown: random.choice(["product", "market"]) }),
      ...sometimes({ elasticity: [-3, -1] }),
      ...sometimes({ audit: true }),
    },
  };
}

it("gives any odd panel finite figures in order, and a report, or else a clear error", async () => {
  let answered = 0;
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const result = await respond(oddRequest(seed)).catch((error) =>
      error instanceof CounterpriceError ? undefined : Promise.reject(error),
    );
    if (!result) return;
    answered++;
    expect(resultSchema.safeParse(result).error?.issues[0]).toBeUndefined();
    for (const { estimate, lowerBound, upperBound } of result.policies.flatMap((policy) => [policy, policy.uplift])) {
      const slack = 1e-9 * Math.abs(estimate);
      expect([lowerBound <= estimate + slack, estimate <= upperBound + slack]).toEqual([true, true]);
    }
    expect(JSON.stringify([buildReport(result), result.warnings])).not.toMatch(/NaN|Infinity|∞|undefined/);
  });
  await fc.assert(property, { seed: 3, numRuns: 120, endOnFailure: true });
  expect(answered).toBeGreaterThan(80);
});
