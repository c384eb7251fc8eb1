import type { Comparison, PolicyResult } from "./schema.js";

type Ranked = { policies: PolicyResult[]; comparison?: Comparison };

/** The policies in reading order: as ranked in a comparison, otherwise as given. */
export function orderedPolicies({ policies, comparison }: Ranked): PolicyResult[] {
  if (!comparison) return policies;
  const place = (policy: PolicyResult): number => comparison.ranking.indexOf(policy.name) + 1 || policies.length + 1;
  return policies.toSorted((first, second) => place(first) - place(second));
}

/** The policy that the answer is about. A warning can keep the first in the ranking from being recommended. */
export function leadingPolicy(result: Ranked): PolicyResult {
  const isOpen = ({ uplift }: PolicyResult): boolean => uplift !== undefined && uplift.upperBound > 0;
  const { recommended, flipPolicy } = result.comparison ?? {};
  return (
    result.policies.find(({ name }) => name === (recommended ?? flipPolicy)) ??
    orderedPolicies(result).find(isOpen) ??
    orderedPolicies(result)[0]
  );
}
