import { statedIn, type Stated } from "../../../shared/api/options/entry.js";
import { GUARDRAILS, toPlan } from "../../../shared/api/options/search.js";
import { toOptions } from "../../../shared/api/options/settings.js";
import { LIMITS } from "../../../shared/limits.js";
import {
  buildRequest,
  parseMultiplier,
  type BuiltRequest,
  type PolicySpec,
  type Table,
} from "../../../shared/table/index.js";
import { ROLES } from "../../../shared/table/roles.js";
import { badArgument, isSingleValue, mayBeBlank, tidyArguments, toValue } from "./arguments.js";
import type { Argument, ArgumentName, Arguments } from "./arguments.js";
import { type Offers, readOffers } from "./offers.js";
import { readRule } from "./rule.js";
import { readSettings, type FormulaSettings } from "./settings.js";
import { toNumber } from "./setting-values.js";

/** What a formula asks. Rows have their numbers in the sheet where those are known, or else count from 1. */
export interface Question extends BuiltRequest, Offers {
  settings: FormulaSettings;
}

export function readQuestion(
  args: Arguments,
  addresses: (string | null)[],
  takesSeveralPolicies: boolean,
  task?: "search" | "plan" | "arms",
): Question {
  const given = tidyArguments(args, addresses);
  const { prices, demands, newPrices } = given;
  const settings = readSettings(given.settings);
  for (const argument of [prices, demands]) requireOneColumn(argument);
  const comparesArms = task === "arms" || (takesSeveralPolicies && isNone(newPrices));
  const multipliers = task === "search" || comparesArms ? [] : readMultipliers(newPrices, prices, takesSeveralPolicies);
  const { table, firstRow, columnsOf, cost } = readColumns(
    given,
    multipliers ? [demands] : [demands, newPrices],
    settings,
  );
  if (cost === undefined && settings.measure === "profit") {
    throw badArgument("Profit needs costs. Give the cost of one sale, or a column of costs, as the last argument.");
  }
  const built = buildRequest(table, {
    ...statedIn(ROLES, settings as Stated<typeof ROLES>),
    price: columnsOf(prices)[0],
    demand: columnsOf(demands)[0],
    cost,
    features: settings.features,
    exclude: typeof cost === "string" && isRepeated(table, cost) ? [cost] : [],
    policies: multipliers ?? columnsOf(newPrices).map((newPrice) => ({ newPrice })),
    search: task === "search" ? statedIn(GUARDRAILS, settings) : undefined,
    plan: task === "plan" ? toPlan(settings) : undefined,
    options: toOptions({
      ...(cost !== undefined && { measure: "profit" }),
      ...settings,
      // Every function of one policy asks for its uplift too, so that they can all share one solve.
      uplift: !takesSeveralPolicies || undefined,
      compare: takesSeveralPolicies || comparesArms || undefined,
    }),
  });
  return { ...built, settings, table, firstRow };
}

interface Columns extends Offers {
  /** The table's names for an argument's columns. */
  columnsOf(argument: Argument): string[];
  /** A column's name, or the cost of one sale. */
  cost?: string | number;
}

/** Makes one table of the prices, some `others`, and any costs and features. */
export function readColumns(
  { features, prices, costs }: Record<ArgumentName, Argument>,
  others: Argument[],
  settings: FormulaSettings,
): Columns {
  const hasCostColumn = costs.cells.length > 0 && !isSingleValue(costs);
  for (const argument of hasCostColumn ? [prices, costs] : [prices]) requireOneColumn(argument);
  const ranges = [prices, ...others, hasCostColumn && costs, !isNone(features) && features];
  const given = ranges.filter((range) => range !== false);
  const { table, firstRow } = readOffers(given, settings);
  const columnsOf = (argument: Argument): string[] => {
    const names = table.columns.filter(({ range }) => given[range] === argument).map(({ name }) => name);
    if (names.length === 0) throw badArgument(`${argument.name} has no values. Select the column that holds them.`);
    return names;
  };
  return { table, firstRow, columnsOf, cost: hasCostColumn ? columnsOf(costs)[0] : readOneCost(costs) };
}

/** Costs are a feature by default. If the features hold them already, they would count twice. */
function isRepeated({ columns }: Table, name: string): boolean {
  const [own] = columns.filter((column) => column.name === name);
  return columns.some((other) => other !== own && other.cells.every((cell, row) => cell === own.cells[row]));
}

function isNone(argument: Argument): boolean {
  return argument.cells.length <= 1 && argument.filledHeight === 0;
}

function requireOneColumn({ name, cells, width }: Argument): void {
  if (width === 1) return;
  if (width === 0) throw badArgument(`${name} is missing. Select its column.`);
  const remedy = cells.length === 1 ? "Wrap data that runs across in TRANSPOSE." : "Select just that column.";
  throw badArgument(`${name} must be one column, but has ${width}. ${remedy}`);
}

/** Gives undefined when the argument holds a new price for each offer. */
function readMultipliers(newPrices: Argument, prices: Argument, takesSeveral: boolean): PolicySpec[] | undefined {
  const { cells, width, filledHeight } = newPrices;
  if (isNone(newPrices))
    throw badArgument("newPrices is blank or 0. Give a column of prices, or a multiplier such as 1.05.");
  if (String(toValue(cells[0][0])).trimStart().startsWith("{"))
    return [{ name: "saved rule", rule: readRule(cells, "newPrices") }];
  const isList = (cells.length === 1 || width === 1) && cells.length !== prices.cells.length;
  if (isSingleValue(newPrices) || (takesSeveral && isList && filledHeight <= LIMITS.policies)) {
    const typed = cells
      .slice(0, filledHeight)
      .flat()
      .filter((cell) => !mayBeBlank(cell));
    return typed.map((cell) => policyOf(String(toValue(cell))));
  }
  if (!takesSeveral && width > 1) {
    throw badArgument("newPrices must be one column or one multiplier. For several, use PRICING.COMPARE.");
  }
  return undefined;
}

/** "price 59" is one price for everyone. */
function policyOf(text: string): PolicySpec {
  const [, newPrice] = /^price\s*(\d+(?:\.\d+)?)$/i.exec(text.trim()) ?? [];
  return newPrice ? { newPrice } : { multiplier: parseMultiplier(text) };
}

function readOneCost({ cells }: Argument): number | undefined {
  const cell = toValue(cells[0]?.[0]);
  if (cell === null || cell === "") return undefined;
  const cost = toNumber(cell);
  if (cost === undefined) throw badArgument(`costs is "${cell}". Give the cost of one sale, or a column of costs.`);
  return cost;
}
