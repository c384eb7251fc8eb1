// The terms on which a business sells: what a sale is worth later, and the floors and ceilings on its prices. They are
// settled here, above every estimator, which then sees only a cost.
import { amountAt, type Amounts, type HistoryColumns } from "../data/columns.js";
import { placesOf, type Places } from "../data/places.js";
import { pricesOf } from "../data/read-policy.js";
import { gravestFirst, type Finding } from "../diagnostics/findings.js";
import { CounterpriceError } from "../errors.js";
import { indicesWhere } from "../linalg/vector.js";
import { phrase } from "../phrase.js";
import type { ColumnarRequest } from "./request/columnar.js";
import { listPolicies } from "./request/policies.js";
import { warningOf } from "./result/result.js";
import type { EvaluationResult } from "./result/schema.js";
import { withBoundsOf } from "./rule-prices.js";
import { pricingUnder } from "./search/pricing.js";

/** As a share of a price: what floating point may be off by. */
const SLACK = 1e-9;
/** A pattern that chance would give less often than this is no accident. */
const BY_CHANCE = 1e-6;

/**
 * Answers a request with its terms settled: each `unitCost` is net of the future value, and each rule has the history's
 * floor and ceiling. What there is to say of those is added to the result's warnings.
 */
export async function underTerms<Result extends EvaluationResult>(
  given: ColumnarRequest,
  answer: (request: ColumnarRequest) => Promise<Result>,
): Promise<Result> {
  const { history } = given;
  checkBounds(history);
  const policies = given.policies?.map((policy) =>
    policy.rule ? { ...policy, rule: withBoundsOf(policy.rule, history) } : policy,
  );
  const request = withFutureValue({ ...given, policies });
  const findings = [...checkPolicies(request), ...checkFutureValue(request)];
  const result = await answer(request);
  return { ...result, warnings: gravestFirst([...result.warnings, ...findings.map(warningOf)]) };
}

function checkBounds(history: HistoryColumns): void {
  if ((history.floor ?? history.ceiling) === undefined) return;
  const places = placesOf(history);
  history.price.forEach((_, row) => {
    const [floor, ceiling] = [amountAt(history.floor, row) ?? 0, amountAt(history.ceiling, row) ?? Infinity];
    const refuse = (field: "floor" | "ceiling", problem: string): never => {
      const message = phrase`${problem} Correct ${{ setting: field }}, or leave it blank for no limit.`;
      throw Array.isArray(history[field])
        ? places.error("guardrails-conflict", row, field, message)
        : new CounterpriceError("guardrails-conflict", phrase`In ${{ row: places.row(row) }}, ${message}`);
    };
    if (floor < 0) refuse("floor", "the floor is below 0.");
    if (ceiling <= 0) refuse("ceiling", "the ceiling is not above 0.");
    if (floor > ceiling)
      refuse(
        Array.isArray(history.floor) ? "floor" : "ceiling",
        `the floor, ${floor}, is above the ceiling, ${ceiling}.`,
      );
  });
}

/** A future value is part of profit, so that is the measure unless another is named. */
function withFutureValue(request: ColumnarRequest): ColumnarRequest {
  const { history, options } = request;
  const { futureValue, unitCost, price, demand } = history;
  const isUsed = (row: number): boolean => price[row] !== null && demand[row] !== null && history.offers?.[row] !== 0;
  const measure = options?.measure ?? (futureValue === undefined ? undefined : "profit");
  const named = listPolicies(request);
  if (measure === "profit") {
    refuseBelowZero(unitCost, isUsed, placesOf(history));
    for (const policy of named)
      refuseBelowZero(policy.unitCost, policy.features ? () => true : isUsed, placesOf(history, policy));
  }
  if (futureValue === undefined) return request;
  const blank = Array.isArray(futureValue) ? futureValue.findIndex((value, row) => value === null && isUsed(row)) : -1;
  if (blank >= 0)
    throw placesOf(history).error(
      "missing-value",
      blank,
      "futureValue",
      "the future value is missing. Give one, or 0.",
    );
  if (Array.isArray(futureValue)) refuseHindsight(history, futureValue, isUsed);
  const others = named.find(({ features }) => features);
  if (others && Array.isArray(futureValue))
    throw new CounterpriceError(
      "invalid-request",
      phrase`The customers of the policy "${others.name}" have no future values. Give one amount for all in ${{ setting: "futureValue" }}.`,
    );
  const net = (cost: Amounts | number): Amounts | number => {
    const less = (own: number | null, row: number): number | null =>
      own === null ? null : own - (amountAt(futureValue, row) ?? 0);
    if (Array.isArray(cost)) return cost.map(less);
    return Array.isArray(futureValue) ? futureValue.map((_, row) => less(cost, row)) : cost - futureValue;
  };
  return {
    ...request,
    history: { ...history, unitCost: net(unitCost ?? 0), real: { unitCost } },
    policies: request.policies?.map((policy) =>
      policy.unitCost === undefined ? policy : { ...policy, unitCost: net(policy.unitCost) },
    ),
    options: { ...options, measure },
  };
}

