import { beforeAll, describe, expect, it } from "vitest";
import { compare, evaluate } from "../../shared/index.js";
import { logistic } from "../../shared/linalg/probability.js";
import { draw, WORLDS } from "../../tools/study/worlds.js";
import { codesOf } from "../support/requests.js";

const withSlope = (slope) => (random) => {
  const [features, price] = [random.cube(1), 20 * Math.exp(random.normal(0.3))];
  return {
    features,
    price,
    newPrice: price,
    demand: (offered) => logistic(slope * Math.log(offered / 20) + features[0]),
  };
};
const sweep = { from: 0.9, to: 1.1, step: 0.05 };

describe("when demand is inelastic", () => {
  const { history } = draw(withSlope(-0.6), 1500, "compare");
  let result;
  beforeAll(async () => void (result = await compare({ history, sweep })));

  it("ranks by the lower bound on uplift and recommends the rise", () => {
    const { ranking, recommended, summary } = result.comparison;
    expect(ranking).toEqual(["up 10%", "up 5%", "no change", "down 5%", "down 10%"]);
    expect(recommended).toBe("up 10%");
    const { relativeEstimate, relativeLowerBound } = result.policies[4].uplift;
    const [estimate, bound] = [relativeEstimate, relativeLowerBound].map((share) => Number((100 * share).toFixed(1)));
    expect(summary).toContain(
      `Raising prices 10% earns an estimated ${estimate}% more per customer, and at least ${bound}% more with 90% confidence.`,
    );
    expect(codesOf(result)).toContain("best-at-edge");
  });

  const alone = async (confidence, interval) =>
    (await evaluate({ history, policies: [{ multiplier: 0.9 }], options: { uplift: true, confidence, interval } }))
      .policies[0].uplift.lowerBound;

  it("shares the risk among the policies that change a price, by Bonferroni under Bernstein's interval", async () => {
    const { comparison, policies } = await compare({ history, sweep, options: { interval: "bernstein" } });
    expect(comparison.confidencePerPolicy).toBeCloseTo(1 - 0.1 / 4, 12);
    expect(policies[0].uplift.lowerBound).toBeCloseTo(await alone(0.975, "bernstein"), 9);
    expect(policies[0].uplift.lowerBound).toBeLessThan(await alone(0.9, "bernstein"));
  });

  it("takes one joint critical value under the normal interval, which a finer sweep hardly moves", async () => {
    const { confidencePerPolicy } = result.comparison;
    // Rises and cuts err in opposite directions, so the sweep is about two policies' worth of risk.
    expect(confidencePerPolicy).toBeGreaterThan(0.945);
    expect(confidencePerPolicy).toBeLessThan(0.965);
    expect(result.policies[0].uplift.lowerBound).toBeCloseTo(await alone(confidencePerPolicy), 9);
    const fine = await compare({ history, sweep: { ...sweep, step: 0.01 } });
    expect(fine.comparison.confidencePerPolicy).toBeCloseTo(confidencePerPolicy, 2);
  });

  it("reports diagnostics that follow from the weights", () => {
    const { weights, diagnostics, lowerBound } = result.policies[4];
    const total = (values) => values.reduce((a, b) => a + b);
    const mean = total(history.price) / 1500;
    const deviation = Math.sqrt(total(history.price.map((price) => (price - mean) ** 2)) / 1500);
    const weighted = total(weights.map((weight, i) => weight * history.price[i])) / total(weights);
    expect(diagnostics.effectiveSampleSize).toBeCloseTo(
      total(weights) ** 2 / total(weights.map((weight) => weight ** 2)),
      6,
    );
    expect(diagnostics.largestWeight).toBe(Math.max(...weights.map(Math.abs)));
    expect(diagnostics.negativeWeights).toBe(weights.filter((weight) => weight < 0).length);
    expect(diagnostics.outsidePriceShare).toBe(
      history.price.filter((price) => 1.1 * price > Math.max(...history.price)).length / 1500,
    );
    const [{ name, before, after }] = diagnostics.balance;
    expect(name).toBe("price");
    expect(before).toBeCloseTo((-0.1 * mean) / deviation, 9);
    expect(after).toBeCloseTo((weighted - 1.1 * mean) / deviation, 9);
    expect(Math.abs(after)).toBeLessThan(Math.abs(before) / 3);
    const { bias, noise } = diagnostics.boundWidth;
    expect(diagnostics.boundEstimate - bias - noise).toBeCloseTo(lowerBound, 9);
  });
});

