import type { ComponentChildren, JSX } from "preact";
import { NEXT_LABEL, type Notice, type Report, SEVERITY_LABELS } from "../../../shared/report/index.js";
import { Fold } from "../controls/fold.js";
import { Message, type Tone } from "../controls/message.js";
import { ChartView } from "./chart-view.js";
import { TableView } from "./table-view.js";

const TONES: Record<Notice["severity"], Tone> = { serious: "error", caution: "warning", note: "info" };

interface ReportProps {
  report: Report;
  /** What can be done with the report. It stands beside the title. */
  actions: ComponentChildren;
  /** What to do about its answer. It stands under that and its serious warnings. */
  next?: ComponentChildren;
}

export function ReportView({ report, actions, next }: ReportProps): JSX.Element {
  const [mainTable, ...otherTables] = report.policies;
  const [answer, ...more] = report.answer;
  return (
    <>
      <div class="card stack">
        <div class="report-head">
          <div>
            <h2>{report.title}</h2>
            <p class="hint">{report.subtitle}</p>
          </div>
          {actions}
        </div>
        <div class="answer">
          <p class="answer-main">{answer}</p>
          {more.map((sentence) => (
            <p key={sentence}>{sentence}</p>
          ))}
        </div>
        <Notices notices={report.alerts} />
        <p>
          <strong>{NEXT_LABEL}:</strong> {report.next}
        </p>
        {next}
        <ChartView chart={report.chart} />
        <h3>{mainTable.title}</h3>
        <TableView table={mainTable} />
      </div>
      <div class="card stack">
        <h3>Before you rely on it</h3>
        <p>{report.basis}</p>
        <Notices notices={report.warnings} />
        <div class="folds">
          {report.evidence && (
            <Fold title={report.evidence.title}>
              <ChartView chart={report.evidence} />
            </Fold>
          )}
          {[...otherTables, ...report.details].map((table) => (
            <Fold key={table.id} title={table.title}>
              <TableView table={table} />
            </Fold>
          ))}
        </div>
      </div>
    </>
  );
}

function Notices({ notices }: { notices: Notice[] }): JSX.Element {
  return (
    <>
      {notices.map(({ severity, text }) => (
        <Message key={text} tone={TONES[severity]}>
          <p>
            <strong>{SEVERITY_LABELS[severity]}:</strong> {text}
          </p>
        </Message>
      ))}
    </>
  );
}
