import { ruleIn } from "../../../shared/api/rule-file.js";
import type { Rule } from "../../../shared/policy/rule/rule.js";
import { isRecord, parseJson } from "../../engine/index.js";
import { badArgument, toValue } from "./arguments.js";

/** A rule file that was pasted into a sheet takes a cell for each line. */
export function readRule(cells: unknown[][], name = "rule"): Rule {
  const parts = cells.flat().map(toValue);
  const content = parseJson(parts.filter((part) => typeof part === "string").join("\n"));
  if (isRecord(content)) return ruleIn(content);
  throw badArgument(
    `${name} is not the text of a rule. Give the cell that "Save the rule" wrote, or paste in a rule file.`,
  );
}
