import type { Report, ReportContext } from "../../../shared/report/index.js";
import type { EvaluationResult } from "../../../shared/api/result/schema.js";
import type { Amounts } from "../../../shared/data/columns.js";
import { conditionsIn, type Rule } from "../../../shared/policy/rule/rule.js";
import type { Table } from "../../../shared/table/index.js";
import type { JobHandle } from "../../engine/index.js";
import type { Place } from "../../excel/anchors.js";
import type { Area } from "../../excel/area.js";
import type { SourceCells } from "../../excel/source-cells.js";
import { localReport } from "../locale.js";
import type { Setup } from "../setup/setup.js";
import type { Tested } from "../setup/tasks.js";

/** All that is needed, besides the result, to report a run. It is plain JSON, so that it can wait for a job. */
export interface RunRecord {
  context: ReportContext;
  /** The source row of each weight. */
  rowNumbers: number[];
  cells?: SourceCells;
  weightsAt?: Place;
  job?: JobHandle;
  /** Set if it plans a test. */
  tested?: Tested;
  /** Set if it asks whether a change that was made has worked. */
  isCheck?: boolean;
  /** Set if the user did not vouch that the price changes were planned, when asked. */
  mayFollowDemand?: boolean;
  /** What each policy is, without any column of prices. A job of the first release has none. */
  policies?: Tested[];
  /** The share of a list that a planned test is to take, if the user fixed one. */
  listShare?: number;
}

/** The table that a search read, and today's price in each of the rows that it used. */
export interface Source {
  table: Table;
  today: Amounts;
}

/** A finished run. */
export interface Outcome {
  result: EvaluationResult;
  report: Report;
  record: RunRecord;
  /** The set-up that it answers. Once that is replaced or run again, the report is out of date. */
  setup?: Setup;
  /** The report sheet's first cell, once it is written. */
  sheet?: Area;
  /** Says what decoration of that sheet Excel refused. */
  shortfall?: string;
  /** Set once the user has kept that sheet from the next run. */
  isKept?: boolean;
  source?: Source;
  /** How copying the weights to the chosen place went. */
  copy?: { done: boolean; message: string };
}

/** The user's own names that a report may mention outside quotation marks. */
export function ownNames({ result, record: { context, policies = [] } }: Outcome): string[] {
  const rules = [result.search?.rule, ...policies.map(({ rule }) => rule)];
  return [
    context.source ?? "",
    ...(context.settings ?? []).map(([, value]) => value),
    ...(context.reading?.columns ?? []).map(({ name }) => name),
    ...rules.flatMap((rule) => (rule ? namesIn(rule) : [])),
    ...result.policies[0].diagnostics.balance.map(({ name }) => name),
  ];
}

export function namesIn(rule: Rule): string[] {
  return conditionsIn(rule).flatMap((condition) => [condition.column, ...(condition.in ?? [])]);
}

export function shownReport(outcome: Outcome): Report {
  return localReport(outcome.report, ownNames(outcome));
}
