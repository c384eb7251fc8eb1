import type { Measure } from "../data/columns.js";
import type { ElasticityRange } from "../model/price-effect.js";

/** A serious finding undermines the numbers; a caution may change them; a note says what was done. */
const SEVERITIES = ["serious", "caution", "note"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** One policy's change from today under another reading of the history. */
export interface WhatIf {
  policy: string;
  estimate: number;
  relativeEstimate: number | null;
  verdict: "gain" | "loss" | "unproven" | "no-change";
}

export type WhyAssumed = "little-variation" | "unlearnt-rule" | "stated-rule" | "hidden-share" | "columns";

export type WhyDifferent = "drift" | "later-periods" | "products";

type Assumed = { range: ElasticityRange; ownReference: boolean; why: WhyAssumed; columns: string[] };
type Deciding = { columns: string[]; share: number; without: WhatIf };
type None = Record<string, never>;

/** Every finding's code, with the values that it reports. Both are public: they may gain members, and never lose one. */
export interface FindingValues {
  // The history as it was given.
  "rows-skipped": { count: number; firstRow: number };
  "features-imputed": { columns: { name: string; count: number }[] };
  "zero-prices": { count: number };
  "few-outcomes": { sales: number; refusals: number };
  "few-customers": { count: number };
  "rows-repeat": { share: number; copies: boolean };
  "zeros-missing": { least: number };
  "rows-over-time": { column: string };
  "stray-price": { prices: "logged" | "new"; row: number; price: number; median: number };
  "rows-dominate": { rows: number[]; quantity: number; next: number; share: number; without: WhatIf };
  "feature-gives-outcome-away": { column: string; share: number; outcome: "sales" | "refusals" };
  "lost-offers-unpriced": { ofLost: number; ofSold: number };
  "price-is-discount": { column: string };
  "columns-foretell-sale": Deciding & { withPrice?: boolean };
  "columns-follow-price": Deciding;
  "categories-pooled": { columns: string[] };

  // What the data show about the effect of price.
  "price-follows-features": { explained: number };
  "demand-rises-with-price": { elasticity: number; price: string; demand: string; namedForLoss: boolean };
  "demand-may-rise-with-price": { elasticity: number };
  "elasticity-conflicts-with-data": { elasticity: number; range: ElasticityRange };
  "price-effect-assumed": Assumed;
  "price-effect-partly-assumed": Assumed;
  "steep-demand": { within: number };
  "test-not-random": { share: number; usualPriceGiven: boolean };
  "answer-would-settle": { ifTest: WhatIf };

  // A test that is read by its arms.
  "split-broken": { shares: number[]; planned: number[]; stated: boolean };
  "arms-differ": { column: string; isDate: boolean; compared: boolean };
  "arms-not-everywhere": { column: string };
  "customer-in-two-arms": { count: number; row: number };
  "arm-too-small": { draws: number };
  "looks-like-test": { prices: number };
  "read-as-test": None;
  "control-assumed": { control: string };

  // Price changes over time, and instruments.
  "schedule-undeclared": { ifSchedule?: WhatIf };
  "changes-show-nothing": { changed: number; range: ElasticityRange };
  "weak-instrument": { columns: string[]; strength: number; range?: ElasticityRange };
  "sales-moved-before": { share: number };
  "no-control": { series: number; products: boolean };
  "few-periods": { least: number };
  "change-came-with": { columns: string[] };
  "mostly-promotions": { share: number; borrowed: number };
  "substitution-assumed": { allowed: boolean };
  "differs-from-textbook": { textbook: number; ours: number; why: WhyDifferent[] };
  "not-on-sale": { count: number; firstRow: number };
  "rows-share-period": { count: number; firstRow: number };
  "not-held-still": { column: string; why: "cost" | "rival-price" };
  "options-unused": { names: string[] };

  // One policy's prices and customers.
  "round-number-untried": { first: number; share: number };
  "far-extrapolation": { share: number; amongSimilar: boolean };
  extrapolation: { share: number; amongSimilar: boolean };
  "isolated-price": { share: number };
  "target-rows-skipped": { count: number; firstRow: number };
  "target-features-imputed": { column: string; count: number };
  "unfamiliar-customers": { column: string; share: number };
  "uplift-across-customers": None;
  "tuned-on-these-rows": None;
  "gain-unless-tuned": None;
  "cost-changes": { logged: number; own: number };

  // The answer.
  "reference-contradicted": None;
  "impossible-estimate": { moved: boolean };
  "needs-rising-demand": { held: boolean };
  "not-converged": { gap: number; tolerance: number };
  "kernel-truncated": { share: number };
  "best-at-edge": { change: "rise" | "cut" };

  // A search, and a test's plan.
  "protected-not-used": { columns: string[] };
  "protected-used": { columns: string[] };
  "search-narrowed": { lowest: number; highest: number };
  "still-below-cost": { count: number; firstRow: number };
  "bounds-force-change": { count: number; firstRow: number };
  "products-unlisted": { count: number; firstRow: number; product: string; multiplier: number };
  "outside-bounds": { count: number; firstRow: number };
  "future-value-included": { mean: number; column?: string; hasCost: boolean; measure: Measure };
  "loyal-pay-more": { column: string };
  "sales-limit-unmet": { fall: number; most: number; limit: number };
  "other-prices-held": { column: string };
  "breakdown-unavailable": None;
  "plan-elasticity-assumed": { elasticity: number };
  "plan-out-of-reach": { offers: number };
  "plan-list-short": { listed: number; offers: number; power: number; customers?: { listed: number; needed: number } };

  // The options.
  "gamma-with-fitted-reference": { gamma: number };
  "kernel-on-demand": None;
  "lambda-unused": { method: string };
  "elasticity-unused": None;
  "no-allowance-in-kernel": { share: number };
  "sweep-assumed": { from: number; to: number; isDeclaredTest: boolean };
  "cost-unused": { measure: Measure };
}

export type FindingCode = keyof FindingValues;

export type Finding<Code extends FindingCode = FindingCode> = {
  [Each in Code]: {
    code: Each;
    severity: Severity;
    values: FindingValues[Each];
    /** The policy that it concerns, unless it concerns all. */
    policy?: string;
  };
}[Code];

/** A result's warnings may come from another release, so their codes are any text. This checks ours as it compares. */
export function hasCode(warning: { code: string }, code: FindingCode): boolean {
  return warning.code === code;
}

export function gravestFirst<Item extends { severity: Severity }>(items: Item[]): Item[] {
  return items.toSorted((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
}

/** Whether a serious finding concerns this policy. */
export function isUndermined(name: string, findings: Pick<Finding, "severity" | "policy">[]): boolean {
  return findings.some(({ severity, policy = name }) => severity === "serious" && policy === name);
}
