import type { Entry } from "../../../shared/api/options/entry.js";
import { fromPercent, toPercent } from "../../../shared/api/options/percent.js";
import type { Options } from "../../../shared/api/options/schema.js";
import { toOptions } from "../../../shared/api/options/settings.js";
import { OPTION_LIST } from "../../../shared/api/options/table.js";
import { describeBounds, fits, takes } from "../../../shared/api/options/values.js";
import type { NamedEntry } from "../../../shared/table/entries.js";
import { isStated, textsOf } from "./entry-fields.js";
import { badSetup, parseNumber, parseNumbers } from "./numbers.js";
import type { Setup } from "./setup.js";

/** Whatever is left empty stays out of the request, and so is fitted. */
export function optionsOf(setup: Setup): Options {
  const asked = OPTION_LIST.filter(({ name }) => name !== "changedFrom" || setup.policyKind === "check");
  // Other customers have no prices of today to be compared with.
  return toOptions({ ...statedAmong(asked, setup), compare: setup.policyKind !== "customers" });
}

/** The values of those of some entries whose controls are filled in. */
export function statedAmong(entries: NamedEntry[], setup: Setup): object {
  const stated = entries.flatMap((entry) =>
    entry.control && isStated(setup, entry)
      ? [[entry.name, read(entry, entry.control.label, textsOf(setup, entry))]]
      : [],
  );
  return Object.fromEntries(stated);
}

function read({ value }: Entry, label: string, texts: string[]): unknown {
  const given = parse(value, label, texts);
  if (fits(value, given)) return given;
  const wanted =
    value.kind === "share"
      ? `a percentage ${describeBounds(value, toPercent)}, such as ${toPercent(value.example)}`
      : value.kind === "multiplier"
        ? "a change from -90 to 900"
        : takes(value);
  throw badSetup(`${label} cannot be ${texts.join(" to ").trim()}. Type ${wanted}, or leave it empty.`);
}

function parse({ kind }: Entry["value"], label: string, [text, high]: string[]): unknown {
  switch (kind) {
    case "number":
      return parseNumber(text, label);
    case "share":
      return fromPercent(parseNumber(text, label, "%"));
    case "multiplier":
      return fromPercent(100 + parseNumber(text, label, "%"));
    case "numbers":
      return parseNumbers(text, label);
    case "range":
      return [parseNumber(text, `${label} from`), parseNumber(high, `${label} to`)];
    case "boolean":
      return text === "yes";
    case "choice":
    case "text":
    case "texts":
    case "column":
      return text;
  }
}
