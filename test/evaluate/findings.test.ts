import { expect, it } from "vitest";
import { respond } from "../../shared/api/respond.js";
import { evaluate } from "../../shared/index.js";
import { logistic } from "../../shared/linalg/probability.js";
import { FINDING_CODES } from "../../shared/messages/findings.js";
import { createPause } from "../../shared/progress.js";
import { phraseOf, say } from "../../shared/phrase.js";
import { findingIn } from "../../shared/report/brief.js";
import { solve } from "../../shared/solver/index.js";
import { drawNamed } from "../../tools/study/trial.js";
import { draw, WORLDS } from "../../tools/study/worlds.js";
import { DECLARED, tallied, testOf } from "../arms/support.js";
import { PANEL_CASES } from "../panel/findings.js";
import { specimen } from "../release/specimens.js";
import { explicitRequest } from "../support/requests.js";

const up = [{ multiplier: 1.05 }];
const historyOf = (world, rows, seed = "findings") => draw(world, rows, seed).history;
const withSlope =
  (slope, spread = 0.3) =>
  (random) => {
    const [features, price] = [random.cube(1), 20 * Math.exp(random.normal(spread))];
    return { features, price, newPrice: price, demand: (at) => logistic(slope * Math.log(at / 20) + features[0]) };
  };
const plain = { ...historyOf(withSlope(-2), 200), featureNames: ["size"] };
const segments = await drawNamed({ world: "known-segments", rows: 1500, seed: "findings", index: 2 });
const steep = historyOf(withSlope(-4), 200);
const ask = (history = {}, options = {}, policies = up) => ({ history: { ...plain, ...history }, policies, options });
const withFeature = (valueOf) => ({ features: plain.price.map((_, row) => [valueOf(row)]) });
const others = (features, price = features.map(() => 20)) => [{ name: "others", features, price }];
const fixed = (options, rows) => explicitRequest(1, { tolerance: 1e-3, ...options }, rows);
const searching = (history, search = {}) => ({ history: { ...plain, ...history }, search });
const byArms = (history, options = DECLARED) => ({ history, options: { compare: true, ...options } });
const twoArms = (offers) =>
  tallied([
    [10, 1000, 300],
    [12, offers, 1],
  ]);
const accounts = testOf("accounts").history;
const bySex = {
  featureNames: ["sex"],
  ...historyOf((random) => {
    const sex = random.choice(["F", "M"]);
    return { ...withSlope(sex === "F" ? -7 : -0.3)(random), features: [sex] };
  }, 1200),
};
const contradicted = () => {
  const request = fixed({ gamma: 0.02, kernel: { on: "demand", lengthScales: [2, 2, 9] } }, 200);
  const { history } = request;
  return {
    ...request,
    history: {
      ...history,
      demand: history.demand.map(() => 1),
      referenceRevenue: history.price.map((price) => price / 5),
    },
  };
};

