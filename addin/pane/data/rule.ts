import { ruleIn, rulesIn } from "../../../shared/api/rule-file.js";
import { parseJson } from "../../../shared/batch/json.js";
import type { Pane } from "../pane.js";

/** Takes a file that a search wrote, in the pane, the command or a batch run, as the saved rule. */
export function takeRule(pane: Pane, file: File): Promise<void> {
  return pane.perform("Reading the rule", async () => {
    const content = parseJson(new Uint8Array(await file.arrayBuffer()), "The rule's file");
    const choices = [...rulesIn(content).keys()];
    const text = "The file has a rule for each segment. Which one do you want?";
    const segment = choices.length > 1 ? String(await pane.choose({ text, choices })) : undefined;
    pane.changeSetup({ rule: ruleIn(content, segment) });
  });
}
