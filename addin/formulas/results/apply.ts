import type { Warning } from "../../../shared/api/result/schema.js";
import { columnsNeeded, needsCost } from "../../../shared/policy/rule/rule.js";
import { NEW_PRICE, UNPROVEN_PRICE } from "../../../shared/report/price-grids.js";
import { type PricedList, priceList } from "../../../shared/report/priced-list.js";
import type { SpilledCell } from "../formula.js";
import { type Arguments, badArgument, tidyArguments } from "../input/arguments.js";
import { readColumns } from "../input/question.js";
import { readRule } from "../input/rule.js";
import { readSettings } from "../input/settings.js";
import { asAccepted, UNPROVEN, withholdIfUndermined } from "../warnings.js";
import { besideRows, checkSpill } from "./spill.js";

/** A saved rule's price for each row. The rule says all that is needed, so nothing is solved or sent. */
export function pricesOf(ruleCells: unknown[][], args: Arguments, addresses: (string | null)[]): SpilledCell[][] {
  const rule = readRule(ruleCells);
  const given = tidyArguments(args, addresses);
  const settings = readSettings(given.settings);
  const { table, firstRow, columnsOf, cost } = readColumns(given, [], settings);
  const rows = { firstRow, headerRow: table.headerRow, rowNumbers: table.rowNumbers };
  checkSpill(rows, "prices");
  if (columnsNeeded({ ...rule, columns: {} }).length > 0 && table.headerRow === null)
    throw badArgument("The rule finds its columns by name. Select each range with its header.");
  if (needsCost(rule.limits) && (cost ?? rule.columns?.cost) === undefined)
    throw badArgument(
      "The rule keeps prices above cost. Give the cost of one sale, or a column of costs, as the last argument.",
    );

  const priced = priceList(table, rule, { price: columnsOf(given.prices)[0], cost });
  withholdIfUndermined(
    doubtsAbout(priced, table.rowNumbers).map((doubt) => asAccepted(doubt, settings)),
    false,
  );
  // A row that cannot be priced says why, and so cannot pass for a price.
  const cells = priced.price.map((price, row) => price ?? priced.note[row]);
  return besideRows(rows, { [priced.isUnproven ? UNPROVEN_PRICE : NEW_PRICE]: cells });
}

/** The spill has no room for a doubt, so each one holds it back until it is accepted. */
function doubtsAbout({ notes, today, cost, isUnproven }: PricedList, rowNumbers: number[]): Warning[] {
  const zeroIn = (what: string, amounts: unknown): Omit<Warning, "severity">[] => {
    const row = Array.isArray(amounts) ? rowNumbers[amounts.indexOf(0)] : undefined;
    const message = `The ${what} in row ${row} is 0 or blank. Fill it in if 0 is not meant.`;
    return row === undefined ? [] : [{ code: `zero-${what}`, message }];
  };
  return [
    ...(isUnproven ? [{ code: UNPROVEN, message: "This rule was not recommended." }] : []),
    ...notes.filter(({ severity }) => severity === "caution"),
    ...zeroIn("price", today),
    ...zeroIn("cost", cost),
  ].map((doubt) => ({ ...doubt, severity: "serious" }));
}
