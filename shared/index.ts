export { CounterpriceError, type ErrorBody } from "./errors.js";
export { compare, evaluate } from "./evaluate.js";
export { LIMITS } from "./limits.js";
export type { Control, Progress } from "./progress.js";
export type {
  EvaluationRequest,
  FeatureValue,
  History,
  Measure,
  Method,
  Options,
  Policy,
  Sweep,
} from "./request/schema.js";
export type {
  Assumptions,
  Balance,
  Comparison,
  Diagnostics,
  EvaluationResult,
  PolicyResult,
  PriceEffect,
  Uplift,
  Warning,
} from "./result/schema.js";
