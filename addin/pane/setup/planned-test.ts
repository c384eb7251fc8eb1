import { ARMS } from "../../../shared/api/plan/assignment.js";
import { CounterpriceError } from "../../../shared/errors.js";
import { priceWithRule } from "../../../shared/api/rule-prices.js";
import { costFor, type Rule } from "../../../shared/policy/rule/rule.js";
import { readNumbers } from "../../../shared/table/columns/numbers.js";
import { findColumn, type Table } from "../../../shared/table/index.js";
import { plannedTestIn, TEST_COLUMNS } from "../../../shared/table/planned-test.js";
import { readCustomerTable } from "../../../shared/table/request/customer-list.js";
import type { Setup } from "./setup.js";
import type { Tested } from "./tasks.js";

function numbersIn(table: Table, name: string): Float64Array {
  return readNumbers(table, findColumn(table, name), table.settings.decimal).values;
}

/** What the test arm of a planned test's sheet got, so that its verdict can go on to price a list. */
export function testedArm(table: Table, setup: Setup): Tested[] {
  const { usualPrice } = plannedTestIn(table, setup.price);
  if (!usualPrice) return [];
  const rule = ruleTestedIn(table, setup);
  return [{ name: ARMS[1], ...(rule ? { rule } : { multiplier: multiplierIn(table, setup.price, usualPrice) }) }];
}

function multiplierIn(table: Table, price: string, usualPrice: string): number | undefined {
  const [offered, usual] = [numbersIn(table, price), numbersIn(table, usualPrice)];
  const arms = findColumn(table, TEST_COLUMNS.arm).cells;
  const rows = [...usual.keys()].filter((row) => arms[row] === ARMS[1] && offered[row] * usual[row] > 0);
  if (rows.length === 0) return undefined;
  // It is the roundest percentage that gives every one of those prices.
  const percent = (100 * rows.reduce((total, row) => total + offered[row] / usual[row], 0)) / rows.length - 100;
  const candidates = [0, 1, 2].map((decimals) => Number(percent.toFixed(decimals)));
  const fits = (candidate: number): boolean =>
    rows.every((row) => isRounded(usual[row] * (1 + candidate / 100), offered[row]));
  const found = candidates.find(fits);
  return found === undefined ? undefined : (100 + found) / 100;
}

/** The rule of the last test that was drawn, if this table's new prices are that rule's. Its verdict is then the rule's. */
export function ruleTestedIn(table: Table, { testedRule }: Setup): Rule | undefined {
  return testedRule && isTestOf(testedRule, table) ? testedRule : undefined;
}

function isTestOf(rule: Rule, table: Table): boolean {
  try {
    const { customers } = readCustomerTable(table, { rule, price: TEST_COLUMNS.usualPrice, cost: costFor(rule) });
    const tested = numbersIn(table, TEST_COLUMNS.policyPrice);
    return priceWithRule(rule, customers).price.every((price, row) => price !== null && isRounded(price, tested[row]));
  } catch (error) {
    if (error instanceof CounterpriceError) return false;
    throw error;
  }
}

/** Rounding moves a price by less than a cent, or a large whole one by less than 1. */
function isRounded(exact: number, written: number): boolean {
  return Math.abs(exact - written) < (Number.isInteger(written) && written > 100 ? 1 : 0.01);
}
