import { evaluate } from "../../shared/index.js";
import { drawMarket } from "../../tools/study/panels/market.js";
import { drawShelf, SHELVES } from "../../tools/study/panels/shelf.js";
import { PANEL_WORLDS } from "../../tools/study/panels/worlds.js";
import { Random } from "../../tools/study/random.js";

export const UP = [{ multiplier: 1.05 }];
export const SCHEDULE = { outcome: "quantity", pricesSetBy: "schedule", uplift: true };

/** A small draw of one of the study's worlds. */
export const marketOf = (name, changes = {}, seed = name) =>
  drawMarket({ ...PANEL_WORLDS[name], stores: 15, periods: 40, ...changes }, new Random(seed));

export const shelfOf = (name, changes = {}, seed = name) =>
  drawShelf({ ...SHELVES[name], products: 4, stores: 5, periods: 40, ...changes }, new Random(seed));

export const answer = (history, options = {}, policies = UP) =>
  evaluate({ history, policies, options: { ...SCHEDULE, ...options } });

export const codesOf = ({ warnings }, severity) =>
  warnings.filter((warning) => !severity || warning.severity === severity).map(({ code }) => code);

/** The same history with its rows picked or reordered. */
export const withRows = (history, rows) =>
  Object.fromEntries(
    Object.entries(history).map(([field, value]) => [
      field,
      value.length === history.price.length ? rows.map((row) => value[row]) : value,
    ]),
  );

export const where = (history, keeps) => withRows(history, [...history.price.keys()].filter(keeps));