/** What a customer went on to spend is 0 for everyone who refused, and so says nothing of what winning them was worth. */
function refuseHindsight(history: HistoryColumns, values: Amounts, isUsed: (row: number) => boolean): void {
  const refused = indicesWhere(values.length, (row) => isUsed(row) && !history.demand[row]);
  const valued = indicesWhere(values.length, (row) => isUsed(row) && values[row] !== 0);
  const share = valued.length / values.length;
  if (refused.some((row) => values[row] !== 0) || (1 - share) ** refused.length > BY_CHANCE) return;
  const problem =
    "the future value is 0 in every row that did not sell. Give what each customer would be worth if they bought, as it was known before the offer.";
  throw placesOf(history).error("invalid-value", refused[0], "futureValue", problem);
}

function refuseBelowZero(costs: Amounts | number | undefined, isUsed: (row: number) => boolean, places: Places): void {
  const row = [costs ?? 0].flat().findIndex((cost, at) => (cost ?? 0) < 0 && (!Array.isArray(costs) || isUsed(at)));
  if (row < 0) return;
  const problem = "the cost is below 0. Profit needs a cost of 0 or more for every row.";
  throw places.error("invalid-cost", row, "unitCost", problem);
}

function* checkFutureValue({ history, options }: ColumnarRequest): Generator<Finding> {
  const { futureValue, real } = history;
  if (futureValue === undefined) return;
  const measure = options!.measure!;
  const known = [futureValue].flat().filter((value) => value !== null);
  const values = {
    mean: known.reduce((total, value) => total + value, 0) / known.length,
    ...(Array.isArray(futureValue) && { column: placesOf(history).column("futureValue") }),
    hasCost: real!.unitCost !== undefined,
    measure,
  };
  yield { code: "future-value-included", severity: measure === "profit" ? "note" : "caution", values };
}

/** A rule obeys the floor and the ceiling. Other policies are evaluated as they were given, with a caution. */
function* checkPolicies(request: ColumnarRequest): Generator<Finding> {
  const { history } = request;
  for (const policy of listPolicies({ ...request, policies: request.policies?.map(withRuleNamed) })) {
    const { name, rule, features } = policy;
    if (rule) yield* pricingUnder(rule, history).findings.map((finding) => ({ ...finding, policy: name }));
    if (rule || features || (history.floor ?? history.ceiling) === undefined) continue;
    const prices = pricesOf(policy, history);
    const outside = indicesWhere(prices.length, (row) => {
      const [floor, ceiling] = [amountAt(history.floor, row) ?? 0, amountAt(history.ceiling, row) ?? Infinity];
      return prices[row] !== null && (prices[row] < floor * (1 - SLACK) || prices[row] > ceiling * (1 + SLACK));
    });
    if (outside.length === 0) continue;
    const values = { count: outside.length, firstRow: placesOf(history).row(outside[0]) };
    yield { code: "outside-bounds", severity: "caution", values, policy: name };
  }
}

export function withRuleNamed<Policy extends { name?: string; rule?: unknown }>(policy: Policy): Policy {
  return policy.rule ? { ...policy, name: policy.name ?? "rule" } : policy;
}
