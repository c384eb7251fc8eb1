import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import { prepareToEvaluate } from "../engine/index.js";
import { AccountBar } from "./account/account-bar.js";
import { Button } from "./controls/button.js";
import { Message } from "./controls/message.js";
import { Step } from "./controls/step.js";
import type { Pane } from "./pane.js";
import { ResultSection } from "./report/result-section.js";
import { run } from "./run/run.js";
import { AdvancedSection } from "./sections/advanced-section.js";
import { DataSection } from "./sections/data-section.js";
import { PolicySection } from "./sections/policy-section.js";
import { RunBar } from "./sections/run-bar.js";
import { SavedRule } from "./sections/saved-rule.js";
import { DataLink, SettingsPage } from "./sections/settings-page.js";
import { Welcome } from "./sections/welcome.js";
import { priceChosen } from "./use/prices.js";

export function App({ pane }: { pane: Pane }): JSX.Element {
  // The views read the pane itself. They draw again whenever this component does.
  const [state, setState] = useState(pane.state);
  const [showsSettings, setShowsSettings] = useState(false);
  const header = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    pane.onChange = () => setState(pane.state);
  }, [pane]);

  const isList = state.setup.situation === "list";
  const history = isList ? undefined : state.history;
  const isSettingUp = history !== undefined && state.task === undefined && !showsSettings;
  useEffect(() => {
    if (isSettingUp) prepareToEvaluate();
  }, [isSettingUp]);

  function closeSettings(): void {
    setShowsSettings(false);
    header.current?.querySelector("button")?.focus();
  }

  function submit(event: Event): void {
    event.preventDefault();
    void (isList ? priceChosen(pane) : run(pane));
  }

  return (
    <>
      <header ref={header} class={pane.inExcel ? "in-excel" : undefined}>
        <img src="assets/icon.svg" alt="" width={26} height={26} />
        <h1>Counterprice</h1>
        <Button look="subtle" icon="settings" onClick={() => setShowsSettings(true)}>
          Settings
        </Button>
      </header>
      <main>
        {showsSettings && <SettingsPage onClose={closeSettings} />}
        <div class="workspace" hidden={showsSettings}>
          <form class="setup" aria-label="Set-up" onSubmit={submit}>
            <div class="steps stack">
              <AccountBar pane={pane} inSettings={showsSettings} />
              {state.warning && (
                <Message tone="warning" live>
                  {state.warning}
                </Message>
              )}
              <DataSection pane={pane} />
              {history && <PolicySection pane={pane} history={history} />}
              {history && <AdvancedSection pane={pane} />}
              {isList && (
                <Step number={2} title="The rule">
                  <SavedRule pane={pane} />
                </Step>
              )}
              {!state.history && <DataLink />}
            </div>
            <RunBar pane={pane} />
          </form>
          {state.outcome ? <ResultSection pane={pane} outcome={state.outcome} /> : <Welcome pane={pane} />}
        </div>
      </main>
    </>
  );
}
