import { tidy } from "../../digits.js";
import type { Amounts } from "../../data/columns.js";
import type { Finding } from "../../diagnostics/findings.js";
import { CounterpriceError } from "../../errors.js";
import { normalProbability, normalQuantile } from "../../linalg/probability.js";
import { dot, sum } from "../../linalg/vector.js";
import { drawArms, type Drawn } from "../../policy/plan/assign.js";
import { worthOf } from "../../policy/plan/clusters.js";
import { dealInPairs } from "../../policy/plan/paired.js";
import { roundedLike } from "../../policy/rule/rounding.js";
import type { Limits } from "../../policy/rule/rule.js";
import { PLAN_SETTINGS, type Plan } from "../options/search.js";
import type { ColumnarPolicy } from "../request/columnar.js";
import type { PlanResult } from "../result/search.js";
import { pricesUnder, type Priceable } from "../rule-prices.js";

/** By how many times each gets the policy's change. */
export const ARMS = ["control", "test", "beyond"];

/** A policy's price for each of some customers. Only the history's own rows have a column of new prices. */
export function policyPrices(
  policy: Pick<ColumnarPolicy, "rule" | "price" | "multiplier" | "amount">,
  customers: Priceable,
  isHistory: boolean,
): Amounts {
  const { rule, price, multiplier = 1, amount = 0 } = policy;
  if (rule) return pricesUnder(rule, customers);
  if (!Array.isArray(price))
    return customers.price.map((today) => (today === null ? null : (price ?? tidy(today * multiplier + amount))));
  if (isHistory) return price;
  throw new CounterpriceError(
    "invalid-request",
    "A column of new prices says nothing about other customers. Give a multiplier, an amount or a rule, or assign the history's own rows.",
  );
}

/** The size that a plan found. */
export type Size = Pick<PlanResult, "offers" | "independentOffers" | "correlation">;

export interface Design {
  seed: number;
  /** The share that gets the change twice. */
  beyond: number;
  /** Whom to draw: this share of the list, or as many as this size needs. By default everyone. */
  take?: number | Size;
  isPaired?: boolean;
  /** Whether the control gets a column of the policy's prices too. */
  listsPolicyPrice?: boolean;
}

/** The paired draw always had this third arm. */
const PAIRED_BEYOND = 0.05;

/** Only a multiplier can have a third arm. */
export function designOf(plan: Plan, { multiplier }: { multiplier?: number }): Design {
  const { seed = PLAN_SETTINGS.seed.default, beyondShare = plan.draw === "paired" ? PAIRED_BEYOND : 0 } = plan;
  return {
    seed,
    beyond: multiplier === undefined ? 0 : beyondShare,
    take: plan.listShare,
    isPaired: plan.draw === "paired",
    listsPolicyPrice: multiplier === undefined || plan.beyondShare === 0,
  };
}

export interface Draw {
  assignment: PlanResult["assignment"];
  /** How many rows and customers could be drawn. */
  listed: { offers: number; customers: number };
  /** What all of those are worth, as a share of what the size needs. */
  enough: number;
}

/** A customer with no price, today or under the policy, is in no arm. Nor is one whom the test does not need. */
export function drawTest(customers: Priceable, wanted: Amounts, design: Design, limits?: Limits): Draw {
  const { price: usualPrice, features, customerId } = customers;
  const rows = [...usualPrice.keys()].filter((row) => usualPrice[row] !== null && (wanted[row] ?? -1) >= 0);
  const columns = [usualPrice, ...(features?.columns ?? [])];
  const everyone = drawArms(rows, columns, customerId, design);
  const { take = 1 } = design;
  const enough = typeof take === "number" ? 1 : worthOfAll(everyone, take) / neededBy(take);
  const twice = wanted.map((price, row) => price && (usualPrice[row] ? tidy(price ** 2 / usualPrice[row]) : price));
  const direction = (): number[] => usualPrice.map((today, row) => Math.sign(wanted[row]! - today!));
  const [arms, prices] = design.isPaired
    ? [dealInPairs(rows, [direction(), ...columns], customerId, design), [usualPrice, wanted, twice]]
    : [
        armsTaken(everyone, design, enough),
        [usualPrice, roundedLike(usualPrice, wanted, limits), roundedLike(usualPrice, twice)],
      ];
  const assignment = {
    seed: design.seed,
    arm: usualPrice.map((_, row) => (arms.has(row) ? ARMS[arms.get(row)!] : null)),
    usualPrice,
    price: usualPrice.map((_, row) => (arms.has(row) ? prices[arms.get(row)!][row] : null)),
    ...(design.listsPolicyPrice && { policyPrice: prices[1] }),
  };
  return { assignment, listed: { offers: rows.length, customers: everyone.length }, enough };
}

/** The arm of each row that the test takes. */
function armsTaken(everyone: Drawn[], { take = 1, beyond }: Design, enough: number): Map<number, number> {
  const taken =
    typeof take === "number"
      ? everyone.filter(({ turn }) => turn < take)
      : enough <= 1
        ? everyone
        : sharesOf(beyond).flatMap((share, arm) => firstInTurn(everyone, arm, share, take));
  return new Map(taken.flatMap(({ rows, arm }) => rows.map((row) => [row, arm])));
}

/** Each arm's share of the test. */
export function sharesOf(beyond: number): number[] {
  return [(1 - beyond) / 2, (1 - beyond) / 2, beyond];
}

function neededBy({ offers, independentOffers = offers }: Size): number {
  return independentOffers;
}

function worthOfAll(customers: Drawn[], { correlation = 0 }: Size): number {
  const sizes = Float64Array.from(customers, ({ rows }) => rows.length);
  return worthOf(sum(sizes), dot(sizes, sizes), correlation);
}

/** As many of an arm's customers as its share of the test needs. */
function firstInTurn(everyone: Drawn[], arm: number, share: number, size: Size): Drawn[] {
  const taken: Drawn[] = [];
  let [offers, squares] = [0, 0];
  for (const customer of everyone.filter((each) => each.arm === arm).sort((a, b) => a.turn - b.turn)) {
    if (worthOf(offers, squares, size.correlation ?? 0) >= tidy(share * neededBy(size))) break;
    taken.push(customer);
    offers += customer.rows.length;
    squares += customer.rows.length ** 2;
  }
  return taken;
}

/** What a list that is too short for a plan lacks, and the chance of a verdict that it leaves. */
export function* checkList(
  { listed, enough }: Draw,
  plan: Pick<PlanResult, "offers" | "customers" | "power">,
  confidence: number,
): Generator<Finding> {
  if (enough >= 1) return;
  // The effect, in standard errors, grows as the root of the size, and the bound's own distance stays.
  const [bound, spare] = [confidence, Math.min(plan.power, 0.999)].map(normalQuantile);
  const power = normalProbability(Math.max(0, bound + spare) * Math.sqrt(enough) - bound);
  const whole = plan.customers !== undefined && listed.customers < listed.offers;
  const values = {
    listed: listed.offers,
    offers: Math.ceil(tidy(listed.offers / enough)) || plan.offers,
    power: Math.min(power, plan.power),
    ...(whole && { customers: { listed: listed.customers, needed: Math.ceil(tidy(listed.customers / enough)) } }),
  };
  yield { code: "plan-list-short", severity: "caution", values };
}
