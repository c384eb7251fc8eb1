import { designOf, drawTest, policyPrices } from "../../../shared/api/plan/assignment.js";
import { readCustomerList } from "../../../shared/api/rule-prices.js";
import { testColumns } from "../../../shared/report/price-grids.js";
import { readAs } from "../../../shared/table/columns/feature.js";
import { idColumnOf } from "../../../shared/report/test-list.js";
import type { SpilledCell } from "../formula.js";
import { badArgument } from "../input/arguments.js";
import type { Question } from "../input/question.js";
import { besideRows, checkSpill, rowsOf } from "./spill.js";

/**
 * Each row's arm. A formula is calculated again whenever its cells change, and a plan's size would change with them. So
 * this needs no plan, and draws every customer, or the share that `listShare` fixes.
 */
export function armsOf(question: Question): SpilledCell[][] {
  checkSpill(rowsOf(question), "rows");
  const { history, policies: [policy] = [], plan = {} } = question.request;
  const { price, features, featureNames, customerId = plan.draw === "paired" ? undefined : idsIn(question) } = history;
  const customers = readCustomerList({ price, features, featureNames, customerId });
  const wanted = policyPrices(policy, customers, true);
  if (wanted.every((value, row) => value === price[row]))
    throw badArgument("newPrices changes no price, so there is nothing to test. Give prices that differ from today's.");
  return besideRows(rowsOf(question), testColumns(drawTest(customers, wanted, designOf(plan, policy))));
}

function idsIn({ table, request }: Question): (string | null)[] | undefined {
  const column = idColumnOf(table);
  if (!column) return undefined;
  const inUse = new Set(request.history.rowNumbers);
  const ids = readAs("category", table, column, {}).values as (string | null)[];
  return ids.filter((_, row) => inUse.has(table.rowNumbers[row]));
}
