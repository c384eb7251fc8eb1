import { singleOffers, type Dataset } from "../data/dataset.js";
import { pickRows } from "../linalg/tall.js";
import { pick } from "../linalg/vector.js";
import type { PriceSetting } from "./price-setting.js";

/**
 * What was learnt of a whole history's prices, for a part of it. No sale went into that, so the part may use it all, and
 * keeps the allowance for a rule that its own rows might be too few to reveal.
 */
export function settingWithRows(setting: PriceSetting, part: Dataset, rows: number[]): PriceSetting {
  const { encoded, usual } = setting.history;
  const axes = encoded.axes.map((axis) => ({ ...axis, values: pick(axis.values, rows) }));
  const history = { encoded: { design: pickRows(encoded.design, rows), axes }, usual: pick(usual, rows) };
  // Only the part's own customers are ever priced.
  return { ...setting, history, offerRows: singleOffers(part).rows, profileOf: async () => history };
}
