import { CounterpriceError, toErrorBody } from "../../shared/errors.js";
import { spelt } from "../../shared/phrase.js";
import { ReadError, type ReadSettings } from "../../shared/table/index.js";
import { READ_SETTING_LIST } from "../../shared/table/read-settings.js";
import type { Area } from "../excel/area.js";
import { PANE_DIALECT } from "./dialect.js";
import { local } from "./locale.js";

/** What went wrong, in the pane's own words. */
export interface Problem {
  message: string;
  /** The cell at fault. */
  cell?: Area;
  remedies?: Remedy[];
}

/** A value of a read setting, or a column's role, that would settle a problem. */
export interface Remedy {
  label: string;
  reading?: ReadSettings;
  roles?: { count: string };
}

export function explain(error: unknown): Problem {
  // The user sees no detail of a fault in Counterprice itself, so whoever reports it needs the console.
  if (!(error instanceof CounterpriceError)) console.error(error);
  const { code, message } = spelt(toErrorBody(error).error, PANE_DIALECT);
  // A message about a box says just what to type there.
  return { message: code === "bad-setup" ? message : local(message), remedies: remediesFor(error) };
}

export function remediesFor(error: unknown): Problem["remedies"] {
  if (!(error instanceof ReadError)) return undefined;
  const { setting, choices = [] } = error;
  if (setting === "saleValue")
    return choices.map((saleValue) => ({ label: `"${saleValue}" is a sale`, reading: { saleValue } }));
  if (setting === "count") return choices.map((count) => ({ label: `"${count}" is the count`, roles: { count } }));
  const entry = READ_SETTING_LIST.find(({ name }) => name === setting);
  if (entry?.value.kind !== "choice") return undefined;
  return Object.entries(entry.value.choices)
    .filter(([value]) => choices.length === 0 || choices.includes(value))
    .map(([value, label]) => ({ label, reading: { [entry.name]: value } }));
}
