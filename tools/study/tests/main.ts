// npm run study:tests [-- arms looks time real]: how a test is read by its arms. COUNTERPRICE_DATA moves the real files.
import { compare, evaluate, type Options } from "../../../shared/index.js";
import { normalQuantile } from "../../../shared/linalg/probability.js";
import { table } from "../../markdown.js";
import { meanOf } from "../cell.js";
import { Random } from "../random.js";
import { real } from "./real.js";
import { differenceOfMeans, drawTestWorld, TEST_WORLDS, type DrawnTest, type TestWorld } from "./worlds.js";

const [DRAWS, LOOKS] = [400, 20];
const percent = (share: number): string => (100 * share).toFixed(1);
const optionsFor = ({ isQuantity }: TestWorld): Options =>
  ({ pricesSetBy: "test", omitWeights: true, outcome: isQuantity ? "quantity" : "sale" }) as const;

/** With two arms each bound is judged alone, and with more, all the lower bounds at once. */
async function arms(): Promise<string> {
  const lines = [];
  for (const [name, world] of Object.entries(TEST_WORLDS)) {
    const trials: (Record<"lower" | "upper" | "plain" | "warned", boolean> & { width: number; plainWidth: number })[] =
      [];
    for (let index = 0; index < DRAWS; index++) {
      const { history, truth } = drawTestWorld(world, new Random(`${name} ${index}`));
      const { policies, warnings, comparison } = await compare({ history, options: optionsFor(world) });
      const [[today], errors] = [world.arms[0], normalQuantile(comparison.confidencePerPolicy)];
      const judged = policies
        .filter(({ price }) => price !== today)
        .map(({ price, uplift }) => ({
          ...uplift!,
          truth: truth.get(price!)! - truth.get(today)!,
          plain: differenceOfMeans(history, today, price!),
        }));
      trials.push({
        lower: judged.every(({ lowerBound, truth: own }) => lowerBound <= own),
        upper: judged.every(({ upperBound, truth: own }) => upperBound >= own),
        plain: judged.every(({ plain, truth: own }) => plain.estimate - errors * plain.error <= own),
        width: meanOf(judged, ({ lowerBound, upperBound }) => upperBound - lowerBound),
        plainWidth: meanOf(judged, ({ plain }) => 2 * errors * plain.error),
        warned: warnings.some(({ severity }) => severity !== "note"),
      });
    }
    const shares = (["lower", "upper", "plain", "warned"] as const).map((field) =>
      percent(meanOf(trials, (trial) => trial[field])),
    );
    const ratio = meanOf(trials, ({ width }) => width) / meanOf(trials, ({ plainWidth }) => plainWidth);
    lines.push([world.about, ...shares, ratio.toFixed(2)]);
  }
  return table(["Test", "Lower held", "Upper held", "Plain lower held", "Warned or cautioned", "Width ÷ plain"], lines);
}

function firstRows({ history }: DrawnTest, rows: number): DrawnTest["history"] {
  return Object.fromEntries(
    Object.entries(history).map(([field, value]) => [field, Array.isArray(value) ? value.slice(0, rows) : value]),
  ) as DrawnTest["history"];
}

/** Units with an elasticity of −1 earn the same at any price, so every verdict is false. Rare sales nearly do. */
async function looks(): Promise<string> {
  const lines = [];
  const worlds = {
    quantities: TEST_WORLDS.quantities,
    "3% buy": { ...TEST_WORLDS.rare, level: -3.5, slope: -1.027 },
    stores: { ...TEST_WORLDS.stores, accounts: { count: 100, sizes: 0.4, tastes: 0.3 } },
  };
  for (const [name, world] of Object.entries(worlds)) {
    const trials: Record<"gain" | "loss" | "plain", boolean>[] = [];
    for (let index = 0; index < DRAWS / 2; index++) {
      const drawn = drawTestWorld(world, new Random(`looks ${name} ${index}`));
      const seen = { gain: false, loss: false, plain: false };
      for (let look = 1; look <= LOOKS; look++) {
        const history = {
          ...firstRows(drawn, Math.round((look * drawn.history.price.length) / LOOKS)),
          features: undefined,
        };
        if (new Set(history.price).size < 2) continue;
        const { policies, warnings } = await compare({
          history,
          options: { ...optionsFor(world), ongoing: true, plannedOffers: world.offers },
        });
        const { lowerBound, upperBound } = policies[1].uplift!;
        const { estimate, error } = differenceOfMeans(history, 39, 49);
        seen.plain ||= estimate > normalQuantile(0.9) * error;
        if (warnings.some(({ severity }) => severity === "serious")) continue;
        seen.gain ||= lowerBound > 0;
        seen.loss ||= upperBound < 0;
      }
      trials.push(seen);
    }
    lines.push([
      name,
      ...(["gain", "loss", "plain"] as const).map((field) => percent(meanOf(trials, (trial) => trial[field]))),
    ]);
  }
  return table([`${LOOKS} looks`, "Ever a false gain", "Ever a false loss", "Plain: a false gain"], lines);
}

async function time(): Promise<string> {
  const { history } = drawTestWorld(TEST_WORLDS.predictable, new Random("time"), 100_000);
  const seconds = async (pricesSetBy: "test" | "unknown"): Promise<number> => {
    const start = process.cpuUsage();
    await evaluate({ history, policies: [{ price: 49 }], options: { pricesSetBy, uplift: true } });
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 1e6;
  };
  const runs: number[][] = [];
  for (let run = 0; run < 3; run++) runs.push([await seconds("test"), await seconds("unknown")]);
  const [declared, undeclared] = [0, 1].map((side) => Math.min(...runs.map((run) => run[side])));
  return `100,000 rows: ${declared.toFixed(2)} s declared and ${undeclared.toFixed(2)} s undeclared, a ratio of ${(declared / undeclared).toFixed(2)}.`;
}

const PARTS: Record<string, () => Promise<string>> = {
  arms,
  looks,
  time,
  real: () => real(process.env.COUNTERPRICE_DATA ?? "../shared/data"),
};
for (const part of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) {
  if (!(part in PARTS))
    throw new RangeError(`There is no part named "${part}". Choose from: ${Object.keys(PARTS).join(", ")}.`);
  console.log(`${await PARTS[part]()}\n`);
}
