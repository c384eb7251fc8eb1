import { type Command, Option } from "commander";
import type { FlagGroup, Value } from "../../shared/api/options/entry.js";
import { toPercent } from "../../shared/api/options/percent.js";
import { ENTRIES, TASK_ENTRIES, type NamedEntry } from "../../shared/table/entries.js";
import { flagFor } from "./dialect.js";
import { collect, collectNumbers, parseNumber, parseNumberOrName, parseRange, parseShare } from "./values.js";

/** Adds a flag for each role, option and read setting of one group. Commander gives its value the entry's name. */
export function addEntryFlags(command: Command, group: FlagGroup): Command {
  for (const entry of [...ENTRIES, ...TASK_ENTRIES].filter(({ flag }) => flag === group))
    command.addOption(flagOf(entry));
  return command;
}

function flagOf(entry: NamedEntry): Option {
  const { value } = entry;
  const flag = (argument: string): Option => new Option(`${flagFor(entry.name)} ${argument}`.trim(), helpOf(entry));
  switch (value.kind) {
    case "choice":
      return flag("<name>").choices(Object.keys(value.choices));
    case "number":
      return flag("<number>").argParser(parseNumber);
    case "share":
      return flag("<share>").argParser(parseShare);
    case "multiplier":
      return flag("<multiplier>");
    case "numbers":
      return flag("<list>").argParser(collectNumbers);
    case "range":
      return flag("<low,high>").argParser(parseRange);
    case "boolean":
      return flag("");
    case "text":
      return flag("<text>");
    case "texts":
      return flag("<values>").argParser(collect);
    case "column":
      if (value.several) return flag("<a,b>").argParser(collect);
      return value.orAmount ? flag("<column|amount>").argParser(parseNumberOrName) : flag("<column>");
  }
}

/** Help is written without the capital and the full stop of a sentence. */
function helpOf({ description, value, default: initial, required }: NamedEntry): string {
  const remark = required ? " (required)" : initial ? ` (default: ${written(value, initial)})` : "";
  return description[0].toLowerCase() + description.slice(1, -1) + remark;
}

function written({ kind }: Value, initial: string | number | boolean): string {
  return kind === "share" ? `${initial} or ${toPercent(Number(initial))}%` : String(initial);
}
