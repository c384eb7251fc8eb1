import type { Report } from "../../shared/report/index.js";
import { type Area, describeCells, rangeOf } from "./area.js";
import { checkTable, writeCheckFormulas } from "./audit-cells.js";
import type { BlockControl } from "./blocks.js";
import { applyStyle, HEADER_STYLE } from "./cell-style.js";
import { printBrief, styleReportBody, writeReportBody } from "./report-body.js";
import { addReportChart, styleReportChart } from "./report-chart.js";
import { countColumns, layOutReport } from "./report-layout.js";
import { type Slot, withReportSheet } from "./report-slots.js";
import { ifExcelAllows } from "./run.js";
import type { WeightsTable } from "./weights-table.js";
import { formatNumbers, writeCells } from "./write-cells.js";

export interface ReportSheet {
  /** Its cell A1. */
  corner: Area;
  weights: Area;
  /** Says what decoration Excel refused. */
  shortfall?: string;
}

/** Writes the report, its charts and the weights on the slot's sheet. If any text or figure fails, none is left. */
export function writeReportSheet(
  report: Report,
  weights: WeightsTable,
  slot: Slot,
  given: BlockControl,
): Promise<ReportSheet> {
  return withReportSheet(slot, given, async (corner, control) => {
    const place = placeWeights(corner, weights, report);
    const layout = layOutReport(report, describeWeights(place, weights), checkTable(place, weights));
    const body = await writeReportBody(corner, layout, control.signal);
    await writeCells(place, weights.grid, control);
    await writeCheckFormulas(place, weights, layout.checkTop);

    // A chart is placed by its cells, so their sizes come first.
    const styled = [await styleReportBody(body, layout), await styleWeights(place), await printBrief(body, layout)];
    let drawn = 0;
    for (const placed of layout.charts) {
      if (await addReportChart(corner, placed, drawn))
        styled.push(await styleReportChart(corner, placed.chart, drawn++));
      control.signal?.throwIfAborted();
    }

    const charts = drawn === layout.charts.length ? [] : [layout.charts.length > 1 ? "the charts" : "the chart"];
    const refused = [...charts, ...(styled.includes(false) ? ["some of the formatting"] : [])];
    const shortfall = `Excel refused ${refused.join(" and ")}. The sheet has all its text and figures.`;
    return { corner, weights: place, ...(refused.length > 0 && { shortfall }) };
  });
}

/** Right of the report, each weight has the row number of its offer. Only data with no header in row 1 is one row off. */
function placeWeights(corner: Area, { grid, firstRow }: WeightsTable, report: Report): Area {
  return {
    ...corner,
    top: Math.max(0, firstRow - 2),
    left: countColumns(report) + 1,
    rows: grid.length,
    columns: grid[0].length,
  };
}

function describeWeights(place: Area, { remark }: WeightsTable): string {
  const note =
    `The weights are in ${describeCells(place)}, each with the row number of its offer. ` +
    '"Weight" lies behind the estimate, and "bound weight" behind the lower bound. A skipped offer has 0.';
  return remark ? `${note} ${remark}` : note;
}

function styleWeights(place: Area): Promise<boolean> {
  return ifExcelAllows(async (context) => {
    const header = rangeOf(context, { ...place, rows: 1 });
    applyStyle(header, HEADER_STYLE);
    header.format.horizontalAlignment = "Right";
    header.format.wrapText = true;
    const weights = rangeOf(context, { ...place, left: place.left + 1, columns: place.columns - 1 });
    weights.format.columnWidth = 150;
    formatNumbers(weights, "0.000000");
  });
}
