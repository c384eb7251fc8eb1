import type { Warning } from "../api/result/schema.js";

/** How to show a number. `formatCell` turns it into text, and `excelFormat` into a spreadsheet's number format. */
export interface NumberFormat {
  /** A percent figure holds the share: 0.05 shows as 5%. */
  style: "fixed" | "percent" | "scientific";
  decimals: number;
  /** Shows a plus sign on a gain. */
  signed?: boolean;
}

/** A number at full precision, with the way to show it. */
export interface Figure {
  value: number;
  format: NumberFormat;
}

/** Text may be the user's own, so a renderer must keep it as text. An empty cell is "". */
export type Cell = string | Figure;

export interface ReportTable {
  id:
    | "rule"
    | "plan"
    | "arms"
    | "uplift"
    | "levels"
    | "conditional"
    | "break-even"
    | "allowances"
    | "assumptions"
    | "gamma"
    | "diagnostics"
    | "width"
    | "balance"
    | "columns"
    | "skipped"
    | "settings"
    | "audit";
  title: string;
  /** How to read the table, in a sentence or two. */
  note?: string;
  header: string[];
  /** Each row is as long as the header. */
  rows: Cell[][];
  /** The index of the recommended policy's row. */
  highlight?: number;
  /** Set on what only a specialist reads. A surface that can, shows it on request. */
  specialist?: true;
}

export interface Notice {
  severity: Warning["severity"];
  /** It starts with the policies it concerns, unless it concerns all. */
  text: string;
}

export interface ChartPoint {
  name: string;
  /** A share: 0.05 is a rise of 5%. */
  priceChange: number;
  estimate: number;
  lowerBound: number;
  upperBound: number;
  recommended: boolean;
}

/** The estimate and its bounds against the price change. */
export interface Chart {
  title: string;
  xTitle: string;
  yTitle: string;
  xFormat: NumberFormat;
  yFormat: NumberFormat;
  /** What today's prices give on the y axis: 0 when the chart shows uplift. */
  baseline: number;
  /** In order of price change. */
  points: ChartPoint[];
  /** True when the points trace one curve, as a sweep's do, so that lines may join them. */
  connected: boolean;
  /** Set when the points are groups of customers. They are then shown in order, by name and not by price change. */
  byName?: true;
  /** Set when `priceChange` holds the price itself. Only the points with a name were then tried. */
  byPrice?: true;
  /** Set when the points are what the history shows, and not policies. */
  observed?: true;
  /** Set when the estimates are only the middle of an assumed range, so that they are not drawn. */
  boundsOnly?: true;
}

/** What every surface shows of one result. The fields are in reading order. */
export interface Report {
  title: string;
  /** What was evaluated: the source, the rows used and today's figure. */
  subtitle: string;
  /** The answer in plain sentences, the decision first. */
  answer: string[];
  /** Serious warnings. They undermine the answer, so they go right beside it. */
  alerts: Notice[];
  /** What to do about it. */
  next: string;
  /** What the answer rests on, in plain words. */
  basis: string;
  /** The policy tables: the change from today's prices, where it was evaluated, then the amounts themselves. */
  policies: ReportTable[];
  chart: Chart;
  /** What the rows themselves show of the effect of price. */
  evidence?: Chart;
  /** The other warnings, cautions before notes. */
  warnings: Notice[];
  /** How the data was read and the skipped rows, then the specialist's tables. None is empty. */
  details: ReportTable[];
}
