import { statedIn } from "../../shared/api/options/entry.js";
import { GUARDRAILS, PLAN_SETTINGS, toPlan } from "../../shared/api/options/search.js";
import { fits, takes } from "../../shared/api/options/values.js";
import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import { ruleIn } from "../../shared/api/rule-file.js";
import { CounterpriceError } from "../../shared/errors.js";
import type { Rule } from "../../shared/policy/rule/rule.js";
import { TASK_ENTRIES } from "../../shared/table/entries.js";
import { parseMultiplier } from "../../shared/table/index.js";
import { readJson } from "../files.js";
import { flagFor } from "./dialect.js";
import type { TableFlags } from "./table-flags.js";

export async function readRule(path: string, segment?: string): Promise<Rule> {
  return ruleIn(await readJson(path), segment);
}

/** The request's `search` or `plan`, if the command is one of those. */
export function taskOf(flags: TableFlags): Pick<EvaluationRequest, "search" | "plan"> {
  const stated: Record<string, unknown> = { ...flags };
  for (const { name, value } of TASK_ENTRIES.filter((entry) => stated[entry.name] !== undefined)) {
    if (value.kind === "multiplier") stated[name] = parseMultiplier(String(stated[name]));
    if (!fits(value, stated[name]))
      throw new CounterpriceError("invalid-option", `Change ${flagFor(name)}. It takes ${takes(value)}.`);
  }
  if (flags.task === "search") return { search: statedIn(GUARDRAILS, stated) };
  return flags.task === "plan" ? { plan: toPlan(statedIn(PLAN_SETTINGS, stated)) } : {};
}
