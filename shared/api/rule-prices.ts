import { toDotPath } from "zod/v4/core";
import { cellAt, realCostOf, type Amounts, type FeatureCells, type HistoryColumns } from "../data/columns.js";
import { placesOf, type Places } from "../data/places.js";
import { featuresOfRole, periodNumbers, SERIES_ROLES } from "../data/series.js";
import { CounterpriceError } from "../errors.js";
import { groupName, obstacleText } from "../messages/search.js";
import { phrase } from "../phrase.js";
import { applyRule, type Customers, type Obstacle, type Priced } from "../policy/rule/prices.js";
import {
  BOUNDS,
  columnsOf,
  multipliersOf,
  needsCost,
  ruleSchema,
  versioned,
  type Limits,
  type Rule,
} from "../policy/rule/rule.js";
import { counted } from "../wording.js";
import { featureCells, featureCount } from "./request/columnar.js";
import { customersSchema, type CustomerList } from "./request/tasks.js";

/** Anyone who has a price today: a history's rows, or a list of customers. */
export type Priceable = Omit<HistoryColumns, "demand">;

export interface RulePrices {
  /** Null for a row that cannot be priced. */
  price: Amounts;
  group: string[];
  /** Why a row has no price or an unusual one, or that a blank left it in no group. */
  note: (string | null)[];
}

export function parseRule(input: unknown): Rule {
  const { data: rule, error } = ruleSchema.safeParse(input);
  if (rule) return rule;
  const { path, message } = error.issues[0];
  const place = path.length > 0 ? ` at "${toDotPath(path)}"` : "";
  throw new CounterpriceError(
    "invalid-rule",
    `The rule is not valid${place}: ${message}. Use a rule that a search wrote.`,
  );
}

/** Checks a list of customers, and turns its features into columns. */
export function readCustomerList(input: CustomerList, historyNames?: string[]): Priceable {
  const issue = customersSchema.safeParse(input).error?.issues[0];
  if (issue)
    throw new CounterpriceError(
      "invalid-request",
      `In the customers, "${toDotPath(issue.path)}" is not valid: ${issue.message}.`,
    );
  const list = { ...input, featureNames: input.featureNames ?? historyNames, demand: [] };
  const width = featureCount(list);
  const uneven = (["features", "unitCost", "product", "floor", "ceiling", "customerId", "rowNumbers"] as const).find(
    (field) => Array.isArray(list[field]) && list[field].length !== list.price.length,
  );
  if (uneven || list.features?.some((row) => row.length !== width)) {
    const remedy = "Give an entry for each price, and every feature in each row.";
    throw new CounterpriceError("length-mismatch", `The customers' "${uneven ?? "features"}" do not match. ${remedy}`);
  }
  return { ...list, features: { columns: Array.from({ length: width }, (_, j) => Array.from(featureCells(list, j))) } };
}

/** The rule with the table's floor and ceiling in place of its own, where the table has them. */
export function withBoundsOf(rule: Rule, table: Pick<Priceable, "floor" | "ceiling" | "columnNames">): Rule {
  const given = BOUNDS.filter((bound) => table[bound] !== undefined);
  const named = given.map((bound) => [
    bound,
    Array.isArray(table[bound]) ? placesOf(table).column(bound) : table[bound],
  ]);
  return given.length === 0 ? rule : versioned({ ...rule, limits: { ...rule.limits, ...Object.fromEntries(named) } });
}

/** Each row's product: in its role, or where that role was folded into the features or became the customer id. */
export function productsIn(table: Priceable): FeatureCells | undefined {
  const { product, features, customerId, columnNames } = table;
  if (product || columnNames?.product === undefined) return product;
  const [feature] = featuresOfRole(table, "product");
  return features?.columns[feature] ?? (columnNames.customerId === columnNames.product ? customerId : undefined);
}