it("recommends nothing when no gain is shown", async () => {
  const { comparison } = await compare({ history: draw(withSlope(-2.2), 40, "few").history, sweep });
  expect(comparison.recommended).toBeNull();
  expect(comparison.summary).toContain("No option is shown to beat today's prices");
});

it("does not recommend a gain that a serious warning undermines", async () => {
  const { comparison, policies } = await compare({ history: draw(withSlope(1.5), 600, "rising").history, sweep });
  expect(policies[4].uplift.lowerBound).toBeGreaterThan(0);
  expect(comparison.recommended).toBeNull();
  expect(comparison.summary).toContain("cannot support");
});

it("keeps policies with one name apart", async () => {
  const policies = [
    { name: "plan", multiplier: 1.02 },
    { name: "plan", amount: -1 },
  ];
  const result = await compare({ history: draw(WORLDS.cliff, 50, 1).history, policies });
  expect(result.comparison.ranking.toSorted()).toEqual(["plan", "plan (2)"]);
});

it("gives the gamma at which a recommendation flips", async () => {
  const request = { history: draw(WORLDS.rule, 300, "flip").history, policies: [{ name: "up", multiplier: 1.05 }] };
  const options = { elasticity: [-0.6, -0.2], uplift: true };
  const { recommended, flipGamma, flipPolicy, gamma } = (await compare({ ...request, options })).comparison;
  expect([recommended, flipPolicy]).toEqual(["up", "up"]);
  expect(flipGamma).toBeGreaterThan(gamma);
  const choiceAt = async (share) =>
    (await compare({ ...request, options: { ...options, gamma: share * flipGamma } })).comparison.recommended;
  expect([await choiceAt(0.95), await choiceAt(1.05)]).toEqual(["up", null]);
});

it("does not take keener customers for a better price", async () => {
  const { history } = draw(withSlope(-2), 1500, "keen");
  const keen = [...history.price.keys()].filter((row) => history.features[row][0] > 0.6);
  const policy = { features: keen.map((row) => history.features[row]), price: keen.map((row) => history.price[row]) };
  const { comparison, policies } = await compare({ history, policies: [policy] });
  expect(policies[0].uplift.lowerBound).toBeGreaterThan(0);
  expect(policies[0].summary).not.toContain("more");
  expect(comparison).toMatchObject({
    recommended: null,
    flipPolicy: null,
    summary: expect.stringContaining("other customers"),
  });
});

describe("when policies bring their own costs", () => {
  const history = { ...draw(withSlope(-0.6), 600, "costs").history, unitCost: 4 };
  const policies = [
    { name: "cut", multiplier: 0.95, unitCost: 1 },
    { name: "cheaper", multiplier: 1, unitCost: 1 },
  ];
  const options = { measure: "profit" };
  let result;
  beforeAll(async () => void (result = await compare({ history, policies, options })));

  it("recommends nothing for what the cost does, and says what that is", () => {
    const [cut, cheaper] = result.policies;
    expect(result.comparison.recommended).toBeNull();
    expect(cut.uplift.upperBound).toBeLessThan(0);
    expect(cut.summary).toMatch(
      /^Cutting prices 5% earns an estimated [\d.]+% less profit.* the new cost earns .*% more/,
    );
    expect(cheaper.uplift).toMatchObject({ estimate: 0, lowerBound: 0, upperBound: 0 });
    const sales = history.demand.reduce((a, b) => a + b) / 600;
    expect(cheaper.costEffect.estimate / (3 * sales)).toBeCloseTo(1, 1);
  });

  it("gives the prices the effect that they would have if the cost had always been so", async () => {
    const always = await compare({ history: { ...history, unitCost: 1 }, policies: [{ multiplier: 0.95 }], options });
    expect(result.policies[0].uplift.estimate / always.policies[0].uplift.estimate).toBeCloseTo(1, 1);
    expect(always.policies[0].costEffect).toBeUndefined();
  });

  it("counts a change of cost alone among the policies compared", () => {
    expect(result.comparison.confidencePerPolicy).toBeGreaterThan(0.94);
  });
});
