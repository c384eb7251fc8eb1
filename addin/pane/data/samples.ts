import type { Rule } from "../../../shared/policy/rule/rule.js";
import { toCsv } from "../../../shared/report/index.js";
import { cellsOf, type Sample, SAMPLE_RULE, SAMPLES } from "../../../shared/sample/index.js";
import { insertSample } from "../../excel/sample-sheet.js";
import type { Pane, PaneState } from "../pane.js";
import { fitsRule } from "../setup/roles.js";
import type { Origin } from "../setup/setup.js";
import type { Data } from "./read-data.js";

/** Makes a sample's sheet, or in a browser its file. */
export async function placeSample({ inExcel }: Pane, { name, draw }: Sample, signal: AbortSignal): Promise<Origin> {
  const cells = cellsOf(draw());
  if (!inExcel) return new File([toCsv(cells)], `${name}.csv`);
  return [{ area: await insertSample(name, cells, signal), grows: true }];
}

/** The sample that some data is, going by the name that we gave it. */
export function sampleIn(data: Data | undefined): Sample | undefined {
  return Object.values<Sample>(SAMPLES).find(({ name }) => data?.name.startsWith(name));
}

/** The saved rule. The sample list has one of its own, which stands in without replacing the user's. */
export function ruleOnHand({ setup: { rule }, history }: PaneState): Rule | undefined {
  return sampleIn(history) === SAMPLES.list && !(rule && fitsRule(history!.table, rule)) ? SAMPLE_RULE : rule;
}
