import type { JSX } from "preact";
import { ruleText } from "../../../shared/messages/search.js";
import { Button } from "../controls/button.js";
import { FileButton } from "../controls/file-button.js";
import { takeRule } from "../data/rule.js";
import { ruleOnHand } from "../data/samples.js";
import { local } from "../locale.js";
import type { Pane } from "../pane.js";
import { namesIn } from "../run/outcome.js";
import { priceOthers } from "../use/prices.js";

/** The rule that was saved or read from a file. */
export function SavedRule({ pane }: { pane: Pane }): JSX.Element {
  const rule = ruleOnHand(pane.state);
  const isListChosen = pane.state.setup.situation === "list" && pane.state.history !== undefined;
  const disabled = pane.state.task !== undefined;
  return (
    <>
      {rule && (
        <p>
          {rule.evidence?.recommended === false && <strong>Unproven. </strong>}
          {local(ruleText(rule), namesIn(rule))}
        </p>
      )}
      <div class="row">
        <FileButton disabled={disabled} onFile={(file) => takeRule(pane, file)}>
          Choose a rule file
        </FileButton>
        {rule && !isListChosen && (
          <Button disabled={disabled} onClick={() => priceOthers(pane, rule)}>
            Price a list with it
          </Button>
        )}
      </div>
    </>
  );
}
