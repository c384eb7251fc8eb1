import type { Pane } from "../pane.js";
import type { Setup } from "../setup/setup.js";

/** The props that tie a control to one field of the set-up. */
export function bind<Key extends keyof Setup>(
  pane: Pane,
  key: Key,
): { value: Setup[Key]; onChange: (value: Setup[Key]) => void } {
  return { value: pane.state.setup[key], onChange: (value) => pane.changeSetup({ [key]: value }) };
}
