import type { JSX } from "preact";
import { TextField } from "../controls/fields.js";
import type { Pane } from "../pane.js";
import { bind } from "./bind.js";

/** Asks for the cost that profit lacks, or says that the cost column goes unused. */
export function CostFields({ pane }: { pane: Pane }): JSX.Element | null {
  const { measure, cost } = pane.state.setup;
  if (measure === "profit") {
    if (cost) return null;
    return (
      <TextField
        label="Cost of one sale"
        hint="Or choose a column under More about the data."
        {...bind(pane, "costAmount")}
      />
    );
  }
  if (!cost) return null;
  return <p class="hint">Only profit subtracts the cost in "{cost}".</p>;
}
