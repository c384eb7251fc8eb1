import { cellAt, type HistoryColumns } from "../../data/columns.js";
import { PERIOD_JOINT } from "../../data/series.js";
import { phrase, sentences } from "../../phrase.js";
import { columnNamed, findColumn } from "../columns/find.js";
import { columnNames } from "../columns/names.js";
import { joinPeriods, type Periods } from "../columns/periods.js";
import { cellAddress, ReadError } from "../read-error.js";
import type { RoleColumns } from "../roles.js";
import type { Layout, LayoutSearch } from "../screen/series.js";
import type { Column, Table } from "../table.js";
import { quoteAll } from "../text.js";
import type { ColumnReader } from "./column-reader.js";

/** The columns that lay the rows out as series, and those that moved their prices. */
export interface SeriesColumns extends Layout {
  instrument: Column[];
}

/** Each role's column by name. "none" says that there is none, and so stops the reader from looking for one. */
export type SeriesNames = Pick<RoleColumns, keyof SeriesColumns>;
type SeriesFields = Pick<HistoryColumns, keyof SeriesColumns | "periodIsDate" | "instrumentNames" | "columnNames">;

export function findSeries(table: Table, names: SeriesNames): SeriesColumns {
  const { product, market, period } = statedLayout(table, names);
  return {
    product: product ?? undefined,
    market: market ?? undefined,
    period: period ?? [],
    instrument: findAll(table, names.instrument ?? []),
  };
}

export function statedLayout(
  table: Table,
  { product, market, period }: SeriesNames,
): NonNullable<LayoutSearch["stated"]> {
  const one = (name?: string): Column | null | undefined =>
    name === undefined ? undefined : name === "none" && !columnNamed(table, name) ? null : findColumn(table, name);
  const periods = period === undefined ? undefined : findAll(table, period);
  return { product: one(product), market: one(market), period: periods?.length === 0 ? null : periods };
}

function findAll(table: Table, lists: string | string[]): Column[] {
  return [...new Set(columnNames([lists].flat(), table).map((name) => findColumn(table, name)))];
}

export function listSeries({ product, market, period, instrument }: SeriesColumns): Column[] {
  return [product, market, ...period, ...instrument].filter((column) => column !== undefined);
}

export function readSeries(reader: ColumnReader, { product, market, period, instrument }: SeriesColumns): SeriesFields {
  const periods = period.length > 0 ? readPeriod(reader, period) : undefined;
  const { columns } = reader.features(instrument);
  const fields = {
    product: product && reader.labels(product),
    market: market && reader.labels(market),
    period: periods && reader.rows.map((row) => cellAt(periods.values, row) as number | null),
  };
  if (period.length === 1) noteNewYear(reader, period[0], fields);
  return {
    ...fields,
    periodIsDate: periods?.kind === "date" || undefined,
    ...(instrument.length > 0 && {
      instrument: reader.rows.map((_, row) => columns.map((cells) => cellAt(cells, row))),
      instrumentNames: instrument.map(({ name }) => name),
    }),
    columnNames: {
      product: product?.name,
      market: market?.name,
      period: periods && period.map(({ name }) => name).join(PERIOD_JOINT),
    },
  };
}

/** Weeks that run 51, 52, 1, 2 would be put in another order, since nothing says that the year changed. */
function noteNewYear(reader: ColumnReader, column: Column, { product, market, period = [] }: SeriesFields): void {
  const last = (period as number[]).reduce((most, one) => Math.max(most, one), 0);
  if (![12, 52, 53].includes(last)) return;
  const before = new Map<string, unknown>();
  const at = period.findIndex((own, row) => {
    const series = `${product?.[row]}\n${market?.[row]}`;
    const turns = own === 1 && before.get(series) === last;
    before.set(series, own);
    return turns;
  });
  if (at < 0) return;
  const message = sentences(
    `it starts again from 1 at ${cellAddress(reader.table, column, reader.rows[at])}, and is read as going back in time.`,
    phrase`If a new year began there, add a column of years, and name both in ${{ setting: "period" }}.`,
  );
  reader.note(column, "period-restarts", "caution", message);
}

function readPeriod(reader: ColumnReader, columns: Column[]): Periods {
  const [first] = columns.map((column) => reader.periods(column));
  if (columns.length === 1) return first;
  const joined = joinPeriods(reader.table, columns, reader.settings);
  if (joined) return joined;
  const message = sentences(
    `The columns ${quoteAll(columns.map(({ name }) => name))} do not make one period.`,
    phrase`Give one column in ${{ setting: "period" }}, or a year together with a week, a month or a quarter.`,
  );
  throw new ReadError("invalid-setting", message, { setting: "period" });
}
