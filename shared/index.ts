export { CounterpriceError, type ErrorBody } from "./errors.js";
export { compare, evaluate } from "./api/evaluate.js";
export { optimise, optimise as optimize } from "./api/optimise.js";
export { planTest } from "./api/plan.js";
export { priceWithRule, type RulePrices } from "./api/rule-prices.js";
export type { Plan, Search } from "./api/options/search.js";
export type { Audit } from "./api/result/audit-schema.js";
export type { EvaluationRequest, Policy } from "./api/request/exported.js";
export type { TestResult } from "./api/result/test.js";
export type { CustomerList } from "./api/request/tasks.js";
export type { GroupResult, PlanResult, SearchResult } from "./api/result/search.js";
export type { Rule } from "./policy/rule/rule.js";
export { LIMITS } from "./limits.js";
export type { SolveControl as Control } from "./api/runner.js";
export type { Progress } from "./progress.js";
export type { FeatureValue, History, Measure, Method, Options, Sweep } from "./api/request/schema.js";
export type {
  Assumptions,
  Balance,
  Comparison,
  Diagnostics,
  EvaluationResult,
  PolicyResult,
  PriceEffect,
  Sensitivity,
  Uplift,
  Warning,
} from "./api/result/schema.js";
