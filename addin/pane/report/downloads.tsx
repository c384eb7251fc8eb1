import type { JSX } from "preact";
import {
  renderBriefHtml,
  renderHtml,
  renderXlsx,
  summaryGrid,
  toCsv,
  weightsGrid,
} from "../../../shared/report/index.js";
import { Button } from "../controls/button.js";
import type { Pane, TaskControl } from "../pane.js";
import type { Outcome } from "../run/outcome.js";
import { historyFile } from "../use/prices.js";
import { saveFile } from "../use/save-file.js";

interface Download {
  label: string;
  fileName: string;
  /** It is offered only for a result that has this. */
  needs?: "search";
  /** Excel has the others as a sheet. */
  inExcelToo?: true;
  render: (outcome: Outcome, pane: Pane, control: TaskControl) => string | Promise<string | Uint8Array>;
}

const DOWNLOADS: Download[] = [
  {
    label: "Prices",
    fileName: "new-prices.csv",
    needs: "search",
    render: (outcome, pane, control) => historyFile(pane, outcome, control),
  },
  {
    label: "Page for a manager",
    fileName: "pricing-brief.html",
    inExcelToo: true,
    render: ({ report }) => renderBriefHtml(report),
  },
  { label: "Report", fileName: "pricing-report.html", render: ({ report }) => renderHtml(report) },
  {
    label: "Workbook",
    fileName: "pricing-report.xlsx",
    render: ({ report, result, record }) => renderXlsx(report, weightsGrid(result, record.rowNumbers), result),
  },
  { label: "Results", fileName: "pricing-policies.csv", render: ({ result }) => toCsv(summaryGrid(result)) },
  {
    label: "Weights",
    fileName: "pricing-weights.csv",
    render: ({ result, record }) => toCsv(weightsGrid(result, record.rowNumbers)),
  },
];

export function Downloads({ pane, outcome }: { pane: Pane; outcome: Outcome }): JSX.Element {
  const download = ({ fileName, render }: Download): Promise<void> =>
    pane.perform("Preparing the download", async (control) => saveFile(fileName, await render(outcome, pane, control)));
  return (
    <div class="row downloads" role="group" aria-label="Download">
      {DOWNLOADS.filter(
        ({ needs, inExcelToo }) => (inExcelToo || !pane.inExcel) && (!needs || outcome.result[needs]),
      ).map((kind) => (
        <Button
          key={kind.label}
          icon="download"
          disabled={pane.state.task !== undefined}
          onClick={() => download(kind)}
        >
          {kind.label} <span class="hint">{kind.fileName.split(".")[1]}</span>
        </Button>
      ))}
    </div>
  );
}
