// What a batch run writes for people. It all follows from the run's result.
import { buildReport, renderBriefHtml, toCsv, type Grid, type Report } from "../report/index.js";
import { countOf } from "../report/figures.js";
import { breakdownGrid, priceListGrid } from "../report/list-grids.js";
import { renderSegmentsXlsx } from "../report/render/xlsx.js";
import type { EvaluationResult } from "../api/result/schema.js";
import { OUTPUT_NAMES } from "./outputs.js";
import type { BatchResult } from "./result.js";

export const REPORT_NAMES = {
  page: "pricing-page.html",
  workbook: "pricing-report.xlsx",
  breakdown: "pricing-breakdown.csv",
  list: "pricing-list.csv",
} as const;

/** Nobody reads more pages than this, and the summary has every segment. */
const MOST_PAGES = 50;

/** The files by name. The two CSV files are there only if some segment has a breakdown, or a price list. */
export async function renderReports(batch: BatchResult): Promise<Record<string, Uint8Array>> {
  const pages = pagesOf(batch);
  const texts = {
    [REPORT_NAMES.page]: renderBriefHtml(...pages.map(({ report }) => report)),
    [REPORT_NAMES.breakdown]: stacked(batch, breakdownGrid),
    [REPORT_NAMES.list]: stacked(batch, priceListGrid),
  };
  const files = Object.entries(texts).flatMap(([name, text]) =>
    text ? [[name, new TextEncoder().encode(text)] as const] : [],
  );
  return { ...Object.fromEntries(files), [REPORT_NAMES.workbook]: await renderSegmentsXlsx(pages) };
}

function pagesOf({ segments, segmentBy, source: { fileName } }: BatchResult): { name: string; report: Report }[] {
  const shown = segments.filter(({ result }) => result).slice(0, MOST_PAGES);
  const pages = shown.map(({ name, result, reading }) => {
    const source = [fileName, segmentBy && `${segmentBy} ${name}`].filter(Boolean).join(", ");
    return { name, report: buildReport(result!, { source, reading }) };
  });
  const others = segments.length - shown.length;
  if (others > 0) {
    const which = countOf(others, "other segment has", "other segments have");
    pages[0].report.brief.basis.push(
      `${which} no page. ${OUTPUT_NAMES.summary} has every segment's answer, or why it failed.`,
    );
  }
  return pages;
}

/** Every segment's rows under one header. */
function stacked({ segments }: BatchResult, gridOf: (result: EvaluationResult) => Grid): string | undefined {
  const grids = segments.flatMap(({ name, result }) => (result ? [{ name, grid: gridOf(result) }] : []));
  const rows = grids.flatMap(({ name, grid }) => grid.slice(1).map((row) => [name, ...row]));
  return rows.length > 0 ? toCsv([["segment", ...grids[0].grid[0]], ...rows]) : undefined;
}
