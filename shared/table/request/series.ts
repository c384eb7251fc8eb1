import type { HistoryColumns } from "../../data/columns.js";
import { cellAt } from "../../data/columns.js";
import { PERIOD_JOINT } from "../../data/series.js";
import { phrase, sentences } from "../../phrase.js";
import { findColumn } from "../columns/find.js";
import { columnNames } from "../columns/names.js";
import { joinPeriods, type Periods } from "../columns/periods.js";
import { ReadError } from "../read-error.js";
import type { RoleColumns } from "../roles.js";
import type { Column, Table } from "../table.js";
import { quoteAll } from "../text.js";
import type { ColumnReader } from "./column-reader.js";

/** The columns that lay the rows out as series, and those that moved their prices. */
export interface SeriesColumns {
  product?: Column;
  market?: Column;
  /** None, one, or a year with a part of it. */
  period: Column[];
  instrument: Column[];
}

export type SeriesNames = Pick<RoleColumns, keyof SeriesColumns>;
type SeriesFields = Pick<HistoryColumns, keyof SeriesColumns | "periodIsDate" | "instrumentNames" | "columnNames">;

export function findSeries(
  table: Table,
  { product, market, period = [], instrument = [] }: SeriesNames,
): SeriesColumns {
  const all = (lists: string | string[]): Column[] => [
    ...new Set(columnNames([lists].flat(), table).map((name) => findColumn(table, name))),
  ];
  return {
    product: product === undefined ? undefined : findColumn(table, product),
    market: market === undefined ? undefined : findColumn(table, market),
    period: all(period),
    instrument: all(instrument),
  };
}

export function listSeries({ product, market, period, instrument }: SeriesColumns): Column[] {
  return [product, market, ...period, ...instrument].filter((column) => column !== undefined);
}

export function readSeries(reader: ColumnReader, { product, market, period, instrument }: SeriesColumns): SeriesFields {
  const periods = period.length > 0 ? readPeriod(reader, period) : undefined;
  const { columns } = reader.features(instrument);
  return {
    product: product && reader.labels(product),
    market: market && reader.labels(market),
    period: periods && reader.rows.map((row) => cellAt(periods.values, row) as number | null),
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
