import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { OPTIONS } from "../../../shared/api/options/table.js";
import { forecastOf } from "../../../shared/policy/rule/forecast.js";
import { joinPeriods, readPeriods } from "../../../shared/table/columns/periods.js";
import type { Table } from "../../../shared/table/index.js";
import { daysToDate } from "../../../shared/table/values/date.js";
import { type Option, SelectField } from "../controls/fields.js";
import { FileButton } from "../controls/file-button.js";
import type { History } from "../data/read-data.js";
import { takeRule } from "../data/rule.js";
import { local, localDate } from "../locale.js";
import type { Pane } from "../pane.js";
import { columnsIn, fitsRule } from "../setup/roles.js";
import type { Setup } from "../setup/setup.js";
import { bind } from "./bind.js";

/** What "Did it work?" asks: when the change was made, and which rule foretold what it would earn. */
export function CheckFields({ pane, history: { table } }: { pane: Pane; history: History }): JSX.Element {
  const { setup, task } = pane.state;
  const { label, unset } = OPTIONS.changedFrom.control;
  const periods = useMemo(() => periodOptions(table, setup), [table, setup.period, setup.reading]);
  const isListed = setup.changedFrom === "" || periods.some(([value]) => value === setup.changedFrom);
  const missing: Option<string>[] = isListed ? [] : [[setup.changedFrom, `${setup.changedFrom} (not found)`]];
  return (
    <>
      <SelectField label={label} options={[["", unset], ...missing, ...periods]} {...bind(pane, "changedFrom")} />
      <p class="hint">
        {aboutForecast(table, setup)}{" "}
        <FileButton look="link" disabled={task !== undefined} onFile={(file) => takeRule(pane, file)}>
          Choose a rule file
        </FileButton>
      </p>
    </>
  );
}

function aboutForecast(table: Table, { rule, changedFrom, measure = "revenue" }: Setup): string {
  if (!rule) return "If a saved rule made the change, its forecast can stand beside the result.";
  if (!fitsRule(table, rule)) return "The saved rule needs columns that this data lacks, so its forecast is left out.";
  const forecast = forecastOf(rule);
  if (!forecast) return "The saved rule holds no forecast.";
  if (!changedFrom) return "To see the saved rule's forecast, choose when its prices began.";
  if (forecast.measure !== measure) return `To see the saved rule's forecast, judge by ${forecast.measure}.`;
  return "The saved rule's forecast will stand beside the result.";
}

/** Every period but the first, the latest first. */
function periodOptions(table: Table, { period, reading }: Setup): Option<string>[] {
  const settings = { ...table.settings, ...reading };
  const columns = table.columns.filter(({ name }) => columnsIn(period).includes(name));
  const read =
    columns.length === 1
      ? readPeriods(table, columns[0], settings)
      : columns.length === 2 && joinPeriods(table, columns, settings);
  if (!read) return [];
  const isDate = read.kind === "date";
  const values = new Set(read.values.filter(Number.isFinite).map((value) => (isDate ? Math.floor(value) : value)));
  return [...values]
    .sort((a, b) => b - a)
    .slice(0, -1)
    .map((value) =>
      isDate
        ? [daysToDate(value).toISOString().slice(0, 10), localDate(daysToDate(value))]
        : [String(value), local(String(value))],
    );
}
