import { tidy } from "../../digits.js";
import { CounterpriceError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import type { Policy, Sweep } from "./schema.js";

export type NamedPolicy = Policy & { name: string };
type Change = Pick<Policy, "name" | "multiplier" | "amount" | "price">;

function signed(value: number): string {
  return `${value < 0 ? "down" : "up"} ${Number(Math.abs(value).toPrecision(10))}`;
}

function defaultName({ multiplier, amount, price }: Change, index: number): string {
  if (typeof price === "number") return `price ${price}`;
  if (multiplier === 1 || amount === 0) return "no change";
  if (multiplier !== undefined) return `${signed(100 * (multiplier - 1))}%`;
  return amount === undefined ? `policy ${index + 1}` : signed(amount);
}

function sweepPolicies({ step, ...ends }: Sweep): Change[] {
  const [from, to] = [ends.from, ends.to].sort((a, b) => a - b);
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  checkPolicyCount(count);
  return Array.from({ length: count }, (_, i) => ({ multiplier: tidy(from + i * step) }));
}

/** How many prices a policy lists. */
export function listedPrices({ price }: Pick<Policy, "price">): number {
  return Array.isArray(price) ? price.length : 0;
}

export function checkPolicyCount(count: number): void {
  if (count <= LIMITS.policies) return;
  throw new CounterpriceError(
    "limit-exceeded",
    `There are ${count} policies, and the limit is ${LIMITS.policies}. Use fewer, or a sweep with a larger step.`,
  );
}

/** The request's policies, then its sweep's, each with a name of its own. A repeated name gets a number. */
export function listPolicies<Given extends Change>({
  policies = [],
  sweep,
}: {
  policies?: Given[];
  sweep?: Sweep;
}): (Given & { name: string })[] {
  const all = [...policies, ...(sweep ? (sweepPolicies(sweep) as Given[]) : [])];
  checkPolicyCount(all.length);
  const taken = new Set<string>();
  return all.map((policy, index) => {
    const wanted = policy.name || defaultName(policy, index);
    let name = wanted;
    for (let copy = 2; taken.has(name); copy++) name = `${wanted} (${copy})`;
    taken.add(name);
    return { ...policy, name };
  });
}
