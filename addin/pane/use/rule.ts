import { ruleFileText } from "../../../shared/api/rule-file.js";
import { withEvidence } from "../../../shared/policy/rule/forecast.js";
import { versioned, type Rule } from "../../../shared/policy/rule/rule.js";
import { describeArea } from "../../excel/area.js";
import { writeRuleSheet } from "../../excel/rule-sheet.js";
import type { Pane } from "../pane.js";
import type { Outcome } from "../run/outcome.js";
import { saveFile } from "./save-file.js";

/** The rule that a run leaves the user with: the one that a search found, or the change that a comparison recommends. */
export function ruleOf({ result, record }: Outcome): Rule | undefined {
  if (result.search) return result.search.rule;
  const best = result.policies.find(({ name }) => name === result.comparison?.recommended);
  const { rule, multiplier } = record.policies?.find(({ name }) => name === best?.name) ?? {};
  if (!best) return undefined;
  const proven = (found: Rule): Rule =>
    withEvidence(found, { recommended: true, summary: best.summary }, result.options.measure, best.uplift!);
  if (rule) return proven(rule);
  if (multiplier === undefined) return undefined;
  const columns = record.context.reading?.columns ?? [];
  const price = (columns.find(({ role }) => role === "current-price") ?? columns.find(({ role }) => role === "price"))
    ?.name;
  const limits = { lowest: multiplier, highest: multiplier };
  return proven(versioned({ groups: [], otherwise: multiplier, limits, columns: { price } }));
}

/** Stores a rule with the workbook's set-up, and on a sheet for formulas. */
export function saveRule(pane: Pane, rule: Rule): Promise<void> {
  return pane.perform("Saving the rule", async ({ signal }) => {
    const cell = await writeRuleSheet(rule, signal);
    pane.remember({ rule });
    pane.update({
      ending: {
        done: `The rule's text is in ${describeArea(cell)}, for PRICING.APPLY. The pane has it too, as "A saved rule".`,
      },
    });
  });
}

export function downloadRule(rule: Rule): void {
  saveFile("pricing-rule.json", ruleFileText(rule));
}
