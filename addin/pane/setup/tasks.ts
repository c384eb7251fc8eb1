import { GUARDRAIL_LIST, PLAN_LIST, toPlan, type Search } from "../../../shared/api/options/search.js";
import { listPolicies } from "../../../shared/api/request/policies.js";
import type { EvaluationRequest, Policy } from "../../../shared/api/request/schema.js";
import { badSetup } from "./numbers.js";
import { statedAmong } from "./options.js";
import type { Setup } from "./setup.js";

/** What a test is planned for: one of the set-up's policies by its name, or a rule that a search found. */
export type Tested = Pick<Policy, "name" | "rule" | "multiplier" | "amount">;

export function searchOf(setup: Setup): Search {
  return statedAmong(GUARDRAIL_LIST, setup);
}

/** The one change that a test is to be planned for, when the user starts from that wish. */
export function onlyPolicy(request: EvaluationRequest): Tested {
  const [{ name }, ...others] = listPolicies(request);
  if (others.length > 0) throw badSetup("A test is planned for one change at a time. Give just one.");
  return { name };
}

/** The same history and options, asked about a test. */
export function asPlan(request: EvaluationRequest, tested: Tested, setup: Setup): EvaluationRequest {
  const isGiven = tested.rule !== undefined || tested.multiplier !== undefined;
  const policy = isGiven ? tested : listPolicies(request).find(({ name }) => name === tested.name);
  if (!policy) throw badSetup(`"${tested.name}" is no longer among the prices to try. Choose Run first.`);
  const options = { ...request.options, compare: false };
  return { history: request.history, policies: [policy], plan: toPlan(statedAmong(PLAN_LIST, setup)), options };
}
