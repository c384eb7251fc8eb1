import { describe, expect, test } from "vitest";
import { evaluate } from "../../shared/api/evaluate.js";
import { optimise } from "../../shared/api/optimise.js";
import { validateRequest } from "../../shared/api/request/validate.js";
import { resultSchema } from "../../shared/api/result/schema.js";
import { LIMITS } from "../../shared/limits.js";
import { withOptions } from "../support/requests.js";
import { SEARCHES, SHAPES } from "./shapes.js";

const SEEDS = [1, 2, 3];

const total = (list) => list.reduce((sum, value) => sum + value, 0);
const weighted = (weights, revenue, reference) =>
  total(weights.map((w, i) => w * (revenue[i] - (reference?.[i] ?? 0))));
const newMean = ({ newReference, offers, newOffers = offers }) => total(newReference) / total(newOffers);

function upliftFrom(lists, revenue = lists.revenue) {
  const today = total(lists.baseline) / total(lists.offers);
  return weighted(lists.upliftWeights, revenue, lists.reference) + newMean(lists) - today;
}

/** Checks both identities with the request's own revenue. Amounts are compared as shares of the estimate. */
function expectIdentities({ history, options }, { weights, estimate, uplift, audit }) {
  const revenue = history.price.map((price, i) => price * history.demand[i]);
  const isUsed = (i) => history.price[i] !== null && history.demand[i] !== null;
  expect(audit.revenue).toEqual(revenue);
  expect(audit.offers).toEqual(revenue.map((_, i) => (isUsed(i) ? (history.offers?.[i] ?? 1) : 0)));
  const level =
    options.estimator === "plain"
      ? weighted(weights, revenue)
      : weighted(weights, revenue, audit.reference) + newMean(audit);
  expect((level + audit.moved.estimate) / estimate).toBeCloseTo(1, 8);
  expect((upliftFrom(audit, revenue) + audit.moved.uplift - uplift.estimate) / estimate).toBeCloseTo(0, 8);
}

describe("the audit's sums give the estimate and the uplift", () => {
  test.each(Object.keys(SHAPES))("for %s", async (shape) => {
    const moves = [];
    for (const request of SEEDS.map(SHAPES[shape])) {
      const result = resultSchema.parse(await evaluate(request));
      for (const [index, policy] of result.policies.entries()) {
        expectIdentities(request, policy);
        const { price = request.history.price } = request.policies[index];
        expect(policy.audit.newReference).toHaveLength(price.length);
        moves.push(policy.audit.moved);
      }
    }
    // A move takes up whatever the sums miss, so only figures that were not moved show that the lists are right.
    const unmoved = moves.filter(({ estimate, uplift }) => estimate === 0 && uplift === 0);
    expect(unmoved.length / moves.length).toBeGreaterThanOrEqual(shape.includes("own reference") ? 1 : 0.8);
  });

  test("for revenue on single offers, from three lists and plain means", async () => {
    const request = SHAPES.revenue(4);
    const revenue = request.history.price.map((price, i) => price * request.history.demand[i]);
    const mean = (list) => total(list) / list.length;
    for (const { weights, estimate, uplift, audit } of (await evaluate(request)).policies) {
      const { reference, newReference, upliftWeights } = audit;
      expect((weighted(weights, revenue, reference) + mean(newReference)) / estimate).toBeCloseTo(1, 8);
      const change = weighted(upliftWeights, revenue, reference) + mean(newReference) - mean(reference);
      expect((change - uplift.estimate) / estimate).toBeCloseTo(0, 8);
    }
  });

  test.each(Object.keys(SEARCHES))("for a search of %s, whose uplift may have been moved", async (shape) => {
    const request = SEARCHES[shape](1);
    const { policies, search } = await optimise(request);
    expect(search.rule.groups).not.toEqual([]);
    expect(search.uplift).toEqual(policies[0].uplift);
    expectIdentities(request, policies[0]);
  });
});

test("a policy's newReference is in its own rows' order, and the reference in the history's", async () => {
  const { history, policies, options } = SHAPES["the user's own reference"](1);
  const reversed = (list) => list.toReversed().slice(2);
  const [price, referenceRevenue] = [policies[0].price, policies[0].referenceRevenue].map(reversed);
  const others = { features: reversed(history.features), price, referenceRevenue };
  const near = (list) => list.map((value) => expect.closeTo(value, 8));
  const result = await evaluate({ history, policies: [policies[0], others], options });
  expect(result.policies.map(({ audit }) => [audit.reference, audit.newReference])).toEqual([
    [near(history.referenceRevenue), near(policies[0].referenceRevenue)],
    [near(history.referenceRevenue), near(referenceRevenue)],
  ]);
});

test("the audit says how far an impossible estimate was moved", async () => {
  // Sales rise with price here, and the user says that they may. No rise in price can add to conversion.
  const price = Array.from({ length: 400 }, (_, i) => 8 + (i % 5));
  const history = { price, demand: price.map((value, i) => Number(Math.floor(i / 5) % 6 < value - 7)) };
  const options = { measure: "conversion", pricesSetBy: "test", elasticity: [-1, 5], audit: true };
  const [policy] = (await evaluate({ history, policies: [{ multiplier: 1.05 }], options })).policies;
  expect(policy.audit.moved.uplift).toBeLessThan(-0.01);
  expectIdentities({ history, options }, policy);
});

test("an audit changes no figure, and is there only when asked for", async () => {
  const request = SHAPES.profit(1);
  const [audited, plain] = [
    await evaluate(request),
    await evaluate(withOptions(request, { audit: false, uplift: true })),
  ];
  expect(audited.policies.map((policy) => ({ ...policy, audit: undefined }))).toEqual(plain.policies);
});

test("an audit is refused without the weights", async () => {
  await expect(evaluate(withOptions(SHAPES.revenue(1), { omitWeights: true }))).rejects.toMatchObject({
    code: "invalid-option",
    message: expect.stringContaining("needs the weights"),
  });
});

test("the limit on weights counts the audit's six lists beside each policy's two", () => {
  const most = LIMITS.weights / 4 / LIMITS.policies;
  const column = (rows) => Array(rows).fill(1);
  const requestOf = (rows, audit, policy = { multiplier: 1.05 }) => ({
    history: { price: column(rows), demand: column(rows), features: column(rows).map(() => [1]) },
    policies: Array.from({ length: LIMITS.policies }, (_, i) => ({ name: `policy ${i}`, ...policy })),
    options: { audit },
  });
  validateRequest(requestOf(most, true));
  validateRequest(requestOf(most + 1, false));
  expect(() => validateRequest(requestOf(most + 1, true))).toThrow(/leave out the audit/);
  const others = { price: column(most + 1), features: column(most + 1).map(() => [1]) };
  expect(() => validateRequest(requestOf(10, true, others))).toThrow(/leave out the audit/);
});