/** For each code: its severity, words from its message, and a request that earns it. */
const CASES = {
  ...PANEL_CASES,
  "rows-skipped": [
    "note",
    "1 row with no price or no demand, starting at row 8",
    ask({ price: plain.price.with(7, null) }),
  ],
  "features-imputed": ["note", '"size" (2 rows)', ask(withFeature((row) => (row < 2 ? null : row % 9)))],
  "zero-prices": ["caution", "0 in 1 row", ask({ price: plain.price.with(3, 0) })],
  "few-outcomes": [
    "caution",
    "3 sales and 197 refusals",
    ask({ demand: plain.demand.map((_, row) => Number(row < 3)) }),
  ],
  "few-customers": ["serious", "only 3 customers", ask({ customerId: plain.price.map((_, row) => row % 3) })],
  "rows-repeat": [
    "caution",
    "50% of the rows repeat another whole",
    ask(
      Object.fromEntries(["features", "price", "demand"].map((field) => [field, [...plain[field], ...plain[field]]])),
    ),
  ],
  "zeros-missing": [
    "serious",
    "purchases alone",
    ask({ demand: plain.price.map((_, row) => 1 + (row % 3)) }, { outcome: "quantity" }),
  ],
  "rows-dominate": [
    "serious",
    "One row dominates the answer: row 8, with a quantity of 5,000",
    ask(
      { demand: plain.price.map((price, row) => Math.round(((row % 3) * 2000) / price ** 2)).with(7, 5000) },
      { outcome: "quantity" },
    ),
  ],
  "rows-over-time": [
    "note",
    '"week"',
    ask({ ...withFeature((row) => row), featureNames: ["week"] }, { outcome: "quantity" }),
  ],
  "stray-price": ["serious", "row 5 is 9,999", ask({ price: plain.price.with(4, 9999) })],
  "feature-gives-outcome-away": [
    "serious",
    '"size" alone picks out 100%',
    ask(withFeature((row) => plain.demand[row])),
  ],
  "lost-offers-unpriced": [
    "serious",
    "of the lost offers",
    ask({ price: plain.price.map((price, row) => (plain.demand[row] || row % 2 ? price : null)) }),
  ],
  "price-is-discount": ["serious", '"Discount %"', ask({ columnNames: { price: "Discount %" } })],
  "columns-foretell-sale": [
    "serious",
    'Without it, "up 5%"',
    ask({ ...steep, ...withFeature((row) => (row % 20 ? steep.demand[row] : 1 - steep.demand[row])) }),
  ],
  "columns-follow-price": ["caution", '"size" decides', ask(withFeature((row) => Math.log(plain.price[row])))],
  "categories-pooled": ["note", '"size"', ask(withFeature((row) => (row < 2 ? "rare" : `kind ${row % 2}`)))],

  "price-follows-features": ["caution", "explain 100%", { history: historyOf(WORLDS.rule, 200), policies: up }],
  "demand-rises-with-price": ["serious", "rise with price", ask(historyOf(withSlope(3), 300))],
  "demand-may-rise-with-price": ["caution", "chance could explain", ask(historyOf(withSlope(0.5), 200))],
  "elasticity-conflicts-with-data": [
    "serious",
    "your range of elasticity, -9 to -6",
    ask({}, { elasticity: [-9, -6] }),
  ],
  "price-effect-assumed": ["serious", "the default range", ask({ price: plain.price.map(() => 20) })],
  "price-effect-partly-assumed": ["caution", "leans on", ask(historyOf(withSlope(-2, 0.035), 200))],
  "steep-demand": ["caution", "sealed bids", ask(historyOf(withSlope(-80, 0.1), 200))],
  "test-not-random": [
    "serious",
    "looks like a rule",
    { history: historyOf(WORLDS.rule, 200), policies: up, options: { pricesSetBy: "test" } },
  ],
  "answer-would-settle": [
    "caution",
    'If they were partly random, "up 5%" would be a loss',
    ask(historyOf(withSlope(-3.2), 200), { uplift: true }),
  ],

  "far-extrapolation": ["serious", "written as 1.05", ask({}, {}, [{ multiplier: 5 }])],
  extrapolation: ["caution", "lie beyond", ask({}, {}, [{ multiplier: 1.9 }])],
  "isolated-price": [
    "serious",
    "none to compare it with",
    ask({ price: plain.price.map((_, row) => (row % 5 ? 20 : 10)) }),
  ],
  "target-rows-skipped": [
    "caution",
    "1 customer with no new price, starting at row 2",
    ask({}, {}, others([[0], [0.5]], [20, null])),
  ],
  "target-features-imputed": ["note", '"size" is missing for 1 customer', ask({}, {}, others([[0], [null]]))],
  "unfamiliar-customers": ["serious", 'For 100% of the customers to be priced, "size"', ask({}, {}, others([[50]]))],
  "uplift-across-customers": ["caution", "never recommended", ask({}, { uplift: true }, others([[0]]))],
  "tuned-on-these-rows": [
    "caution",
    "judge them on other rows",
    ask({}, {}, [{ price: plain.price.map((price, row) => price * (plain.demand[row] ? 1.1 : 0.9)) }]),
  ],
  "gain-unless-tuned": [
    "caution",
    "chosen beforehand",
    { history: segments.history, policies: [segments.policy], options: { uplift: true } },
  ],
  "cost-changes": [
    "caution",
    "from 8 to 5",
    ask({ unitCost: 8 }, { measure: "profit" }, [{ multiplier: 1, unitCost: 5 }]),
  ],

  "reference-contradicted": ["serious", "raise gamma", contradicted()],
  "impossible-estimate": [
    "caution",
    "nearest possible value",
    {
      history: { price: [10, 11], demand: [1, 0] },
      policies: [{ multiplier: 1.3 }],
      options: { method: "balanced", lambda: 1e-6 },
    },
  ],
  "needs-rising-demand": ["caution", "cut back", ask(historyOf(withSlope(3), 300))],
  "not-converged": [
    "caution",
    "above the tolerance of 0.000001",
    fixed({ tolerance: 1e-6 }),
    { solveElsewhere: (task) => solve({ ...task, accuracy: { tolerance: 0.3, maxRounds: 1 } }, createPause()) },
  ],
  "kernel-truncated": [
    "note",
    "cut short",
    fixed(
      { method: "balanced", gamma: 0.02, tolerance: 0.01, kernel: { on: "demand", lengthScales: [0.01, 0.01, 0.01] } },
      540,
    ),
  ],
  "best-at-edge": [
    "note",
    "largest rise",
    ask(
      historyOf(withSlope(-0.5), 600),
      { compare: true },
      [1.02, 1.04, 1.06].map((multiplier) => ({ multiplier })),
    ),
  ],

  "split-broken": ["serious", "Find the cause", byArms(twoArms(700), { ...DECLARED, plannedShares: [1, 1] })],
  "arms-differ": [
    "serious",
    'differ in "size"',
    byArms({ ...accounts, featureNames: ["size"], features: accounts.price.map((price) => [price]) }),
  ],
  "arms-not-everywhere": [
    "caution",
    "Not every arm",
    byArms(
      tallied(
        [
          [10, 99, 9],
          [12, 99, 9],
          [12, 99, 9],
          [14, 99, 9],
        ],
        { stratum: [1, 1, 2, 2] },
      ),
    ),
  ],
  "customer-in-two-arms": [
    "caution",
    "1 customer was",
    byArms({ ...accounts, price: accounts.price.with(0, 88 - accounts.price[0]) }),
  ],
  "arm-too-small": ["serious", "only 2 draws", byArms(twoArms(2))],
  "looks-like-test": [
    "note",
    "a test of 2 prices",
    { policies: up, history: { ...testOf("visitors").history, currentPrice: undefined } },
  ],
  "read-as-test": ["caution", "only if chance chose", byArms(twoArms(1000), {})],
  "control-assumed": ["note", 'from "price 10"', byArms(twoArms(1000))],
  "round-number-untried": [
    "caution",
    "such as 20",
    ask({ price: plain.price.map((_, row) => (row % 2 ? 19.99 : 17.99)) }),
  ],

  "protected-not-used": ["note", 'from "age"', searching({ featureNames: ["age"] })],
  "protected-used": ["caution", 'prices by "sex"', searching(bySex, { allowProtected: true })],
  "search-narrowed": ["note", "between -3% and +3%", searching(historyOf(withSlope(-2, 0.002), 200))],
  "still-below-cost": [
    "caution",
    "starting at row 3",
    searching({ unitCost: plain.price.map((_, row) => (row === 2 ? 500 : 1)) }),
  ],
  "bounds-force-change": [
    "caution",
    "starting at row 1",
    searching({ ceiling: plain.price.map((price) => price / 2) }),
  ],
  "products-unlisted": [
    "caution",
    '100 rows, starting at row 2 ("b")',
    ask(
      withFeature((row) => "ab"[row % 2]),
      {},
      [
        {
          rule: {
            formatVersion: 2,
            list: { column: "size", products: [{ product: "a", multiplier: 1.05 }] },
            groups: [],
            otherwise: 1,
            limits: { lowest: 0.9, highest: 1.1 },
          },
        },
      ],
    ),
  ],
  "outside-bounds": ["caution", "In 200 rows", ask({ ceiling: plain.price })],
  "future-value-included": ["note", "(30 for each sale)", ask({ unitCost: 8, futureValue: 30 })],
  "loyal-pay-more": [
    "caution",
    'longer standing ("tenure")',
    searching({ ...bySex, featureNames: ["tenure"], features: bySex.features.map(([sex]) => [sex === "F" ? 1 : 6]) }),
  ],
  "other-prices-held": [
    "caution",
    "held still",
    searching({ product: plain.price.map((_, row) => row % 2) }, { lowest: 1.02 }),
  ],
  "breakdown-unavailable": [
    "caution",
    "no breakdown",
    byArms({ ...plain, arm: plain.price.map((_, row) => "ab"[row % 2]) }, { breakdown: "size" }),
  ],
  "sales-limit-unmet": ["serious", "within 1%", searching({}, { lowest: 1.08, maxSalesFall: 0.01 })],
  "plan-elasticity-assumed": [
    "caution",
    "assumed elasticity",
    { ...ask({ price: plain.price.map(() => 20) }), plan: {} },
  ],
  "plan-out-of-reach": ["serious", "breaks even", { ...ask(), plan: { elasticity: -1 } }],
  "plan-list-short": ["caution", "has 2.", { ...ask(), plan: { elasticity: -4, customers: { price: [9, 11] } } }],

  "gamma-with-fitted-reference": ["caution", "gamma of 2", ask({}, { gamma: 2 })],
  "kernel-on-demand": ["note", "on demand", fixed({ gamma: 0.3, kernel: { lengthScales: [1, 1, 5] } })],
  "no-allowance-in-kernel": ["caution", "About 50%", fixed({ hiddenShare: 0.5 })],
  "cost-unused": ["caution", "revenue, not profit", ask({ unitCost: 8 })],
  "sweep-assumed": ["note", "-10% to +10%", ask({}, { compare: true }, [])],
  "lambda-unused": ["note", "the method was auto", ask({}, { lambda: 1 })],
  "elasticity-unused": ["caution", "was not used", fixed({ elasticity: [-2, -1] })],
};

it("has a case for every code", () => {
  expect(Object.keys(CASES).sort()).toEqual(FINDING_CODES.toSorted());
});

it("still has every code that was released", () => {
  expect(FINDING_CODES).toEqual(expect.arrayContaining(specimen("warning-codes.json").result));
});

it("finds nothing in the history that the cases start from", async () => {
  expect((await evaluate(ask())).warnings).toEqual([]);
});

it.each(Object.entries(CASES))("finds %s", async (code, [severity, words, request, control]) => {
  const { warnings } = await respond(request, control);
  expect(warnings).toContainEqual(
    expect.objectContaining({ code, severity, values: expect.any(Object), message: expect.stringContaining(words) }),
  );
  for (const warning of warnings) {
    const text = say(phraseOf(warning), { setting: () => "@@", row: String });
    expect(text.replace(/"[^"]*"/g, ""), "an analyst's words").not.toMatch(/\b(?:polic(?:y|ies)|features?|seed)\b/i);
    expect(findingIn(text), "a manager reads the first sentence").not.toContain("@@");
  }
});
