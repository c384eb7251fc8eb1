import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";
import { NEXT_LABEL, type Notice, type Report, type Section, SEVERITY_LABELS } from "../../../shared/report/index.js";
import { Fold } from "../controls/fold.js";
import { Message, type Tone } from "../controls/message.js";
import { local, localCount, localReport } from "../locale.js";
import { ChartView } from "./chart-view.js";
import { TableView } from "./table-view.js";

const TONES: Record<Notice["severity"], Tone> = { serious: "error", caution: "warning", note: "info" };
/** The change as a share and as one total, each with its bound. The rest unfolds. */
const MONEY_ROWS = 4;

interface ReportProps {
  report: Report;
  /** What can be done with the report. It stands at the end of the answer. */
  actions: ComponentChildren;
  /** What to do about its answer. It stands under that and its serious warnings. */
  next?: ComponentChildren;
  /** The user's own names, whose digits are not to be respelt. */
  ownNames: string[];
  /** A section that the user asked for. It stands open. */
  asked?: Section["id"];
  /** A button that answers a notice, if there is one. */
  remedy: (notice: Notice) => ComponentChildren;
}

export function ReportView({ report: given, actions, next, ownNames, remedy, asked }: ReportProps): JSX.Element {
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
  // Figures that a warning undermines make room for it.
  const money = report.alerts.some(({ severity }) => severity === "serious") ? undefined : report.money;
  return (
    <>
      <div class="card stack">
        <h2>{report.title}</h2>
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
        {money && <h3>{money.title}</h3>}
        {money && <TableView table={{ ...money, rows: money.rows.slice(0, MONEY_ROWS) }} />}
        <ChartView chart={report.chart} ownNames={ownNames} />
        <h3>{mainTable.title}</h3>
        <TableView table={mainTable} />
        <p class="hint">{report.subtitle}</p>
        {actions}
      </div>
      <div class="card stack">
        {cautions.length > 0 && <h3>Before you rely on it</h3>}
        {notices(cautions)}
        <div class="folds">
          {report.sections.map((section) => (
            <Fold key={section.id} title={section.title} opens={section.id === asked}>
              <SectionView {...{ section, ownNames }} />
            </Fold>
          ))}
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
              {[...(report.money ? [report.money] : []), ...otherTables, ...report.details].map((table) => (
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

function SectionView({
  section: { text, chart, table },
  ownNames,
}: {
  section: Section;
  ownNames: string[];
}): JSX.Element {
  return (
    <>
      {text.map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
      {chart && <ChartView chart={chart} ownNames={ownNames} />}
      {table && <TableView table={table} />}
    </>
  );
}
