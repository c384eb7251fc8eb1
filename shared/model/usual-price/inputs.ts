import type { Feature } from "../../data/features.js";
import type { Tall } from "../../linalg/tall.js";
import { correlation, extent, pick, spread, type Vector } from "../../linalg/vector.js";
import { mapPausing, type Pause } from "../../progress.js";
import { oneThread, type Threads } from "../../threads.js";
import { binColumns, binLike, type Binned, type TreeColumn } from "../trees/index.js";
import { basisOf, basisRecipe, type BasisRecipe } from "./basis.js";
import { cyclesOf, positionsIn } from "./calendar.js";
import type { EncodedRows } from "./customers.js";
import { fitKeys, groupsBy, type Key } from "./keys.js";

/** The customers in the form that each learner takes. */
export interface Inputs {
  basis: Tall;
  binned: Binned;
  /** Each row's group under each key, numbered from 0. */
  keys: Vector[];
}

/** The columns that trees get: the features, then the parts of dates, then ratios. */
interface TreeRecipe {
  /** How many each feature has; 0 for a number. */
  categories: number[];
  cycles: BasisRecipe["cycles"];
  ratios: [number, number][];
}

/** What the history settles of the inputs. It makes them for any customers. */
export interface InputRecipe {
  basis: BasisRecipe;
  trees: TreeRecipe & Pick<Binned, "columns">;
  keys: Key[];
}

/** A price often follows the ratio of two amounts that move together, such as a loan and the house. */
const RATIOS = { among: 24, most: 8, correlation: 0.5 };
const MOST_DATES = 3;

/** Decides on the history which columns to derive, and makes the history's own. */
export async function fitInputs(
  columns: Feature[],
  history: EncodedRows,
  threads: Threads,
): Promise<{ recipe: InputRecipe; inputs: Inputs }> {
  const { features } = history;
  const numeric = [...columns.keys()].filter((j) => !columns[j].categories);
  const cyclesIn = (feature: number): BasisRecipe["cycles"] =>
    cyclesOf(features[feature], columns[feature].isDate).map((cycle) => ({ feature, ...cycle }));
  const cycles = (await mapPausing(numeric, threads.pause, cyclesIn))
    .filter((found) => found.length > 0)
    .slice(0, MOST_DATES)
    .flat();
  const trees = {
    categories: columns.map(({ categories }) => categories?.length ?? 0),
    cycles,
    ratios: ratiosOf(features, numeric),
  };
  const ridges = await basisRecipe(history.encoded, cycles, threads.pause);
  const [binned, { keys, groups }, basis] = await Promise.all([
    threads.run(binHistory, { trees, features }),
    threads.run(fitKeys, { features, numeric }),
    basisOf(ridges, history, threads),
  ]);
  return {
    recipe: { basis: ridges, trees: { ...trees, columns: binned.columns }, keys },
    inputs: { basis, binned, keys: groups },
  };
}

export async function inputsOf(
  { basis, trees, keys }: InputRecipe,
  customers: EncodedRows,
  pause: Pause,
): Promise<Inputs> {
  return {
    basis: await basisOf(basis, customers, oneThread(pause)),
    binned: await binLike(trees, treeColumns(trees, customers.features), pause),
    keys: keys.map((key) => groupsBy(key, customers.features)),
  };
}

export function binHistory(
  { trees, features }: { trees: TreeRecipe; features: Vector[] },
  pause: Pause,
): Promise<Binned> {
  return binColumns(treeColumns(trees, features), pause);
}

function treeColumns({ categories, cycles, ratios }: TreeRecipe, features: Vector[]): TreeColumn[] {
  return [
    ...features.map((values, j) =>
      categories[j] ? { codes: values.map((code) => Math.min(code, categories[j], 4999)) } : { values },
    ),
    ...cycles.map((cycle) => {
      const positions = positionsIn(cycle, features[cycle.feature]);
      return cycle.stepped ? { codes: positions } : { values: positions };
    }),
    ...ratios.map(([a, b]) => ({ values: features[a].map((value, i) => value / features[b][i]) })),
  ];
}

function ratiosOf(features: Vector[], numeric: number[]): TreeRecipe["ratios"] {
  const rows = spread(features[0].length, 1000);
  const amounts = numeric.filter((j) => extent(features[j])[0] > 0).slice(0, RATIOS.among);
  const logs = amounts.map((j) => pick(features[j], rows).map(Math.log));
  return amounts
    .flatMap((a, i) => amounts.slice(0, i).map((b, k) => ({ a, b, together: correlation(logs[i], logs[k]) })))
    .filter(({ together }) => together > RATIOS.correlation)
    .sort((x, y) => y.together - x.together)
    .slice(0, RATIOS.most)
    .map(({ a, b }) => [a, b]);
}
