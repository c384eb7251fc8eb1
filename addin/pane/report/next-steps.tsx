import type { JSX } from "preact";
import { flatMultiplier } from "../../../shared/policy/rule/rule.js";
import { looksLikeTest, policyToTest } from "../../../shared/report/advice.js";
import { Button } from "../controls/button.js";
import { Fold } from "../controls/fold.js";
import { changeSituation } from "../data/history.js";
import type { Pane } from "../pane.js";
import type { Outcome } from "../run/outcome.js";
import { run } from "../run/run.js";
import { EntryControls } from "../sections/entry-controls.js";
import type { Tested } from "../setup/tasks.js";
import { priceHistory, priceOthers } from "../use/prices.js";
import { downloadRule, ruleOf, saveRule } from "../use/rule.js";
import { writeTest } from "../use/test-sheet.js";

/** What is still open, or else what is recommended, which a test would confirm. */
function testedAfter(outcome: Outcome): Tested | undefined {
  const { result, record } = outcome;
  if (result.plan) return record.tested;
  // A plan draws customers. Over time, the test is to change some stores and check afterwards.
  if (result.test || result.panel) return undefined;
  const name =
    policyToTest(result) ?? (result.search?.recommended ? result.policies[0].name : result.comparison?.recommended);
  if (!name) return undefined;
  if (!result.search) return { name };
  const { rule } = result.search;
  const multiplier = flatMultiplier(rule);
  return multiplier === undefined ? { name, rule } : { name, multiplier };
}

/** What to do with an answer: use its prices, or test them. The likeliest step is the primary button. */
export function NextSteps({ pane, outcome }: { pane: Pane; outcome: Outcome }): JSX.Element | null {
  const { search, plan } = outcome.result;
  // Whoever set out to plan a test has its settings and its button in the set-up.
  const tested = pane.state.setup.situation === "plan" ? undefined : testedAfter(outcome);
  const [rule, disabled] = [ruleOf(outcome), pane.state.task !== undefined];
  const mayBeTest = !plan && looksLikeTest(outcome.result);
  if (outcome.record.isCheck || (!tested && !rule && !plan && !mayBeTest)) return null;
  const compareArms = (): void => {
    changeSituation(pane, "test");
    pane.changeSetup({ pricesSetBy: "test" });
    void run(pane);
  };
  const isProven = rule?.evidence?.recommended === true;
  const button = (label: string, onClick: () => void, look?: "primary" | "link"): JSX.Element => (
    <Button {...{ look, disabled, onClick }}>{label}</Button>
  );
  return (
    <div class="stack next-steps" role="group" aria-label="Next steps">
      <div class="row">
        {mayBeTest && button("It was a random test: compare its prices", compareArms, "primary")}
        {plan && button("Draw the test from a list", () => writeTest(pane, outcome), "primary")}
        {rule && isProven && button("Price a list", () => priceOthers(pane, rule), "primary")}
        {tested &&
          button(
            plan ? "Plan again" : "Plan a test",
            () => run(pane, tested),
            plan || isProven ? undefined : "primary",
          )}
      </div>
      {rule && (
        <div class="row links">
          {!isProven && button("Price a list", () => priceOthers(pane, rule), "link")}
          {pane.inExcel &&
            search &&
            button(
              isProven ? "Write the prices" : "Write the unproven prices",
              () => priceHistory(pane, outcome),
              "link",
            )}
          {pane.inExcel && button("Save the rule", () => saveRule(pane, rule), "link")}
          {button("Download the rule", () => downloadRule(rule), "link")}
        </div>
      )}
      {tested && (plan || !isProven) && (
        <Fold title="Test settings">
          <EntryControls pane={pane} place="plan" />
        </Fold>
      )}
    </div>
  );
}
