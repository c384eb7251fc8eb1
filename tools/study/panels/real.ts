import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Random } from "../random.js";
import type { Market } from "./market.js";
import { growing, rollout, some } from "./worlds.js";

export const DATA = process.env.COUNTERPRICE_DATA ?? "../shared/data";

/** A file's rows, as fields by their column's name. The panels hold no quoted fields. */
function rowsOf(file: string): Record<string, string>[] {
  const [header, ...lines] = readFileSync(join(DATA, "panels", file), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return lines.map((fields) => Object.fromEntries(header.map((name, at) => [name, fields[at]])));
}

/** The log sales of each series, in the file's order. */
function seriesIn(file: string, sales: string, keyOf: (row: Record<string, string>) => string): Map<string, number[]> {
  const series = new Map<string, number[]>();
  for (const row of rowsOf(file))
    series.set(keyOf(row), [...(series.get(keyOf(row)) ?? []), Math.log(Number(row[sales]))]);
  return series;
}

function drawn(random: Random, all: number[][], count: number): number[][] {
  const keyed = all.map((series) => ({ series, key: random.unit() }));
  return keyed
    .sort((a, b) => a.key - b.key)
    .slice(0, count)
    .map(({ series }) => series);
}

/** A year of one product in the stores that have every week of it. Their real promotions are part of the noise. */
function juice(): (random: Random) => number[][] {
  const byProduct = new Map<string, Map<string, number[]>>();
  for (const { product, store, week, units } of rowsOf("orange_juice.csv")) {
    const stores = byProduct.get(product) ?? byProduct.set(product, new Map()).get(product)!;
    (stores.get(store) ?? stores.set(store, []).get(store)!)[Number(week)] = Math.log(Number(units));
  }
  return (random) => {
    for (;;) {
      const [stores, from] = [[...random.choice([...byProduct.values()]).values()], 60 + random.below(49)];
      const whole = stores
        .map((weeks) => weeks.slice(from, from + 52).filter(Number.isFinite))
        .filter(({ length }) => length === 52);
      if (whole.length >= 30) return drawn(random, whole, 30);
    }
  };
}

/** Made-up rises, laid on the real panels' own sales. */
export function realWorlds(): Record<string, Market> {
  const [states, taxes] = [
    seriesIn("cigarette_states.csv", "packs", ({ state }) => state),
    seriesIn("cigarette_taxes.csv", "packs_per_head", ({ state }) => state),
  ].map((series) => [...series.values()]);
  const ofStates = { stores: 46, periods: 30, white: 0, real: (random: Random) => drawn(random, states, 46) };
  const ofJuice = { stores: 30, periods: 52, white: 0, real: juice() };
  return {
    states: {
      ...ofStates,
      about: "Cigarettes over 30 years, in random states",
      pricing: rollout(some),
      textbookIsRight: true,
    },
    "states-growing": { ...ofStates, about: "The states whose sales grew most", pricing: rollout(growing) },
    "states-four": { ...ofStates, about: "Four states", pricing: rollout(({ index }) => index < 4) },
    taxes: {
      stores: 48,
      periods: 11,
      white: 0,
      real: (random) => drawn(random, taxes, 48),
      about: "Cigarettes over 11 years, in random states",
      pricing: rollout(some),
      textbookIsRight: true,
    },
    juice: {
      ...ofJuice,
      about: "Orange juice, in random stores",
      pricing: rollout(some, undefined, 0.15),
      textbookIsRight: true,
    },
    "juice-growing": {
      ...ofJuice,
      about: "The stores whose sales grew most",
      pricing: rollout(growing, undefined, 0.15),
    },
  };
}
