import type { FeatureValue } from "../../shared/api/request/schema.js";
import { binColumns, type Binned, type TreeColumn } from "../../shared/model/trees/index.js";
import { neverPause } from "../../shared/progress.js";

/** The features as they come: text as categories, and the rest, dates included, as numbers. */
export function binFeatures(features: FeatureValue[][]): Promise<Binned> {
  const columns = features[0].map((_, j): TreeColumn => {
    const cells = features.map((row) => row[j]);
    if (!cells.some((cell) => typeof cell === "string"))
      return { values: Float64Array.from(cells, (cell) => Number(cell ?? NaN)) };
    const codes = new Map([...new Set(cells)].map((cell, code) => [cell, code]));
    return { codes: Float64Array.from(cells, (cell) => codes.get(cell)!) };
  });
  return binColumns(columns, neverPause);
}
