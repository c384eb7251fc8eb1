import { formatCell } from "../figures.js";
import type { Cell, Chart, Notice, Report, ReportTable, Section } from "../model.js";
import { BASIS_LABEL, NEXT_LABEL, SEVERITY_LABELS } from "../notices.js";
import { numericColumns, onScreen } from "./tables.js";
import { escapeMarkup } from "./markup.js";
import { PAGE_STYLE } from "./page-style.js";
import { renderChartSvg } from "./svg.js";

const BRIEF_CHART_HEIGHT = 280;
/** With more characters than this, the page for a manager prints smaller. */
const ROOM_FOR_TEXT = 1400;

/** One page with its style and chart inside. It runs no script and loads nothing, so it can be mailed as it is. */
export function renderHtml(report: Report): string {
  const [mainTable, ...otherTables] = report.policies;
  const details = (forSpecialists: boolean): string =>
    report.details
      .filter(({ specialist = false }) => specialist === forSpecialists)
      .map(tableSection)
      .join("\n");
  return page(
    report.title,
    `<main>
${opening(report, report.answer)}
${report.alerts.map(notice).join("\n")}
<p><strong>${NEXT_LABEL}:</strong> ${escapeMarkup(report.next)}</p>
${report.money ? tableSection(report.money) : ""}
${figures(report.chart)}
${tableSection(mainTable)}
${report.warnings.map(notice).join("\n")}
${report.sections.map(section).join("\n")}
<h2>${BASIS_LABEL}</h2>
${paragraph(report.basis)}
${report.evidence ? `<section><h2>${escapeMarkup(report.evidence.title)}</h2>${figures(report.evidence)}</section>` : ""}
${otherTables.map(tableSection).join("\n")}
${details(false)}
<hr>
<details>
<summary>Details for specialists</summary>
${details(true)}
</details>
</main>`,
  );
}

/** The page for a manager. Each report prints on one sheet of paper. */
export function renderBriefHtml(...reports: Report[]): string {
  const sheet = (report: Report): string => {
    const { decision, doubts, money, basis } = report.brief;
    const length = [...decision, ...doubts.map(({ text }) => text), ...basis].join("").length;
    return `<article class="brief${length > ROOM_FOR_TEXT ? " dense" : ""}">
${opening(report, decision)}
${doubts.map(notice).join("\n")}
${money ? tableSection(money) : ""}
${figures(report.chart, BRIEF_CHART_HEIGHT)}
<h2>${BASIS_LABEL}</h2>
<ul>${basis.map((sentence) => `<li>${escapeMarkup(sentence)}</li>`).join("")}</ul>
</article>`;
  };
  return page(
    reports.length === 1 ? reports[0].title : "Pricing report",
    `<main>${reports.map(sheet).join("\n")}</main>`,
  );
}

function page(title: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeMarkup(title)}</title>
<style>${PAGE_STYLE}</style>
</head>
<body>
${body}
</body>
</html>
`;
}

function opening({ title, subtitle }: Report, answer: string[]): string {
  return `<h1>${escapeMarkup(title)}</h1>
${paragraph(subtitle, "quiet")}
<div class="answer">${answer.map((sentence) => paragraph(sentence)).join("")}</div>`;
}

function section({ title, text, chart, table }: Section): string {
  return `<section>
<h2>${escapeMarkup(title)}</h2>
${text.map((sentence) => paragraph(sentence)).join("")}
${chart ? figures(chart) : ""}
${table ? tableOf(table) : ""}
</section>`;
}

function figures(chart: Chart, height?: number): string {
  return `<figure class="wide">${renderChartSvg(chart, { width: 800, height })}</figure>
<figure class="narrow">${renderChartSvg(chart, { width: 380, height: 280 })}</figure>`;
}

function paragraph(text: string, className?: string): string {
  return `<p${className ? ` class="${className}"` : ""}>${escapeMarkup(text)}</p>`;
}

function notice({ severity, text }: Notice): string {
  return `<p class="notice ${severity}"><strong>${SEVERITY_LABELS[severity]}:</strong> ${escapeMarkup(text)}</p>`;
}

function tableSection(table: ReportTable): string {
  return `<section>\n<h2>${escapeMarkup(table.title)}</h2>\n${tableOf(table)}\n</section>`;
}

function tableOf(whole: ReportTable): string {
  const table = onScreen(whole);
  const alignments = numericColumns(table).map((numeric) => (numeric ? ' class="number"' : ""));
  const heading = (title: string, column: number): string =>
    `<th scope="col"${alignments[column]}>${escapeMarkup(title)}</th>`;
  const cell = (content: Cell, column: number): string =>
    column === 0
      ? `<th scope="row">${escapeMarkup(formatCell(content))}</th>`
      : `<td${alignments[column]}>${escapeMarkup(formatCell(content))}</td>`;
  const row = (cells: Cell[], index: number): string =>
    `<tr${index === table.highlight ? ' class="recommended"' : ""}>${cells.map(cell).join("")}</tr>`;
  return `<div class="scroll" tabindex="0"><table class="${table.id}" aria-label="${escapeMarkup(table.title)}">
<thead><tr>${table.header.map(heading).join("")}</tr></thead>
<tbody>
${table.rows.map(row).join("\n")}
</tbody>
</table></div>
${table.note ? paragraph(table.note, "quiet") : ""}`;
}
