import { CounterpriceError } from "../errors.js";
import { phrase } from "../phrase.js";
import type { Rule } from "../policy/rule/rule.js";
import { listed } from "../wording.js";
import { parseRule } from "./rule-prices.js";

interface Searched {
  search?: { rule?: unknown };
}

export function ruleFileText(rule: Rule): string {
  return `${JSON.stringify(rule, null, 2)}\n`;
}

/** The rule's text in pieces of at most about `most` characters, which may be joined with any white space. */
export function ruleTextPieces(rule: Rule, most: number): string[] {
  const whole = JSON.stringify(rule);
  if (whole.length <= most) return [whole];
  const pieces = [""];
  for (const line of JSON.stringify(rule, null, 1).split(/\n */)) {
    if (pieces.at(-1)!.length + line.length > most) pieces.push("");
    pieces[pieces.length - 1] += line;
  }
  return pieces;
}

/** The rules in a file, unchecked: a rule itself, a search's result, or a batch run's, which has one for each segment. */
export function rulesIn(content: unknown): Map<string, unknown> {
  const { search, segments } = Object(content) as Searched & { segments?: { name?: string; result?: Searched }[] };
  const found = (Array.isArray(segments) ? segments : []).flatMap((segment): [string, unknown][] =>
    segment?.result?.search ? [[String(segment.name), segment.result.search.rule]] : [],
  );
  return new Map(found.length > 0 ? found : [["", search?.rule ?? content]]);
}

/** The one rule in a file, or that of the named segment. */
export function ruleIn(content: unknown, segment?: string): Rule {
  const rules = rulesIn(content);
  const names = [...rules.keys()];
  const chosen = segment ?? (names.length === 1 ? names[0] : undefined);
  if (chosen !== undefined && rules.has(chosen)) return parseRule(rules.get(chosen));
  const setting = { setting: "segment" };
  const choices = listed(names.map((name) => `"${name}"`));
  throw new CounterpriceError(
    "invalid-rule",
    names[0] === ""
      ? phrase`The file is not the result of a batch search, so it has no segments. Leave out ${setting}.`
      : phrase`The file has a rule for each of the segments ${choices}. Name one of them in ${setting}.`,
  );
}
