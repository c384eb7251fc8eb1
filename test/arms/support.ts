import { Random } from "../../tools/study/random.js";
import { drawTestWorld, TEST_WORLDS } from "../../tools/study/tests/worlds.js";

export const DECLARED = { pricesSetBy: "test" };

export const testOf = (name, seed = "arms", changes = {}) =>
  drawTestWorld({ ...TEST_WORLDS[name], ...changes }, new Random(`${name} ${seed}`));

/** Counted rows, each as a price, its offers, its sales and any features. */
export const tallied = (rows, rest = {}) => ({
  price: rows.map(([price]) => price),
  offers: rows.map(([, offers]) => offers),
  demand: rows.map(([, , sales]) => sales),
  ...(rows[0].length > 3 && { features: rows.map((row) => row.slice(3)) }),
  ...rest,
});

export const rowsWhere = (history, keep) =>
  Object.fromEntries(
    Object.entries(history).map(([field, cells]) => [
      field,
      Array.isArray(cells) && field !== "featureNames" ? cells.filter((_, row) => keep(row)) : cells,
    ]),
  );
