import { CounterpriceError } from "../../errors.js";
import { LIMITS } from "../../limits.js";

export interface ListLimit {
  most: number;
  /** What the list's entries are called. */
  what: string;
  remedy: string;
  /** Whether all the lists at this place count together, as they must where many of them can be nested. */
  inAll?: boolean;
}

export const SPLIT_THE_DATA = "Split the data into segments, such as by product or period.";
const SHORTER_RULES = "Use fewer or shorter rules.";

const ROWS = { most: LIMITS.rows, what: "rows", remedy: SPLIT_THE_DATA };
const COLUMNS = {
  most: LIMITS.columns,
  what: "columns",
  remedy: "Keep the features that drove the price or the demand.",
};
export const LISTED_VALUES = { most: LIMITS.categories, what: "values", remedy: "List fewer." };

/**
 * The limit on each list in a request, by its place. `[]` stands for every entry of a list.
 * A test walks the schema, and fails if a list is missing here.
 */
export const LIST_LIMITS: Record<string, ListLimit> = {
  "history.features": ROWS,
  "history.features[]": COLUMNS,
  "history.featureNames": COLUMNS,
  "history.dateFeatures": COLUMNS,
  "history.price": ROWS,
  "history.demand": ROWS,
  "history.referenceRevenue": ROWS,
  "history.unitCost": ROWS,
  "history.offers": ROWS,
  "history.customerId": ROWS,
  "history.usualPrice": ROWS,
  "history.currentPrice": ROWS,
  "history.floor": ROWS,
  "history.ceiling": ROWS,
  "history.futureValue": ROWS,
  "history.arm": ROWS,
  "history.stratum": ROWS,
  "history.product": ROWS,
  "history.market": ROWS,
  "history.period": ROWS,
  "history.instrument": ROWS,
  "history.instrument[]": { ...COLUMNS, remedy: "Keep the few that moved the price most." },
  "history.instrumentNames": COLUMNS,
  "options.plannedShares": LISTED_VALUES,
  "history.rowNumbers": ROWS,
  policies: { most: LIMITS.policies, what: "policies", remedy: "Use fewer." },
  "policies[].price": ROWS,
  "policies[].features": ROWS,
  "policies[].features[]": COLUMNS,
  "policies[].referenceRevenue": ROWS,
  "policies[].unitCost": ROWS,
  "policies[].rowNumbers": ROWS,
  "policies[].rule.groups": { most: LIMITS.ruleGroups, what: "groups", remedy: SHORTER_RULES },
  "policies[].rule.groups[].when": {
    most: LIMITS.ruleConditions,
    what: "conditions",
    remedy: SHORTER_RULES,
    inAll: true,
  },
  "policies[].rule.groups[].when[].in": { most: LIMITS.ruleValues, what: "values", remedy: SHORTER_RULES, inAll: true },
  "policies[].rule.list.products": { most: LIMITS.ruleProducts, what: "products", remedy: SPLIT_THE_DATA },
  "search.by": COLUMNS,
  "plan.customers.price": ROWS,
  "plan.customers.features": ROWS,
  "plan.customers.features[]": COLUMNS,
  "plan.customers.featureNames": COLUMNS,
  "plan.customers.unitCost": ROWS,
  "plan.customers.product": ROWS,
  "plan.customers.floor": ROWS,
  "plan.customers.ceiling": ROWS,
  "plan.customers.customerId": ROWS,
  "plan.customers.rowNumbers": ROWS,
  "options.elasticity": LISTED_VALUES,
  "options.kernel.lengthScales": { ...LISTED_VALUES, most: LIMITS.columns + 1 },
};

export function checkLimit(what: string, count: number, limit: number, remedy: string): void {
  if (count <= limit) return;
  const [found, most] = [count, limit].map((value) => value.toLocaleString("en-US"));
  throw new CounterpriceError("limit-exceeded", `There are ${found} ${what}, and the limit is ${most}. ${remedy}`);
}

/** Refuses a list that is too long. It reads lengths only, so it can come before anything that looks at entries. */
export function checkLists(input: unknown, limits = LIST_LIMITS): void {
  for (const [place, { most, what, remedy, inAll }] of Object.entries(limits)) {
    let count = 0;
    visit(input, place.replaceAll("[]", ".[]").split("."), 0, ({ length }) => {
      count = inAll ? count + length : Math.max(count, length);
    });
    checkLimit(`${what} in "${place}"${inAll ? " in all" : ""}`, count, most, remedy);
  }
}

/** Calls `found` with each list at a place. A value of another type is left for the schema to refuse. */
function visit(value: unknown, path: string[], depth: number, found: (list: unknown[]) => void): void {
  if (typeof value !== "object" || value === null) return;
  if (depth === path.length) {
    if (Array.isArray(value)) found(value);
  } else if (path[depth] !== "[]") {
    visit((value as Record<string, unknown>)[path[depth]], path, depth + 1, found);
  } else if (Array.isArray(value)) {
    for (const entry of value) visit(entry, path, depth + 1, found);
  }
}