/** Finds what the rule needs: in the table's roles, or else among its features, by name. */
export function customersFor(rule: Rule, table: Priceable): Customers {
  const places = placesOf(table);
  const all = table.features?.columns ?? [];
  // A rule may have been learnt where these columns were features.
  const series = SERIES_ROLES.filter((role) => table[role] && columnsOf(rule).includes(places.column(role))).map(
    (role): [string, FeatureCells] => [
      places.column(role),
      role === "period" ? periodNumbers(table) : table[role]!.map((label) => (label === null ? null : String(label))),
    ],
  );
  const columns = new Map([...series, ...all.map((cells, j): [string, FeatureCells] => [places.column(j), cells])]);
  const products = productsIn(table);
  if (rule.list && products && (!columns.has(rule.list.column) || places.column("product") === rule.list.column))
    columns.set(rule.list.column, products);
  const cellsOf = (column: string, isNumeric: boolean, role?: string): FeatureCells => {
    const cells = columns.get(column);
    if (!cells) {
      const message = role
        ? phrase`The rule needs the column "${column}". Name it in ${{ setting: role }}.`
        : `The rule needs the feature "${column}". Add it, under that name.`;
      throw new CounterpriceError("missing-column", message, { column });
    }
    const text = isNumeric
      ? Array.from<unknown>(cells).findIndex((cell) => typeof cell === "string" && cell !== "")
      : -1;
    if (text < 0) return cells;
    throw places.error("invalid-value", text, all.indexOf(cells), "the rule needs a number here. Give one, or null.");
  };
  if (rule.list) cellsOf(rule.list.column, false, "product");
  for (const { column, in: listed } of rule.groups.flatMap(({ when }) => when)) cellsOf(column, !listed);
  const [floor, ceiling] = BOUNDS.map((bound) => {
    const own = table[bound] ?? rule.limits[bound];
    if (typeof own !== "string") return own;
    return Array.from<unknown>(cellsOf(own, true, bound)).map((cell) => (Number.isFinite(cell) ? Number(cell) : null));
  });
  const cost = realCostOf(table) ?? (typeof rule.columns?.cost === "number" ? rule.columns.cost : undefined);
  if (cost === undefined && needsCost(rule.limits)) {
    const message = phrase`The rule keeps prices above cost, so it needs the cost of each sale (${{ setting: "unitCost" }}).`;
    throw new CounterpriceError("missing-cost", message);
  }
  return { columns, price: table.price, cost, floor, ceiling };
}

/** Refuses prices of which some break a guardrail. A row with no price today needs none. */
export function requirePrices(priced: Priced[], limits: Limits, places: Places): Amounts {
  const fatal: Obstacle[] = ["no-cost", "margin", "rounding", "crossed"];
  const first = priced.findIndex(({ obstacle }) => fatal.includes(obstacle!));
  if (first < 0) return priced.map(({ price }) => price);
  const obstacle = priced[first].obstacle!;
  const rows = counted(priced.filter((row) => row.obstacle === obstacle).length, "row");
  const row = places.row(first);
  throw new CounterpriceError(
    obstacle === "no-cost" ? "invalid-cost" : "guardrails-conflict",
    phrase`No price can be set for ${rows}, starting at ${{ row }}. ${obstacleText(obstacle, limits)}`,
    { row },
  );
}

export function pricesUnder(saved: Rule, table: Priceable): Amounts {
  const rule = withBoundsOf(saved, table);
  return requirePrices(applyRule(rule, customersFor(rule, table)), rule.limits, placesOf(table));
}

/** Prices customers with a rule that a search found. */
export function priceWithRule(rule: Rule, customers: CustomerList): RulePrices {
  return priceColumns(parseRule(rule), readCustomerList(customers));
}

function priceColumns(saved: Rule, table: Priceable): RulePrices {
  const rule = withBoundsOf(saved, table);
  const customers = customersFor(rule, table);
  const priced = applyRule(rule, customers);
  const names = multipliersOf(rule).map((_, group) =>
    group < (rule.list?.products.length ?? 0) ? "On the price list" : groupName(rule, group),
  );
  const tested = columnsOf(rule);
  const blankIn = (row: number): string | undefined =>
    tested.find((column) => (cellAt(customers.columns.get(column)!, row) ?? "") === "");
  const noteOf = ({ obstacle, group }: (typeof priced)[number], row: number): string | null => {
    if (obstacle) return NOTES[obstacle];
    if (group < names.length - 1) return null;
    const blank = blankIn(row);
    return blank ? `"${blank}" is blank` : rule.list ? "Not on the price list" : null;
  };
  return {
    price: priced.map(({ price }) => price),
    group: priced.map(({ group }) => names[group]),
    note: priced.map(noteOf),
  };
}

const NOTES: Record<Obstacle, string> = {
  "no-price": "Not priced: it has no price today",
  "no-cost": "Not priced: it has no cost",
  margin: "Not priced: the least margin needs more than the highest change",
  rounding: "Not priced: no rounded price is within the guardrails",
  crossed: "Not priced: its ceiling is 0, or below its floor",
  "beyond-range": "Its floor or ceiling needs more than the allowed change",
  "below-cost": "Below cost even at the highest change",
};
