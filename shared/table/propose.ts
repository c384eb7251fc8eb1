import { kindOf, type ColumnKind } from "./columns/feature.js";
import { findColumn } from "./columns/find.js";
import { suggests, type Hint } from "../data/names.js";
import { plannedTestIn } from "./planned-test.js";
import { proposeShape } from "./propose-shape.js";
import { withoutGaps } from "./request/policies.js";
import { findSeries, listSeries, type SeriesNames } from "./request/series.js";
import { namesCustomers, repeatCustomers } from "./screen/customer.js";
import { repeatedIds, type RepeatedId } from "./screen/repeated-id.js";
import type { Sales } from "./screen/sales.js";
import { LEFT_OUT, screen, type LeftOutCode } from "./screen/screen.js";
import { findLayout } from "./screen/series.js";
import { checkSettings, type ValueSettings } from "./settings.js";
import type { Column, Table } from "./table.js";
import { textKey } from "./text.js";
import { parseFlag } from "./values/flag.js";
import { isMissing } from "./values/missing.js";

/** A first guess at each column's role, for the user to confirm. */
export interface Proposal {
  price?: string;
  demand?: string;
  offers?: string;
  count?: string;
  /** Set when demand is a quantity. */
  outcome?: "quantity";
  /** A likely id that repeats. */
  customerId?: string;
  cost?: string;
  /** Only in the file of a planned test. */
  usualPrice?: string;
  /** Where the rows are series over time. A period in two columns has a comma between their names. */
  product?: string;
  market?: string;
  period?: string;
  features: string[];
  newPrices: string[];
  leftOut: { name: string; code: LeftOutCode; reason: string }[];
  /** Every column, in order. */
  columns: { name: string; letter: string; kind: ColumnKind }[];
}

export interface Chosen extends ValueSettings {
  price?: string;
  demand?: string;
  /** What each row is, once that is settled. Without it, this is proposed too. */
  shape?: { offers?: string; count?: string; outcome?: string; customerId?: string };
  /** The roles of a series, once they are settled: one that is left out has no column. Without it, they are proposed too. */
  series?: SeriesNames;
}

/** Proposes roles from names and values, around any that the user has `chosen`. Faulty cells do not make it throw. */
export function proposeColumns(table: Table, chosen: Chosen = {}): Proposal {
  const settings = { ...table.settings, ...checkSettings(chosen) };
  const numeric = table.columns.filter((column) => kindOf(column) === "number");
  const demand = chosen.demand ? findColumn(table, chosen.demand) : guessDemand(table.columns);
  const amounts = numeric.filter((column) => column !== demand && !suggests(column.name, "newPrice"));
  const price = chosen.price ? findColumn(table, chosen.price) : guessPrice(amounts);
  const sales = chosen.shape
    ? { price, demand, ...findShape(table, chosen.shape) }
    : proposeShape(table, { price, demand }, settings);
  const { usualPrice } = plannedTestIn(table, price?.name);
  const candidates = table.columns.filter(
    (column) => ![price, demand, sales.offers, sales.count].includes(column) && column.name !== usualPrice,
  );
  const rows = [...table.rowNumbers.keys()];
  const layout = chosen.series || usualPrice ? undefined : findLayout(table, { candidates, sales, settings, rows });
  const series = { ...findSeries(table, chosen.series ?? {}), ...layout };
  const free = candidates.filter((column) => !listSeries(series).includes(column));
  const ids = repeatedIds(table, free, { sales, settings, rows });
  const roleOf = (column: Column): RepeatedId["role"] | undefined => ids.find((id) => id.column === column)?.role;
  const customerId = chosen.shape
    ? candidates.find(({ name }) => name === chosen.shape!.customerId)
    : (ids.find(({ role }) => role === "customer-id")?.column ??
      free.find((column) => !roleOf(column) && repeatCustomers(table, column, rows)));
  const objection = (column: Column): LeftOutCode | undefined => {
    if (column === customerId) return namesCustomers(column) ? "id" : screen(table, column, sales, settings);
    return roleOf(column) === "feature" ? undefined : screen(table, column, sales, settings);
  };
  const others = free.map((column) => ({ name: column.name, code: objection(column) }));
  return {
    price: price?.name,
    demand: demand?.name,
    offers: sales.offers?.name,
    count: sales.count?.name,
    outcome: sales.isQuantity ? "quantity" : undefined,
    customerId: customerId?.name,
    cost: amounts.find((column) => column !== price && suggests(column.name, "cost"))?.name,
    ...(usualPrice && { usualPrice }),
    ...withoutGaps({
      product: series.product?.name,
      market: series.market?.name,
      period: series.period.map(({ name }) => name).join(", ") || undefined,
    }),
    features: others.filter(({ code }) => !code).map(({ name }) => name),
    newPrices: others.filter(({ code }) => code === "new-price").map(({ name }) => name),
    leftOut: others.flatMap(({ name, code }) => (code ? [{ name, code, reason: LEFT_OUT[code] }] : [])),
    columns: table.columns.map((column) => ({ name: column.name, letter: column.letter, kind: kindOf(column) })),
  };
}

function findShape(table: Table, { offers, count, outcome }: NonNullable<Chosen["shape"]>): Sales {
  const find = (name?: string): Column | undefined => (name ? findColumn(table, name) : undefined);
  return { offers: find(offers), count: find(count), isQuantity: outcome === "quantity" };
}

function guessPrice(amounts: Column[]): Column | undefined {
  const notCosts = amounts.filter(({ name }) => !suggests(name, "cost"));
  return named(notCosts, "price")[0] ?? only(named(notCosts, "mentionsPrice")) ?? only(notCosts);
}

function guessDemand(columns: Column[]): Column | undefined {
  const outcomes = (column: Column): string[] => [
    ...new Set(column.cells.slice(0, 1_000).flatMap((cell) => (isMissing(cell) ? [] : [textKey(cell)]))),
  ];
  const flags = columns.filter((column) => kindOf(column) !== "empty" && outcomes(column).every(isFlag));
  const pairs = columns.filter((column) => outcomes(column).length === 2);
  const suggested = [flags, pairs, columns].flatMap((candidates) => named(candidates, "demand"));
  return (
    suggested.find(({ name }) => !suggests(name, "mentionsPrice") && !suggests(name, "time")) ??
    named(pairs, "noSale")[0] ??
    named(columns, "stage")[0] ??
    named(columns, "quantity")[0] ??
    only(flags) ??
    named(columns, "wins")[0]
  );
}

function isFlag(text: string): boolean {
  return parseFlag(text) !== undefined;
}

function named(columns: Column[], hint: Hint): Column[] {
  return columns.filter(({ name }) => suggests(name, hint));
}

function only(columns: Column[]): Column | undefined {
  return columns.length === 1 ? columns[0] : undefined;
}
