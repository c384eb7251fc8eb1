import { formatCell } from "../figures.js";
import type { Cell, Chart, Notice, Report, ReportTable } from "../model.js";
import { NEXT_LABEL, SEVERITY_LABELS } from "../notices.js";
import { numericColumns } from "./columns.js";
import { escapeMarkup } from "./markup.js";
import { PAGE_STYLE } from "./page-style.js";
import { renderChartSvg } from "./svg.js";

/** One page with its style and chart inside. It runs no script and loads nothing, so it can be mailed as it is. */
export function renderHtml(report: Report): string {
  const [mainTable, ...otherTables] = report.policies;
  const details = (forSpecialists: boolean): string =>
    report.details
      .filter(({ specialist = false }) => specialist === forSpecialists)
      .map(section)
      .join("\n");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeMarkup(report.title)}</title>
<style>${PAGE_STYLE}</style>
</head>
<body>
<main>
<h1>${escapeMarkup(report.title)}</h1>
${paragraph(report.subtitle, "quiet")}
<div class="answer">${report.answer.map((sentence) => paragraph(sentence)).join("")}</div>
${report.alerts.map(notice).join("\n")}
<p><strong>${NEXT_LABEL}:</strong> ${escapeMarkup(report.next)}</p>
${figures(report.chart)}
${section(mainTable)}
${report.warnings.map(notice).join("\n")}
${paragraph(report.basis, "quiet")}
${otherTables.map(section).join("\n")}
${report.evidence ? `<section><h2>${escapeMarkup(report.evidence.title)}</h2>${figures(report.evidence)}</section>` : ""}
${details(false)}
<hr>
<details>
<summary>Details for specialists</summary>
${details(true)}
</details>
</main>
</body>
</html>
`;
}

function figures(chart: Chart): string {
  return `<figure class="wide">${renderChartSvg(chart, { width: 800 })}</figure>
<figure class="narrow">${renderChartSvg(chart, { width: 380, height: 280 })}</figure>`;
}

function paragraph(text: string, className?: string): string {
  return `<p${className ? ` class="${className}"` : ""}>${escapeMarkup(text)}</p>`;
}

function notice({ severity, text }: Notice): string {
  return `<p class="notice ${severity}"><strong>${SEVERITY_LABELS[severity]}:</strong> ${escapeMarkup(text)}</p>`;
}

function section(table: ReportTable): string {
  const alignments = numericColumns(table).map((numeric) => (numeric ? ' class="number"' : ""));
  const heading = (title: string, column: number): string =>
    `<th scope="col"${alignments[column]}>${escapeMarkup(title)}</th>`;
  const cell = (content: Cell, column: number): string =>
    column === 0
      ? `<th scope="row">${escapeMarkup(formatCell(content))}</th>`
      : `<td${alignments[column]}>${escapeMarkup(formatCell(content))}</td>`;
  const row = (cells: Cell[], index: number): string =>
    `<tr${index === table.highlight ? ' class="recommended"' : ""}>${cells.map(cell).join("")}</tr>`;
  return `<section>
<h2 id="${table.id}">${escapeMarkup(table.title)}</h2>
<div class="scroll" tabindex="0"><table aria-labelledby="${table.id}">
<thead><tr>${table.header.map(heading).join("")}</tr></thead>
<tbody>
${table.rows.map(row).join("\n")}
</tbody>
</table></div>
${table.note ? paragraph(table.note, "quiet") : ""}
</section>`;
}
