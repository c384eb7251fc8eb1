import type { JSX } from "preact";
import { renderHtml, renderXlsx, summaryGrid, toCsv, weightsGrid } from "../../../shared/report/index.js";
import type { Table } from "../../../shared/table/index.js";
import { Button } from "../controls/button.js";
import type { Pane } from "../pane.js";
import type { Outcome } from "../run/outcome.js";
import { pricedRows } from "../run/write-prices.js";

interface Download {
  label: string;
  fileName: string;
  /** It is offered only for a result that has this. */
  needs?: "search" | "plan";
  render: (outcome: Outcome, table?: Table) => string | Promise<Uint8Array>;
}

/** Browsers need the address until they have begun to save, and do not tell when that is. */
const KEEP_ADDRESS_MILLISECONDS = 60_000;

const pricedCsv: Download["render"] = (outcome, table) => toCsv(pricedRows(outcome, table));

const DOWNLOADS: Download[] = [
  { label: "Prices", fileName: "new-prices.csv", needs: "search", render: pricedCsv },
  {
    label: "Rule",
    fileName: "pricing-rule.json",
    needs: "search",
    render: ({ result }) => JSON.stringify(result.search!.rule, null, 2),
  },
  { label: "Test", fileName: "price-test.csv", needs: "plan", render: pricedCsv },
  { label: "Report", fileName: "pricing-report.html", render: ({ report }) => renderHtml(report) },
  {
    label: "Workbook",
    fileName: "pricing-report.xlsx",
    render: ({ report, result, record }) => renderXlsx(report, weightsGrid(result, record.rowNumbers), result),
  },
  { label: "Policies", fileName: "pricing-policies.csv", render: ({ result }) => toCsv(summaryGrid(result)) },
  {
    label: "Weights",
    fileName: "pricing-weights.csv",
    render: ({ result, record }) => toCsv(weightsGrid(result, record.rowNumbers)),
  },
];

export function Downloads({ pane, outcome }: { pane: Pane; outcome: Outcome }): JSX.Element {
  const download = ({ fileName, render }: Download): Promise<void> =>
    pane.perform("Preparing the download", async () =>
      save(fileName, await render(outcome, pane.state.history?.table)),
    );
  return (
    <div class="row downloads" role="group" aria-label="Download">
      {DOWNLOADS.filter(({ needs }) => !needs || outcome.result[needs]).map((kind) => (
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

function save(fileName: string, content: string | Uint8Array): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_ADDRESS_MILLISECONDS);
}
