import type { Vector } from "../../linalg/vector.js";
import type { Allowances } from "../allowances.js";
import type { Question } from "../question.js";

export type Side = "lower" | "upper";

/** One side of an interval: it lies `width` beyond `centre`. */
export interface Bound {
  weights: Vector;
  /** The estimate of these weights. */
  centre: number;
  /** Their worst bias and noise together, truncation included. */
  width: number;
  /** That width by name, or what it is in proportion to. */
  allowances: Allowances;
  truncation: number;
  /** The part of the width that is noise if the reference is right. */
  noise: number;
  gap: number;
}

/** A kind of interval. It makes one side's bound from the given weights, or else from the best ones for that side. */
export type Interval = (question: Question, side: Side, given?: Vector) => Promise<Bound>;
