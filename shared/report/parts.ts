import type { Chart, Report, ReportTable } from "./model.js";

/** Every chart of a report, the main one first. */
export function chartsOf({ chart, sections, evidence }: Report): Chart[] {
  return [chart, ...sections.map((section) => section.chart), evidence].filter((each) => each !== undefined);
}

export function tablesOf({ money, policies, sections, details }: Report): ReportTable[] {
  return [money, ...policies, ...sections.map(({ table }) => table), ...details].filter((each) => each !== undefined);
}
