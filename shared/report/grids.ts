import type { Measures } from "../api/result/breakdown.js";
import type { EvaluationResult, PolicyResult, Warning } from "../api/result/schema.js";
import { rowNameOf } from "../messages/sentences.js";
import type { Reading } from "../table/index.js";
import { allWarnings } from "./notices.js";

/** Plain rows for other programs, the header first. Null is an empty cell. */
export type Grid = (string | number | boolean | null)[][];

type SummaryColumn = (policy: PolicyResult, result: EvaluationResult) => Grid[number][number] | undefined;

/** Programs read these columns by name and by position: add new ones at the end. */
const SUMMARY_COLUMNS: Record<string, SummaryColumn> = {
  policy: (policy) => policy.name,
  measure: (_, result) => result.options.measure,
  price_change: (policy) => policy.priceChange,
  current: (_, result) => result.current.estimate,
  estimate: (policy) => policy.estimate,
  lower_bound: (policy) => policy.lowerBound,
  upper_bound: (policy) => policy.upperBound,
  uplift: (policy) => policy.uplift?.estimate,
  uplift_lower_bound: (policy) => policy.uplift?.lowerBound,
  uplift_upper_bound: (policy) => policy.uplift?.upperBound,
  relative_uplift: (policy) => policy.uplift?.relativeEstimate,
  relative_uplift_lower_bound: (policy) => policy.uplift?.relativeLowerBound,
  relative_uplift_upper_bound: (policy) => policy.uplift?.relativeUpperBound,
  rank: ({ name }, { comparison }) => (comparison?.ranking.indexOf(name) ?? -1) + 1 || null,
  recommended: ({ name }, { comparison, search }) =>
    search?.recommended ?? (comparison && comparison.recommended === name),
  confidence: (_, result) => result.options.confidence,
  bound: (_, result) => result.assumptions.bound,
  rows_used: (_, result) => result.rows.used,
  effective_sample_size: (policy) => policy.diagnostics.effectiveSampleSize,
  outside_price_share: (policy) => policy.diagnostics.outsidePriceShare,
  converged: (policy) => policy.converged && policy.uplift?.converged !== false,
  summary: (policy) => policy.summary,
  serious_warnings: (policy, result) => messages(policy, result, (severity) => severity === "serious"),
  other_warnings: (policy, result) => messages(policy, result, (severity) => severity !== "serious"),
  hidden_share_that_flips: ({ name }, { sensitivity }) => (sensitivity?.policy === name ? sensitivity.flipShare : null),
  sensitivity: ({ name }, { sensitivity }) => (sensitivity?.policy === name ? sensitivity.summary : null),
  per: (_, { options }) => rowNameOf(options),
  offers_used: (_, { rows }) => rows.offers,
  customers: (_, { rows }) => rows.customers,
  rule: (_, { search }) => search?.summary,
  test_offers: (_, { plan }) => plan?.offers,
  test_cost: (_, { plan }) => plan?.cost,
  estimate_moved: ({ audit }) => audit?.moved.estimate,
  uplift_moved: ({ audit }) => audit?.moved.uplift,
  ...Object.fromEntries((["sales", "revenue", "profit"] as const).flatMap(moneyColumns)),
  history_volume: (_, { volume }) => volume?.history,
  yearly_volume: (_, { volume }) => volume?.yearly,
  changes_earned: (_, { panel }) => panel?.change?.estimate,
  changes_earned_lower_bound: (_, { panel }) => panel?.change?.lowerBound,
  changes_earned_upper_bound: (_, { panel }) => panel?.change?.upperBound,
};

/** Like the other amounts, these are per row or offer. A volume turns them into totals. */
function moneyColumns(name: keyof Measures): [string, SummaryColumn][] {
  return [
    [`${name}_current`, ({ measures }) => measures?.[name]?.current],
    [`${name}_uplift`, ({ measures }) => measures?.[name]?.uplift.estimate],
    [`${name}_uplift_lower_bound`, ({ measures }) => measures?.[name]?.uplift.lowerBound],
  ];
}

export const SUMMARY_HEADER = Object.keys(SUMMARY_COLUMNS);

/** One row per policy, in the order given, always under `SUMMARY_HEADER`. Its warnings travel with each row. */
export function summaryGrid(evaluated: EvaluationResult, reading?: Reading): Grid {
  const result = { ...evaluated, warnings: allWarnings(evaluated, reading) };
  const columns = Object.values(SUMMARY_COLUMNS);
  return [SUMMARY_HEADER, ...result.policies.map((policy) => columns.map((read) => read(policy, result) ?? null))];
}

export interface Column {
  name: string;
  values: (number | null)[];
}

/** The header, then rows down to the end of the longest column. */
export function* rowsOf(columns: Column[]): Generator<Grid[number]> {
  yield columns.map(({ name }) => name);
  const height = Math.max(0, ...columns.map(({ values }) => values.length));
  for (let row = 0; row < height; row++) yield columns.map(({ values }) => values[row] ?? null);
}

export function weightName(policy: string): string {
  return `weight: ${policy}`;
}

/** One row per history row: its number in the source, each policy's weight and bound weight, and any `more` columns. */
export function weightsRows(
  { policies }: EvaluationResult,
  rowNumbers?: number[],
  more: Column[] = [],
): Generator<Grid[number]> {
  return rowsOf([
    { name: "row", values: policies[0].weights.map((_, row) => rowNumbers?.[row] ?? row + 1) },
    ...policies.flatMap(({ name, weights, boundWeights }) => [
      { name: weightName(name), values: weights },
      { name: `bound ${weightName(name)}`, values: boundWeights },
    ]),
    ...more,
  ]);
}

export function weightsGrid(result: EvaluationResult, rowNumbers?: number[]): Grid {
  return [...weightsRows(result, rowNumbers)];
}

function messages(
  { name }: PolicyResult,
  { warnings }: EvaluationResult,
  isWanted: (severity: Warning["severity"]) => boolean,
): string {
  return warnings
    .filter((warning) => isWanted(warning.severity) && (warning.policy ?? name) === name)
    .map((warning) => warning.message)
    .join(" ");
}
