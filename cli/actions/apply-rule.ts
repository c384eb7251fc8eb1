import { basename } from "node:path";
import { statedIn } from "../../shared/api/options/entry.js";
import { CounterpriceError, respelt } from "../../shared/errors.js";
import { spelt } from "../../shared/phrase.js";
import { noticeText } from "../../shared/report/index.js";
import { gridWith, toCsvLike } from "../../shared/report/price-grids.js";
import { type ListColumns, pricedColumns, priceList, tally } from "../../shared/report/priced-list.js";
import { readTable, type ReadSettings } from "../../shared/table/index.js";
import { READ_SETTINGS } from "../../shared/table/read-settings.js";
import { checkWritable, readInput, refuseToOverwrite, writeFileSafely } from "../files.js";
import { FLAG_DIALECT } from "../flags/dialect.js";
import { readRule } from "../flags/tasks.js";
import { printMessage, printResult } from "../output.js";

export interface ApplyFlags extends ReadSettings, ListColumns {
  segment?: string;
  out?: string;
}

export async function applyRuleFile(rulePath: string, file: string, flags: ApplyFlags): Promise<void> {
  const { out } = flags;
  if (out !== undefined) {
    if (!/\.csv$/i.test(out))
      throw new CounterpriceError("usage", `The prices are written as CSV. End "${out}" in .csv.`);
    await refuseToOverwrite([out], [rulePath, file]);
    await checkWritable(out);
  }
  const csv = await priceFile(rulePath, file, flags).catch((thrown: unknown) => {
    throw thrown instanceof CounterpriceError ? respelt(thrown, FLAG_DIALECT) : thrown;
  });
  if (out === undefined) return printResult(csv.replace(/^\ufeff/, ""));
  await writeFileSafely(out, csv);
  printMessage(`Wrote ${out}`);
}

async function priceFile(rulePath: string, file: string, flags: ApplyFlags): Promise<string> {
  const rule = await readRule(rulePath, flags.segment);
  const table = await readTable(await readInput(file), { ...statedIn(READ_SETTINGS, flags), fileName: basename(file) });
  const priced = priceList(table, rule, flags);

  if (priced.isUnproven)
    printMessage(noticeText({ severity: "serious", text: `This rule was not recommended. ${rule.evidence!.summary}` }));
  for (const note of priced.notes) printMessage(noticeText({ ...note, text: spelt(note, FLAG_DIALECT).message }));
  for (const line of tally([...priced.group, ...priced.note])) printMessage(line);
  return toCsvLike(table, gridWith(table, table.rowNumbers, pricedColumns(priced)));
}
