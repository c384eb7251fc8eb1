import { phrase, sentences } from "../../phrase.js";
import type { HistoryColumns } from "../../data/columns.js";
import { LIMITS } from "../../limits.js";
import { toRows, type ColumnarRequest } from "../../api/request/columnar.js";
import type { EvaluationRequest } from "../../api/request/schema.js";
import { kindOf } from "../columns/feature.js";
import { findColumn, unlessNone } from "../columns/find.js";
import { plannedTestIn } from "../planned-test.js";
import { cellAddress, ReadError, tooManyCells } from "../read-error.js";
import type { RoleName } from "../roles.js";
import { countsLosses } from "../screen/losses.js";
import { isYesOrNo } from "../screen/sales.js";
import { LEFT_OUT } from "../screen/screen.js";
import { checkSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { counted, listed } from "../../wording.js";
import { quote } from "../text.js";
import { ColumnReader } from "./column-reader.js";
import { meansLatest, readLatestPrices } from "./current-price.js";
import { detectSeries } from "./detect-series.js";
import { noteDataTypes, refuseUnreadCount } from "./doubts.js";
import { chooseFeatures, type FeatureChoice, type Roles } from "./features.js";
import { placeRepeatedIds } from "./ids.js";
import { applyOutcomeValues } from "./outcome-values.js";
import { buildPolicy, priceOrColumn, readAmounts, readCost, withoutGaps } from "./policies.js";
import { currencyOf, describeColumn, type ColumnReading, type ColumnRole, type Reading } from "./reading.js";
import { columnsForRules, readBound } from "./rule-columns.js";
import { checkShape, readSales, unnamedLosses } from "./sales.js";
import { findSeries, readSeries } from "./series.js";
import type { RequestSpec } from "./spec.js";

export interface BuiltRequest<Request = EvaluationRequest> {
  request: Request;
  reading: Reading;
}

/** `buildColumns`, for a request that must travel as JSON. */
export function buildRequest(table: Table, spec: RequestSpec): BuiltRequest {
  const { request, reading } = buildColumns(table, spec);
  return { request: toRows(request), reading };
}

/** Turns a table into a request, and says how. It has the data rows, or `spec.rows`, but for those that `skipValue` skips. */
export function buildColumns(table: Table, given: RequestSpec): BuiltRequest<ColumnarRequest> {
  // An instrument says that the prices were not simply those that a test drew.
  const test = given.instrument?.length ? undefined : plannedTestIn(table, findColumn(table, given.price).name);
  const spec = {
    ...given,
    ...columnsForRules(table, given),
    customerId: unlessNone(table, given.customerId),
    usualPrice: unlessNone(table, given.usualPrice ?? test?.usualPrice),
    arm: unlessNone(table, given.arm ?? test?.arm),
  };
  const settings = { ...table.settings, ...checkSettings(spec) };
  const roles = findRoles(table, spec);
  roles.offers ??= unnamedLosses(table, roles, spec, settings);
  checkShape(roles, settings);
  const { rows, skipped, notes } = isYesOrNo(roles)
    ? applyOutcomeValues(table, roles.demand, settings, spec.rows)
    : { rows: spec.rows, skipped: [], notes: [] };
  const reader = new ColumnReader(table, settings, [...table.notes, ...notes], rows);
  const price = reader.amounts(roles.price);
  const sales = readSales(reader, roles);
  refuseUnreadCount(reader, roles, spec);
  noteDataTypes(reader, spec);
  noteZeroPrices(reader, roles.price, price);
  const { staysGeneral, ...layout } = detectSeries(reader, roles, spec) ?? {};
  if (!staysGeneral) Object.assign(roles, layout);
  roles.customerId = placeRepeatedIds(reader, roles, { ...spec, customerId: given.customerId });
  const customerId = roles.customerId && reader.labels(roles.customerId);

  const choice = chooseFeatures(reader, roles, spec);
  Object.assign(roles, layout);
  const { features } = choice;
  if (features.length > LIMITS.columns || features.length * price.length > LIMITS.cells) throw tooManyCells();
  const featureNames = features.map(({ name }) => name);
  const cells = reader.features(features);
  const dateFeatures = [...features.keys()].filter((at) => reader.holdsDates(features[at]));
  const series = readSeries(reader, roles);
  const isLatest = meansLatest(table, spec.currentPrice);
  const history: HistoryColumns = withoutGaps({
    ...(features.length > 0 && { features: cells, featureNames }),
    ...(dateFeatures.length > 0 && { dateFeatures }),
    price,
    ...sales,
    customerId,
    unitCost: readCost(reader, spec.cost),
    referenceRevenue: readAmounts(reader, spec.reference),
    usualPrice: readAmounts(reader, spec.usualPrice),
    currentPrice: isLatest ? undefined : readCost(reader, priceOrColumn(table, spec.currentPrice)),
    floor: readBound(reader, priceOrColumn(table, spec.floor)),
    ceiling: readBound(reader, priceOrColumn(table, spec.ceiling)),
    futureValue: readCost(reader, priceOrColumn(table, spec.futureValue)),
    arm: roles.arm && reader.labels(roles.arm),
    stratum: roles.stratum && reader.labels(roles.stratum),
    ...series,
    rowNumbers: reader.rowNumbers,
    columnNames: withoutGaps({
      price: roles.price.name,
      demand: roles.demand.name,
      offers: (roles.offers ?? roles.count)?.name,
      customerId: roles.customerId?.name,
      unitCost: roles.cost?.name,
      usualPrice: roles.usualPrice?.name,
      currentPrice: roles.currentPrice?.name,
      floor: roles.floor?.name,
      ceiling: roles.ceiling?.name,
      futureValue: roles.futureValue?.name,
      arm: roles.arm?.name,
      stratum: roles.stratum?.name,
      ...series.columnNames,
    }),
  });
  if (isLatest) history.currentPrice = readLatestPrices(reader, roles.price, history);
  const policies = spec.policies?.map((policy) =>
    buildPolicy(policy, { reader, price: roles.price, features, cost: spec.cost }),
  );
  return {
    request: withoutGaps({
      history,
      policies,
      sweep: spec.sweep,
      search: spec.search,
      plan: spec.plan,
      options: spec.options,
    }),
    reading: {
      source: withoutGaps(table.source),
      headerRow: table.headerRow,
      rowCount: price.length,
      columns: table.columns.map((column) => accountFor(column, reader, roles, choice)),
      features: featureNames,
      ...currencyOf(reader.read.get(roles.price)?.unit),
      ignoredRows: [...table.ignoredRows, ...skipped],
      notes: reader.notes,
    },
  };
}

/** No column may have two of these roles. */
const SINGLE_ROLES = ["price", "demand", "offers", "count", "cost", "usualPrice", "customerId", "arm"] as const;
/** Nor two of these. A market may well be the customer id too, and an instrument the cost. */
const SERIES_APART = ["price", "demand", "offers", "count", "product", "market", "period", "instrument"] as const;
const ROLE_WORDS: Partial<Record<RoleName, string>> = { usualPrice: "usual price", customerId: "customer id" };

function findRoles(table: Table, spec: RequestSpec): Roles {
  const find = (names: (string | number | undefined)[]): Column[] =>
    names.filter((name) => typeof name === "string").map((name) => findColumn(table, name));
  const [price, demand] = [findColumn(table, spec.price), findColumn(table, spec.demand)];
  const policies = (spec.policies ?? []).filter(({ customers }) => !customers);
  const roles: Roles = {
    ...Object.fromEntries(SINGLE_ROLES.map((role) => [role, find([spec[role]]).at(0)])),
    price,
    demand,
    currentPrice: find([
      meansLatest(table, spec.currentPrice) ? undefined : priceOrColumn(table, spec.currentPrice),
    ]).at(0),
    floor: find([priceOrColumn(table, spec.floor)]).at(0),
    ceiling: find([priceOrColumn(table, spec.ceiling)]).at(0),
    futureValue: find([priceOrColumn(table, spec.futureValue)]).at(0),
    stratum: find([spec.stratum]).at(0),
    ...findSeries(table, spec),
    isQuantity: spec.options?.outcome === "quantity",
    newPrices: find(policies.map(({ newPrice }) => priceOrColumn(table, newPrice))),
    references: find([spec, ...policies].map(({ reference }) => reference)),
  };
  for (const apart of [SINGLE_ROLES, SERIES_APART]) refuseSharedColumns(roles, apart);
  return roles;
}

function refuseSharedColumns(roles: Roles, apart: readonly (RoleName & keyof Roles)[]): void {
  const given = apart.flatMap((role) => [roles[role] ?? []].flat().map((column) => ({ role, column })));
  for (const [index, { role, column }] of given.entries()) {
    const other = given.slice(index + 1).find((later) => later.column === column)?.role;
    if (!other) continue;
    const [first, second] = [role, other].map((name) => ROLE_WORDS[name] ?? name);
    throw new ReadError(
      "invalid-setting",
      sentences(
        `Column ${quote(column.name)} cannot be both the ${first} and the ${second}.`,
        phrase`Change ${{ setting: role }} or ${{ setting: other }}.`,
      ),
      { column: column.name },
    );
  }
}

/** Desktop Excel hands a custom function 0 for a blank, and so does a formula that refers to one. */
function noteZeroPrices(reader: ColumnReader, column: Column, prices: (number | null)[]): void {
  const count = prices.filter((price) => price === 0).length;
  if (count === 0) return;
  const first = cellAddress(reader.table, column, reader.rows[prices.indexOf(0)]);
  const message =
    `the price is 0 in ${counted(count, "row")}, starting at ${first}, which counts as a free offer. ` +
    "If the price is unknown, write NA there.";
  reader.note(column, "zero-price", "caution", message);
}

function accountFor(column: Column, reader: ColumnReader, roles: Roles, choice: FeatureChoice): ColumnReading {
  const { name, letter } = column;
  const typed = reader.read.get(column);
  if (!typed) {
    const leftOut = choice.leftOut.get(column) ?? "not-chosen";
    return { name, letter, role: "left-out", kind: kindOf(column), how: LEFT_OUT[leftOut], missing: 0, leftOut };
  }
  const isFeature = choice.features.includes(column);
  const [role = isFeature ? "feature" : "cost", ...others] = rolesOf(column, roles);
  const isDate = isFeature && reader.holdsDates(column);
  const { how, ...description } = describeColumn(isDate ? { ...typed, kind: "date" } : typed, reader.rows);
  if (role === "offers" && countsLosses(column))
    return { name, letter, role, ...description, how: `${how}; the offers lost, to which the sales are added` };
  const also = [
    ...others.filter((other) => other in roles).map((other) => `the ${other}`),
    ...(isFeature && role !== "feature" ? ["a detail"] : []),
  ];
  return { name, letter, role, ...description, how: also.length > 0 ? `${how}; also ${listed(also)}` : how };
}

/** What the reading calls each role. A column with two is listed under the first. */
const ROLE_NAMES = {
  price: "price",
  demand: "demand",
  offers: "offers",
  count: "count",
  customerId: "customer-id",
  cost: "cost",
  product: "product",
  market: "market",
  period: "period",
  instrument: "instrument",
  usualPrice: "usual-price",
  currentPrice: "current-price",
  arm: "arm",
  stratum: "stratum",
  floor: "floor",
  ceiling: "ceiling",
  futureValue: "future-value",
  references: "reference",
  newPrices: "new-price",
} satisfies Partial<Record<keyof Roles, ColumnRole>>;

function rolesOf(column: Column, roles: Roles): ColumnRole[] {
  return (Object.keys(ROLE_NAMES) as (keyof typeof ROLE_NAMES)[])
    .filter((role) => [roles[role]].flat().includes(column))
    .map((role) => ROLE_NAMES[role]);
}
