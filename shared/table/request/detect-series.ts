import { phrase, sentences, worded } from "../../phrase.js";
import { listed } from "../../wording.js";
import { findColumn } from "../columns/find.js";
import { readPeriods } from "../columns/periods.js";
import { cellAddress } from "../read-error.js";
import { findLayout, type Layout, type LayoutSearch } from "../screen/series.js";
import { quote } from "../text.js";
import type { ColumnReader } from "./column-reader.js";
import { takenColumns, type Roles } from "./features.js";
import { listSeries, statedLayout } from "./series.js";
import type { RequestSpec } from "./spec.js";

export interface Detected extends Layout {
  /**
   * One product's markets, with no word on how the prices were set. Their columns then keep whatever place they have
   * without these roles, so that the general answer stands, and the schedule's can be set beside it.
   */
  staysGeneral: boolean;
}

/** Fills the roles of a series that the user left open, where the question allows, and says so. */
export function detectSeries(reader: ColumnReader, roles: Roles, spec: RequestSpec): Detected | undefined {
  const { table, settings, rows } = reader;
  const pricesSetBy = spec.options?.pricesSetBy ?? "unknown";
  const evidence: LayoutSearch["evidence"] =
    pricesSetBy === "schedule" ? "schedule" : roles.instrument.length > 0 ? "instrument" : undefined;
  const stated = statedLayout(table, spec);
  if (Object.values(stated).every((role) => role !== undefined) || (!evidence && !isOpen(spec))) return undefined;

  const taken = [...takenColumns(roles), roles.cost, ...(spec.exclude ?? []).map((name) => findColumn(table, name))];
  const candidates = table.columns.filter((column) => !taken.includes(column));
  const layout = findLayout(table, { candidates, stated, evidence, sales: roles, settings, rows });
  if (!layout) return undefined;
  const staysGeneral = !evidence && !layout.product && listSeries(roles).length === 0;
  if (!evidence && (testsAsNumber(spec, layout) || (!layout.product && pricesSetBy !== "unknown"))) return undefined;
  if (!evidence && noteFaultyPeriod(reader, layout)) return undefined;
  noteLayout(reader, layout, stated);
  return { ...layout, staysGeneral };
}

/** Whether the user has left the columns and the method to the reader, and does not speak of a test or a rule. */
function isOpen({ features, arm, usualPrice, stratum, reference, plan, ...spec }: RequestSpec): boolean {
  const { policies = [], sweep, search, options = {} } = spec;
  const {
    kernel,
    gamma,
    lambda,
    estimator,
    weights,
    interval,
    method = "auto",
    pricesSetBy,
    compare,
    ongoing,
  } = options;
  const comparesArms = compare && (pricesSetBy === "test" || ongoing) && policies.length === 0 && !sweep && !search;
  const given = [
    features,
    arm,
    usualPrice,
    stratum,
    reference,
    plan,
    kernel,
    gamma,
    lambda,
    estimator,
    weights,
    interval,
  ];
  return (
    given.every((setting) => setting === undefined) &&
    method === "auto" &&
    pricesSetBy !== "rule" &&
    !comparesArms &&
    !policies.some(({ customers }) => customers)
  );
}

/** A rule that divides the rows at some week or store number needs that column as a feature. */
function testsAsNumber({ policies = [] }: RequestSpec, { product, market, period }: Layout): boolean {
  const names = [product, market, ...period].map((column) => column?.name);
  const conditions = policies.flatMap(({ rule }) => rule?.groups.flatMap(({ when }) => when) ?? []);
  return conditions.some((condition) => !condition.in && names.includes(condition.column));
}

/** A stray cell would be an error in a period, but as a feature it is only missing. */
function noteFaultyPeriod(reader: ColumnReader, { period }: Layout): boolean {
  const { table, settings } = reader;
  const column = period.find((one) => readPeriods(table, one, settings).fault);
  if (!column) return false;
  const { index } = readPeriods(table, column, settings).fault!;
  const message =
    `the rows look like sales over time, but were not read so, since ${cellAddress(table, column, index)} holds ` +
    `${quote(column.cells[index])}. Correct or clear that cell, to have each series compared with itself.`;
  reader.note(column, "series-unread", "caution", message);
  return true;
}

function noteLayout(reader: ColumnReader, layout: Layout, stated: LayoutSearch["stated"] = {}): void {
  const found = (["product", "market", "period"] as const)
    .map((role) => ({ role, columns: stated[role] ? [] : [layout[role] ?? []].flat() }))
    .filter(({ columns }) => columns.length > 0);
  if (found.length === 0) return;
  const taken = found.map(
    ({ role, columns }) => `${columns.map(({ name }) => quote(name)).join(" with ")} as the ${role}`,
  );
  const message = sentences(
    `The rows were read as sales over time, with ${listed(taken)}.`,
    phrase`If that is wrong, name the right column in ${{ setting: "product" }}, ${{ setting: "market" }} or ${{ setting: "period" }}, or give "none" there.`,
  );
  reader.notes.push({ code: "series-found", severity: "note", column: found[0].columns[0].name, ...worded(message) });
}
