import { pickRows } from "../../linalg/tall.js";
import { pick, type Vector } from "../../linalg/vector.js";
import type { Encoded } from "../encoding.js";

/** Some customers' features, as they were given and as the model encodes them. */
export interface EncodedRows {
  features: Vector[];
  encoded: Encoded;
}

export function customersAt({ features, encoded: { design, axes } }: EncodedRows, rows: number[]): EncodedRows {
  return {
    features: features.map((values) => pick(values, rows)),
    encoded: {
      design: pickRows(design, rows),
      axes: axes.map((axis) => ({ ...axis, values: pick(axis.values, rows) })),
    },
  };
}
