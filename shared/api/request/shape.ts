import { closest, distance } from "fastest-levenshtein";
import type * as z from "zod";
import { CounterpriceError } from "../../errors.js";
import { placesOf, type Places } from "../../data/places.js";
import { checkLists } from "./lists.js";
import type { NamedPolicy } from "./policies.js";
import { historySchema, optionsSchema, policySchema, requestSchema, type EvaluationRequest } from "./schema.js";
import { customersSchema } from "./tasks.js";

/** The fields that hold one entry per row, and what an entry may be. */
export const ROW_FIELDS: Record<string, string> = {
  features: "Give each row as a list of finite numbers, text, true, false or null.",
  price: "Give a finite number, or null if it is unknown.",
  demand: "Give 1 for a sale, 0 for none, a count or a quantity, or null if it is unknown.",
  referenceRevenue: "Give a finite number.",
  unitCost: "Give a finite number.",
  usualPrice: "Give a finite number.",
  currentPrice: "Give a finite number.",
  floor: "Give a finite number, or null for no limit.",
  ceiling: "Give a finite number, or null for no limit.",
  futureValue: "Give a finite number.",
  arm: "Give text or a number.",
  stratum: "Give text or a number.",
  product: "Give text or a number.",
  market: "Give text or a number.",
  period: "Give a number, or a date as ISO text.",
  instrument: "Give each row as a list of finite numbers, text, true, false or null.",
  offers: "Give a whole number, or null if it is unknown.",
  customerId: "Give text or a number, or null for a customer seen once.",
  rowNumbers: "Give a whole number.",
};
/** About this many entries are checked at a time, so that a million bad cells do not make a million error objects. */
const CHUNK = 5000;

/** A short piece of checking. It throws if it finds a fault. */
export type Check = () => void;

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function withoutRows(table: unknown): unknown {
  if (!isRecord(table)) return table;
  const emptied = Object.keys(ROW_FIELDS).filter((field) => Array.isArray(table[field]));
  return { ...table, ...Object.fromEntries(emptied.map((field) => [field, []])) };
}

/** Checks everything but the entries of the per-row lists. */
export function checkOutline(input: unknown): EvaluationRequest {
  if (!isRecord(input)) {
    throw new CounterpriceError(
      "invalid-request",
      'The request is not an object. Send one with "history" and "policies".',
    );
  }
  checkLists(input);
  const { history, policies, plan } = input;
  const outline = {
    ...input,
    history: withoutRows(history),
    policies: Array.isArray(policies) ? policies.map(withoutRows) : policies,
    plan: isRecord(plan) ? { ...plan, customers: withoutRows(plan.customers) } : plan,
  };
  const issue = requestSchema.safeParse(outline).error?.issues[0];
  if (issue) throw outlineError(issue);
  return input as EvaluationRequest;
}

function knownNames(path: PropertyKey[]): string[] {
  const schemas: Record<string, z.ZodObject> = {
    "": requestSchema,
    history: historySchema,
    "history.columnNames": historySchema.shape.columnNames.unwrap(),
    policies: policySchema,
    sweep: requestSchema.shape.sweep.unwrap(),
    search: requestSchema.shape.search.unwrap(),
    plan: requestSchema.shape.plan.unwrap(),
    options: optionsSchema,
    "options.kernel": optionsSchema.shape.kernel.unwrap(),
  };
  return Object.keys(schemas[path.filter((part) => typeof part === "string").join(".")]?.shape ?? {});
}

function outlineError(issue: z.core.$ZodIssue): CounterpriceError {
  const path = issue.path
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part)}`))
    .join("")
    .slice(1);
  const inOptions = ["options", "search", "plan"].includes(issue.path[0] as string);
  if (issue.code !== "unrecognized_keys" || knownNames(issue.path).length === 0) {
    const cause = issue.message.replace(/^(Invalid \w+|Too \w+): /, "");
    return new CounterpriceError(
      inOptions ? "invalid-option" : "invalid-request",
      `"${path}" is not valid: ${cause}. Correct it${inOptions ? ", or leave it out to use the default" : ""}.`,
    );
  }
  const [name] = issue.keys;
  const known = knownNames(issue.path);
  const nearest = closest(name, known);
  const remedy = distance(name, nearest) <= 2 ? `Did you mean "${nearest}"?` : `Use one of: ${known.join(", ")}.`;
  return new CounterpriceError(
    inOptions ? "unknown-option" : "invalid-request",
    `There is no ${inOptions ? "option" : "field"} "${name}" in ${path || "the request"}. ${remedy}`,
  );
}

/** Makes the error for a bad entry. `feature` is its position within a row that is itself a list. */
type Fault = (entry: { field: string; row: number; feature?: number }, issue: z.core.$ZodIssue) => CounterpriceError;

function faultAt(places: Places): Fault {
  return ({ field, row, feature }) =>
    places.error(
      "invalid-value",
      row,
      field === "features" ? (feature ?? field) : field,
      `this value cannot be used. ${ROW_FIELDS[field]}`,
    );
}

const customerFault: Fault = ({ field, row, feature }, issue) =>
  outlineError({ ...issue, path: ["plan", "customers", field, row, ...(feature === undefined ? [] : [feature])] });

/** One check for each chunk of each per-row list. */
function tableChecks(table: Record<string, unknown>, schema: z.ZodObject, fault: Fault): Check[] {
  return Object.keys(ROW_FIELDS)
    .reverse()
    .flatMap((field) => {
      const rows = table[field];
      if (!Array.isArray(rows)) return [];
      const width = rows.reduce<number>((most, row) => (Array.isArray(row) ? Math.max(most, row.length) : most), 1);
      const size = Math.ceil(CHUNK / width);
      return Array.from({ length: Math.ceil(rows.length / size) }, (_, chunk) => () => {
        const first = chunk * size;
        const issue = (schema.shape[field] as z.ZodType).safeParse(rows.slice(first, first + size)).error?.issues[0];
        if (!issue) return;
        // A field that may also be one number reports its entries' faults one level down.
        const inner = issue.path.length === 0 && issue.code === "invalid_union" ? issue.errors.flat() : [issue];
        const cause = inner.find(({ path }) => path.length > 0)!;
        const [index, feature] = cause.path as number[];
        throw fault({ field, row: first + index, feature }, cause);
      });
    });
}

/** The checks of the type of every entry of the per-row lists. */
export function entryChecks({ history, plan }: EvaluationRequest, policies: NamedPolicy[]): Check[] {
  return [
    ...tableChecks(history, historySchema, faultAt(placesOf(history))),
    ...policies.flatMap((policy) => tableChecks(policy, policySchema, faultAt(placesOf(history, policy)))),
    ...tableChecks(plan?.customers ?? {}, customersSchema, customerFault),
  ];
}
