import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { OPTIONS } from "../../../shared/api/options/table.js";
import { SelectField, type Option } from "../controls/fields.js";
import { changeColumns } from "../data/history.js";
import type { History } from "../data/read-data.js";
import type { Pane } from "../pane.js";
import { reshaped, shapeOf, type Shape } from "../setup/shape.js";
import { EntryControls } from "./entry-controls.js";
import { OutcomeFields } from "./outcome-fields.js";

export const SHAPES: Option<Shape>[] = [
  ["single", "One offer, bought or not"],
  ["offers", "Several offers, and how many sold"],
  ["count", "Several offers with one outcome (a pivot)"],
  ["quantity", "A quantity sold"],
];

/** The one further thing that each shape asks for. */
const ASKS: Record<Shape, string | undefined> = {
  single: undefined,
  offers: "offers",
  count: "count",
  quantity: "rowName",
};

/** What a row is, and what its demand means. */
export function ShapeFields({ pane, history }: { pane: Pane; history: History }): JSX.Element {
  const { setup } = pane.state;
  // A counted shape is in the set-up only once it has its column.
  const [waiting, setWaiting] = useState<{ shape: Shape; demand: string }>();
  const stated = shapeOf(setup);
  const shape = stated === "single" && waiting?.demand === setup.demand ? waiting.shape : stated;
  const choose = (chosen: Shape): void => {
    setWaiting(chosen === "quantity" ? undefined : { shape: chosen, demand: setup.demand });
    changeColumns(
      pane,
      reshaped(setup, chosen, history.proposal.leftOut.find(({ code }) => code === "count")?.name),
      "situation",
    );
  };
  return (
    <>
      <SelectField label={OPTIONS.outcome.control.label} options={SHAPES} value={shape} onChange={choose} />
      <EntryControls pane={pane} place="shape" only={({ name }) => name === ASKS[shape]} />
      {(shape === "single" || shape === "count") && <OutcomeFields pane={pane} history={history} />}
    </>
  );
}
