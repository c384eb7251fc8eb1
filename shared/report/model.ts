import type { Warning } from "../api/result/schema.js";

/** How to show a number. `formatCell` turns it into text, and `excelFormat` into a spreadsheet's number format. */
export interface NumberFormat {
  /** A percent figure holds the share: 0.05 shows as 5%. */
  style: "fixed" | "percent" | "scientific";
  decimals: number;
  /** Shows a plus sign on a gain. */
  signed?: boolean;
  /** The data's own currency: a symbol goes before the number, and a code after it. */
  currency?: string;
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
    | "money"
    | "list"
    | "breakdown"
    | "change"
    | "elasticities"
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
  /** How many rows a screen or a page shows, if there are more: see `onScreen`. A spreadsheet has them all. */
  mostShown?: number;
  /** Set on what only a specialist reads. A surface that can, shows it on request. */
  specialist?: true;
}

export interface Notice {
  severity: Warning["severity"];
  /** It starts with the policies it concerns, unless it concerns all. */
  text: string;
}

/** An estimate between its bounds. Either may be missing. */
export interface Span {
  estimate?: number;
  bounds?: [lower: number, upper: number];
}

export interface Scale {
  title: string;
  format: NumberFormat;
  /** A value to read the others against, drawn as a dashed line. */
  guide?: { value: number; name: string };
}

export interface ChartPoint extends Span {
  x: number;
  /** On a line, only the points with a name are marked. */
  name?: string;
}

export interface Series {
  name: string;
  /** Points stand alone, each with its bounds. A line joins them, and their bounds make a band. */
  mark: "points" | "line";
  tone: "main" | "chosen" | "quiet";
  /** In order of x. */
  points: ChartPoint[];
}

/** Series on two numeric axes. Later ones are drawn over earlier ones. */
export interface Plot {
  kind: "plot";
  title: string;
  x: Scale;
  y: Scale;
  series: Series[];
}

/** A bar from 0 for each name, with its bounds. */
export interface Ranges {
  kind: "ranges";
  title: string;
  /** What the names are of, such as "Product". */
  namesTitle: string;
  scale: Scale;
  ranges: (Span & { name: string })[];
}

/** A chart is data of one of these kinds, so a new one needs no code in a renderer. */
export type Chart = Plot | Ranges;

/** A further finding that stands by itself, such as a breakdown. Its parts are in reading order. */
export interface Section {
  id: "change" | "breakdown" | "frontier" | "evidence";
  title: string;
  text: string[];
  chart?: Chart;
  table?: ReportTable;
}

/** What one page for a manager says beside the report's title and chart. It names no control or flag. */
export interface Brief {
  /** The decision first. */
  decision: string[];
  /** What each serious warning means. They go right beside the money. */
  doubts: Notice[];
  money?: ReportTable;
  /** What the answer rests on. */
  basis: string[];
}

/** What every surface shows of one result. The fields are in reading order. */
export interface Report {
  title: string;
  /** What was evaluated: the source, the rows used and today's figure. */
  subtitle: string;
  /** The answer in plain sentences, the decision first. */
  answer: string[];
  /** Serious warnings, and a question that the answer hangs on. They go right beside it. */
  alerts: Notice[];
  /** Sales, revenue and profit side by side, for the prices that the answer is about. */
  money?: ReportTable;
  /** What to do about it. */
  next: string;
  /** What the answer rests on, in plain words. */
  basis: string;
  /** The policy tables: the change from today's prices, where it was evaluated, then the amounts themselves. */
  policies: ReportTable[];
  chart: Chart;
  sections: Section[];
  /** What the rows themselves show of the effect of price. */
  evidence?: Chart;
  /** The other warnings, cautions before notes. */
  warnings: Notice[];
  /** How the data was read and the skipped rows, then the specialist's tables. None is empty. */
  details: ReportTable[];
  brief: Brief;
}

/** The parts of a report that differ with the kind of question. The `remarks` follow the answer, and are not for a manager. */
export type Findings = Pick<Report, "answer" | "policies" | "chart"> & { remarks?: string[] };
