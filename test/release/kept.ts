import { expect } from "vitest";

/**
 * What a result says was asked: the rows, features, prices and settings. A better fit may move an estimate, but it
 * cannot move these, so they show whether a flag, a formula or a stored set-up has kept its meaning.
 */
export function questionOf({ rows, current, policies, options, assumptions, comparison }) {
  const isGiven = ([name]) => !assumptions.fitted.includes(name);
  return {
    rowsUsed: rows.used,
    rowsSkipped: rows.skipped.map(({ row }) => row),
    today: current.estimate,
    features: policies[0].diagnostics.balance.map(({ name }) => name).sort(),
    policies: policies.map(({ name, priceChange, uplift }) => ({ name, priceChange, hasUplift: Boolean(uplift) })),
    options: Object.fromEntries(Object.entries(options).filter(isGiven)),
    bound: assumptions.bound,
    ranked: Boolean(comparison),
  };
}

/** Today's value holds all of the released one. Objects may have gained fields, and numbers agree to `digits`. */
export function expectKept(today, released, digits = 9) {
  const loosen = (value) => {
    if (typeof value === "number") return expect.closeTo(value, digits);
    if (Array.isArray(value)) return value.map(loosen);
    if (value === null || typeof value !== "object") return value;
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, loosen(inner)]));
  };
  expect({ value: today }).toMatchObject({ value: loosen(released) });
}

/** The items of the released list that today's lacks. */
export const lost = (today, released) => released.filter((item) => !today.includes(item));

/** Every field, as "policies[].estimate: number". A null says nothing of its field's type, so it is left out. */
export function fieldsOf(value, path = "") {
  if (value === null || value === undefined) return [];
  if (typeof value !== "object") return [`${path}: ${typeof value}`];
  const fields = Array.isArray(value)
    ? value.flatMap((item) => fieldsOf(item, `${path}[]`))
    : Object.entries(value).flatMap(([name, inner]) => fieldsOf(inner, path ? `${path}.${name}` : name));
  return [...new Set(fields)];
}

/** Which warnings apply, whether any policy is shown to gain, and the conditions of a found rule depend on the fit. */
const DEPENDS_ON_FIT = /^(warnings\[|sensitivity|comparison\.(recommended|flip)|search\.rule\.groups\[\]\.when)/;

function expectSameFields(today, released) {
  expect(lost(fieldsOf(today), fieldsOf(released)).filter((field) => !DEPENDS_ON_FIT.test(field))).toEqual([]);
}

/** A result answers the released one's question, in all of its fields. */
export function expectSameQuestion(today, released) {
  expectKept(questionOf(today), questionOf(released));
  expectSameFields(today, released);
}

/** A search may find another rule, but for the same rows and within the same guardrails. */
export function expectSameSearch(today, released) {
  const asked = (result) => ({ ...questionOf(result), policies: [], limits: result.search.rule.limits });
  expectKept(asked(today), asked(released));
  expectSameFields(today, released);
  expect(today.search.price).toHaveLength(released.search.price.length);
}

/** A plan may size its test anew, but under the paired draw a seed gives every customer the same arm and price. */
export function expectSamePlan(today, released, isPaired = true) {
  expectSameQuestion(today, released);
  const { elasticity, verdict, arms, assignment } = released.plan;
  const { seed, usualPrice } = assignment;
  expectKept(today.plan, { elasticity, verdict, arms, assignment: isPaired ? assignment : { seed, usualPrice } });
}

/** Each segment has the released one's rows, and its question or its error. */
export function expectSameBatch(today, released) {
  const outline = ({ source, segmentBy, ignoredRows, segments }) => ({
    source,
    segmentBy,
    ignoredRows: ignoredRows.map(({ row, lastRow }) => ({ row, lastRow })),
    segments: segments.map(({ name, rowNumbers, reading, error }) => ({
      name,
      rowNumbers,
      features: reading?.features,
      roles: reading?.columns.map(({ name, role }) => ({ name, role })),
      error: error && { code: error.code, row: error.row, column: error.column },
    })),
  });
  expectKept(outline(today), outline(released));
  released.segments.forEach(({ result }, index) => result && expectSameQuestion(today.segments[index].result, result));
}

/** Programs find a CSV file's columns by name or by position, so new ones go at the end. */
export function expectSameColumns(today, released) {
  const header = (text) => text.split(/\r?\n/)[0].split(",");
  expect(header(today).slice(0, header(released).length)).toEqual(header(released));
}
