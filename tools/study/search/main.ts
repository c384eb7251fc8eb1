// Measures the search and the plan of a test in seeded worlds. See docs/study.md.
import { parseArgs } from "node:util";
import { compare, optimise } from "../../../shared/index.js";
import type { Search } from "../../../shared/api/options/search.js";
import { Random } from "../random.js";
import { CALENDARS } from "../worlds/calendars.js";
import { MODELS } from "../worlds/models.js";
import { TARIFFS } from "../worlds/tariffs.js";
import { plugInPrices } from "./baseline.js";
import { breakdownTrial } from "./breakdown.js";
import { PLANS, runPlan } from "./plans.js";
import {
  bestList,
  bestPrices,
  gainOf,
  GAINING,
  historyOf,
  salesChangeOf,
  SETTLED,
  shelf,
  UNSEEN,
  type Buyer,
  type Market,
} from "./worlds.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    draws: { type: "string" },
    rows: { type: "string" },
    seed: { type: "string", default: "search" },
    test: { type: "boolean" },
  },
});
const FIVE = [0.9, 0.95, 1.02, 1.05, 1.1].map((multiplier) => ({ multiplier }));
const DECLARED = values.test && { pricesSetBy: "test" as const };

type Figures = Record<string, number>;

async function seconds<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

interface Setting {
  names?: string[];
  isTimed?: boolean;
  search?: Search;
}

async function trial(
  buyers: Buyer[],
  random: Random,
  { names, isTimed, search: guardrails }: Setting = {},
): Promise<Figures> {
  const history = historyOf(buyers, random, names);
  const options = { omitWeights: true, ...DECLARED, ...(history.unitCost && { measure: "profit" as const }) };
  const roles = names?.[0] === "product" && {
    columnNames: { product: "product" },
    product: buyers.map(({ features }) => String(features[0])),
  };
  const [{ search }, spent] = await seconds(() =>
    optimise({ history: { ...history, ...roles }, search: guardrails, options }),
  );
  const sales = salesChangeOf(buyers, search.price);
  const [gain, best] = [search.price, roles ? bestList(buyers) : bestPrices(buyers)].map((prices) =>
    gainOf(buyers, prices),
  );
  return {
    rule: gain / best,
    followed: search.recommended ? gain / best : 0,
    flat:
      gainOf(
        buyers,
        buyers.map(({ price }) => price * search.flat.multiplier),
      ) / best,
    ...(names && !roles && !guardrails && { plugIn: gainOf(buyers, await plugInPrices(history)) / best }),
    held: Number(search.uplift.lowerBound <= gain + 1e-9),
    overstated: (search.uplift.estimate - gain) / best,
    salesHeld: Number(search.salesLowerBound! <= sales + 1e-9),
    limitUsed: -search.salesLowerBound! / (guardrails?.maxSalesFall ?? 1),
    withinLimit: Number(sales >= -(guardrails?.maxSalesFall ?? 1) - 1e-9),
    recommended: Number(search.recommended),
    recommendedLoss: Number(search.recommended && gain <= 0),
    ...(isTimed && { cost: spent / (await seconds(() => compare({ history, options, policies: FIVE })))[1] }),
  };
}

function print(label: string, trials: Figures[], shown: string[]): void {
  const cells = shown.flatMap((name) => {
    const found = trials.flatMap((figures) => figures[name] ?? []);
    const mean = found.reduce((total, value) => total + value, 0) / found.length;
    return found.length > 0 ? `${name} ${name === "cost" ? mean.toFixed(1) : `${Math.round(100 * mean)}%`}` : [];
  });
  console.log(`${label} (${trials.length} draws): ${cells.join(", ")}`);
}

async function study(
  worlds: Record<string, (random: Random, draw: number) => Promise<Figures>>,
  title: string,
  draws: number,
  shown: string[],
): Promise<void> {
  const all: Figures[] = [];
  for (const [name, run] of Object.entries(worlds)) {
    const trials: Figures[] = [];
    for (let draw = 0; draw < draws; draw++)
      trials.push(await run(new Random(`${values.seed} ${title} ${name} ${draw}`), draw));
    print(`${title}, ${name}`, trials, shown);
    all.push(...trials);
  }
  print(`${title}, all`, all, shown);
}

