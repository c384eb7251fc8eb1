import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { NEXT_LABEL, type Notice, type Report, SEVERITY_LABELS } from "../../../shared/report/index.js";
import { Fold } from "../controls/fold.js";
import { Message, type Tone } from "../controls/message.js";
import { local, localCount, localReport } from "../locale.js";
import { ChartView } from "./chart-view.js";
import { TableView } from "./table-view.js";

const TONES: Record<Notice["severity"], Tone> = { serious: "error", caution: "warning", note: "info" };

interface ReportProps {
  report: Report;
  /** What can be done with the report. It stands beside the title. */
  actions: ComponentChildren;
  /** What to do about its answer. It stands under that and its serious warnings. */
  next?: ComponentChildren;
  /** The user's own names, whose digits are not to be respelt. */
  ownNames: string[];
  /** A button that answers a notice, if there is one. */
  remedy: (notice: Notice) => ComponentChildren;
}

export function ReportView({ report: given, actions, next, ownNames, remedy }: ReportProps): JSX.Element {
  const report = useMemo(() => localReport(given, ownNames), [given, ownNames]);
  const notices = (listed: Notice[]): JSX.Element[] =>
    listed.map((notice) => (
      <Message key={notice.text} tone={TONES[notice.severity]}>
        <p>
          <strong>{SEVERITY_LABELS[notice.severity]}:</strong> {local(notice.text, ownNames)}
        </p>
        {remedy(notice)}
      </Message>
    ));
  const [cautions, notes] = [true, false].map((isCaution) =>
    given.warnings.filter(({ severity }) => (severity !== "note") === isCaution),
  );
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
        {notices(given.alerts)}
        <p class="next">
          <strong>{NEXT_LABEL}:</strong> {report.next}
        </p>
        {next}
        <ChartView chart={report.chart} ownNames={ownNames} />
        <h3>{mainTable.title}</h3>
        <TableView table={mainTable} />
      </div>
      <div class="card stack">
        <h3>Before you rely on it</h3>
        {notices(cautions)}
        <div class="folds">
          {given.evidence && (
            <Fold title={report.evidence!.title}>
              <ChartView chart={given.evidence} ownNames={ownNames} />
            </Fold>
          )}
          <Fold
            title="What the answer rests on"
            aside={notes.length > 0 ? localCount(notes.length, "note") : undefined}
          >
            <p>{report.basis}</p>
            {notices(notes)}
          </Fold>
          <Fold title="All the figures">
            <div class="folds">
              {[...otherTables, ...report.details].map((table) => (
                <Fold key={table.id} title={table.title}>
                  <TableView table={table} />
                </Fold>
              ))}
            </div>
          </Fold>
        </div>
      </div>
    </>
  );
}
