import { phrase, sentences } from "../../phrase.js";
import { counted } from "../../wording.js";
import { columnNamed, findColumn } from "../columns/find.js";
import { repeatCustomers } from "../screen/customer.js";
import { repeatedIds, type RepeatedId } from "../screen/repeated-id.js";
import type { Column } from "../table.js";
import { quote } from "../text.js";
import type { ColumnReader } from "./column-reader.js";
import { takenColumns, type Roles } from "./features.js";
import type { RequestSpec } from "./spec.js";

/**
 * Gives each id with several rows its place, and says so: the reader will take a product or a store for a text feature,
 * and the column that is returned is the customer id. An id that can have no place gets a caution.
 */
export function placeRepeatedIds(reader: ColumnReader, roles: Roles, spec: RequestSpec): Column | undefined {
  const { table, settings, rows } = reader;
  const named = (names: string[] = []): Column[] => names.map((name) => findColumn(table, name));
  const [listed, excluded] = [named(spec.features), named(spec.exclude)];
  const taken = [...takenColumns(roles), roles.cost, roles.customerId];
  const free = table.columns.filter((column) => !taken.includes(column));
  const candidates = free.filter((column) => !excluded.includes(column));
  const ids = repeatedIds(table, candidates, { sales: roles, settings, rows });
  const note = (
    { column, values }: Omit<RepeatedId, "role">,
    severity: "note" | "caution",
    ...rest: Parameters<typeof sentences>
  ): void => {
    const seen = `it looks like an id, with ${counted(values, "value")} in ${counted(rows.length, "row")}.`;
    reader.note(column, "repeated-id", severity, sentences(seen, ...rest));
  };

  let { customerId } = roles;
  for (const id of ids) {
    const { column, role } = id;
    const isListed = listed.includes(column);
    if (role === "feature" && (isListed || !spec.features) && takesFeature(column, spec)) {
      reader.groups.add(column);
      if (!isListed)
        note(
          id,
          "note",
          "Its rows are compared with each other, since prices and sales may differ from one to the next.",
        );
    } else if (role === "feature") {
      const remedy = phrase`Name it in ${{ setting: "features" }} or in ${{ setting: "customerId" }}.`;
      if (!isListed)
        note(id, "caution", "Without it, differences between them may pass for the effect of price.", remedy);
    } else if (!customerId && takesCustomers(spec)) {
      customerId = column;
      const remedy = phrase`If they do not, name the right column in ${{ setting: "customerId" }}, or leave this one out.`;
      note(id, "note", "It is used as the customer id, so that rows with one value belong together.", remedy);
    } else if (!customerId) {
      note(id, "caution", ...UNGROUPED);
    } else if (!isListed && !liesWithin(column, customerId, rows)) {
      const remedy = phrase`If it helped to set the price, name it in ${{ setting: "features" }}.`;
      note(id, "caution", `It is not used, since the rows are already grouped by ${quote(customerId.name)}.`, remedy);
    }
  }
  // A column such as "household" may describe the customer as well as name one, so it stays a feature.
  for (const column of customerId ? [] : free.filter((one) => !ids.some((id) => id.column === one))) {
    const values = repeatCustomers(table, column, rows);
    if (values) note({ column, values }, "caution", ...UNGROUPED);
  }
  return customerId;
}

const UNGROUPED = [
  "One customer's rows are not independent, so the bounds may be too narrow.",
  phrase`Name it in ${{ setting: "customerId" }} to allow for that.`,
];

/** The user may say that there is none. A seed must keep giving a running test the same arms, and Bernstein's bound cannot allow for groups. */
function takesCustomers({ customerId, plan, options }: RequestSpec): boolean {
  return customerId === undefined && !plan && options?.method !== "bernstein" && options?.interval !== "bernstein";
}

/** The arms of a test, a list of length scales, other customers' columns and a rule's limits all fix the features. */
function takesFeature({ name }: Column, { plan, options, policies = [] }: RequestSpec): boolean {
  const isFixed = policies.some(
    ({ customers, rule }) =>
      (customers && !columnNamed(customers, name)) ||
      rule?.groups.some(({ when }) => when.some((condition) => condition.column === name && !condition.in)),
  );
  return !plan && !options?.kernel?.lengthScales && !isFixed;
}

/** Whether all the rows of each value have one customer, as those of an order do. */
function liesWithin(inner: Column, outer: Column, rows: number[]): boolean {
  const owners = new Map(rows.map((row) => [inner.cells[row], outer.cells[row]]));
  return rows.every((row) => inner.cells[row] === null || owners.get(inner.cells[row]) === outer.cells[row]);
}