function drawn(markets: Record<string, Market>, usual: number, search?: Search): Parameters<typeof study>[0] {
  const rows = Number(values.rows ?? usual);
  const run = ({ buyer, names }: Market, random: Random, draw: number): Promise<Figures> =>
    // The first draw also compiles the code, so it is not timed.
    trial(
      Array.from({ length: rows }, () => buyer(random)),
      random,
      { names, search, isTimed: rows > 5000 && draw > 0 && draw < 4 },
    );
  return Object.fromEntries(
    Object.entries(markets).map(([name, market]) => [name, (random, draw) => run(market, random, draw)]),
  );
}

/** The main study's worlds in which a rule, with at most a small test, set the prices. */
function personalised(run: (buyers: Buyer[], random: Random) => Promise<Figures>): Parameters<typeof study>[0] {
  const scenarios = Object.entries({ ...MODELS, ...TARIFFS, ...CALENDARS }).filter(
    ([, { pricing, twinOf }]) => (pricing === "rule" || pricing === "small-test") && !twinOf,
  );
  return Object.fromEntries(
    scenarios.map(([name, { customers }]) => [name, (random) => run(customers(random, 3000, ""), random)]),
  );
}

const draws = (usual: number): number => Number(values.draws ?? usual);
const SAFETY = ["held", "recommended", "recommendedLoss"];
const GAIN = ["rule", "followed", "flat", "plugIn", "overstated", "held", "salesHeld", "recommended", "cost"];
const SHELVES = { "8 products": shelf(8), "30 products": shelf(30), "30 with one slope": shelf(30, 0) };

const PARTS: Record<string, () => Promise<void>> = {
  large: () => study(drawn(GAINING, 8000), "8,000 rows", draws(8), GAIN),
  small: () => study(drawn(GAINING, 1000), "1,000 rows", draws(30), GAIN),
  unseen: () => study(drawn(UNSEEN, 1000), "unseen", draws(30), GAIN),
  list: () => study(drawn(SHELVES, 6000), "price list", draws(10), GAIN),
  limit: () =>
    study(drawn(GAINING, 3000, { lowest: 1, maxSalesFall: 0.02 }), "sales limit", draws(20), [
      ...GAIN,
      "withinLimit",
      "limitUsed",
    ]),
  async breakdown() {
    const { segments, gradient } = GAINING;
    const markets = { segments, gradient, regions: UNSEEN.regions, middle: UNSEEN.middle, ...SHELVES };
    const shown = ["lowerHeld", "upperHeld", "plainHeld", "upliftHeld", "error", "width", "borrowed"];
    const run = (buyers: Buyer[], random: Random): Promise<Figures> => breakdownTrial(buyers, random, { ...DECLARED });
    const worlds = Object.entries(markets).map(([name, { buyer }]) => [
      name,
      (random: Random) =>
        run(
          Array.from({ length: 3000 }, () => buyer(random)),
          random,
        ),
    ]);
    await study(Object.fromEntries(worlds), "breakdown", draws(20), shown);
    await study(personalised(run), "breakdown, personalised", Math.ceil(draws(20) / 10), shown);
  },
  settled: () => study(drawn(SETTLED, 1000), "nothing gains", draws(100), SAFETY),
  personalised: () => study(personalised(trial), "personalised", draws(2), SAFETY),
  async plans() {
    for (const name of Object.keys(PLANS)) {
      const { offers, promised, reached } = await runPlan(name, draws(100));
      console.log(
        `${name}: ${offers} offers, promised ${Math.round(100 * promised)}%, reached ${Math.round(100 * reached)}%`,
      );
    }
  },
};

const unknown = positionals.find((part) => !(part in PARTS));
if (unknown) throw new RangeError(`There is no part "${unknown}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[part]();
