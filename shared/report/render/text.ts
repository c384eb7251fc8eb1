import { formatCell } from "../figures.js";
import type { Notice, Report, ReportTable, Section } from "../model.js";
import { nextText, noticeText } from "../notices.js";
import { numericColumns, onScreen } from "./tables.js";
import { printable } from "./markup.js";

export interface TextOptions {
  /** The line width in characters. By default 100. */
  width?: number;
  /** Whether to use a terminal's bold and colours. */
  colour?: boolean;
}

const GUTTER = "  ";
const NARROWEST_TEXT = 14;
const STYLES = { plain: "0", bold: "1", dim: "2", serious: "1;31", caution: "33", note: "0", good: "1;32" };

type Paint = (style: keyof typeof STYLES, line: string) => string;

/** The report for a terminal or a plain text file. */
export function renderText(report: Report, { width = 100, colour = false }: TextOptions = {}): string {
  const paint: Paint = (style, line) => (colour ? `\u001b[${STYLES[style]}m${line}\u001b[0m` : line);
  const paragraph = (text: string, style: keyof typeof STYLES): string[] =>
    wrap(text, width).map((line) => paint(style, line));
  const notice = (each: Notice): string[] => paragraph(noticeText(each), each.severity);
  const body = (each: ReportTable): string[] => [
    ...tableLines(each, width, paint),
    ...(each.note ? wrap(each.note, width - GUTTER.length).map((line) => GUTTER + paint("dim", line)) : []),
  ];
  const table = (each: ReportTable): string[] => [...paragraph(each.title, "bold"), ...body(onScreen(each))];
  const section = (each: Section): string[] => [
    ...paragraph(each.title, "bold"),
    ...each.text.flatMap((sentence) => paragraph(sentence, "plain")),
    ...(each.table ? body(onScreen(each.table)) : []),
  ];
  const [mainTable, ...otherTables] = report.policies;
  const blocks = [
    report.answer.flatMap((sentence, index) => paragraph(sentence, index === 0 ? "bold" : "plain")),
    ...report.alerts.map(notice),
    paragraph(nextText(report), "bold"),
    ...(report.money ? [table(report.money)] : []),
    table(mainTable),
    ...report.warnings.map(notice),
    ...report.sections.map(section),
    paragraph(`${report.subtitle} ${report.basis}`, "plain"),
    ...otherTables.map(table),
    ...report.details.map(table),
  ];
  return `${blocks.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

function tableLines(table: ReportTable, width: number, paint: Paint): string[] {
  const numeric = numericColumns(table);
  const rows = table.rows.map((row) => row.map((cell) => printable(formatCell(cell))));
  const widths = fitColumns(table.header, rows, numeric, width);
  const layOut = (row: string[]): string[] => {
    const cells = row.map((text, column) => wrap(text, widths[column]));
    return Array.from({ length: Math.max(...cells.map((lines) => lines.length)) }, (_, line) =>
      cells
        .map((lines, column) => GUTTER + pad(lines[line] ?? "", widths[column], numeric[column]))
        .join("")
        .trimEnd(),
    );
  };
  return [
    ...layOut(table.header).map((line) => paint("dim", line)),
    ...rows.flatMap((row, index) =>
      layOut(row).map((line) => (index === table.highlight ? paint("good", line) : line)),
    ),
  ];
}

/** Narrows the widest column that can wrap until the table fits. A number is never broken. */
function fitColumns(header: string[], rows: string[][], numeric: boolean[], width: number): number[] {
  const content = header.map((_, column) => Math.max(0, ...rows.map((row) => displayWidth(row[column]))));
  const widths = header.map((title, column) => Math.max(displayWidth(title), content[column]));
  const narrowest = header.map((title, column) =>
    Math.max(
      ...title.split(" ").map(displayWidth),
      Math.min(content[column], numeric[column] ? Infinity : NARROWEST_TEXT),
    ),
  );
  let excess = widths.reduce((sum, each) => sum + each + GUTTER.length, 0) - width;
  for (; excess > 0; excess--) {
    const candidates = widths.map((each, column) => (each > narrowest[column] ? each : 0));
    const widest = Math.max(...candidates);
    if (widest === 0) break;
    widths[candidates.indexOf(widest)]--;
  }
  return widths;
}

function pad(text: string, width: number, alignRight: boolean): string {
  const space = " ".repeat(Math.max(0, width - displayWidth(text)));
  return alignRight ? space + text : text + space;
}

/** Breaks at spaces alone, so that a long name can still be copied whole. */
function wrap(text: string, width: number): string[] {
  const [first, ...words] = printable(text).split(" ");
  const lines = [first];
  for (const word of words) {
    const longer = `${lines.at(-1)} ${word}`;
    if (displayWidth(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}

/** A terminal gives two cells to an East Asian character or an emoji, and none to a combining mark. */
function displayWidth(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu)?.length ?? 0;
  return [...text.replace(/\p{Mn}/gu, "")].length + wide;
}
