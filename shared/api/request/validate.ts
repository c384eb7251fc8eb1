import { CounterpriceError } from "../../errors.js";
import { LIMITS, mostWeights, REQUEST_LIMITS } from "../../limits.js";
import { placesOf, type Places } from "../../data/places.js";
import { checkOptions } from "../options/check.js";
import { auditedRows } from "./audit.js";
import { featureCells, featureCount, type AnyRequest, type ColumnarPolicy, type ColumnarRequest } from "./columnar.js";
import { checkLimit, SPLIT_THE_DATA } from "./lists.js";
import { listedPrices, listPolicies } from "./policies.js";
import type { EvaluationRequest, History, Policy } from "./schema.js";
import { checkOutline, entryChecks, ROW_FIELDS, type Check } from "./shape.js";

type AnyHistory = AnyRequest["history"];
type AnyPolicy = Policy | ColumnarPolicy;
type NamedPolicy = AnyPolicy & { name: string };

function refuse(message: string, code = "invalid-request"): never {
  throw new CounterpriceError(code, message);
}

function checkSize(
  { history, plan }: AnyRequest,
  policies: NamedPolicy[],
  most: Record<"rows" | "cells", number>,
  remedy: string,
): void {
  const rows = history.price.length;
  checkLimit("rows", rows, most.rows, remedy);
  for (const policy of policies)
    checkLimit(`rows in the policy "${policy.name}"`, listedPrices(policy), most.rows, remedy);
  const columns = featureCount(history);
  checkLimit("feature columns", columns, LIMITS.columns, "Keep the features that drove the price or the demand.");
  const allRows = policies.reduce((total, policy) => total + (policy.features ? listedPrices(policy) : 0), rows);
  const allCells = allRows * columns + rows * instrumentCount(history);
  checkLimit("feature cells", allCells, most.cells, `${remedy} Or use fewer features.`);
  const { price: customers = [], features: cells = [] } = plan?.customers ?? {};
  const fewerCustomers = "Plan the test for fewer of them.";
  checkLimit("customers to assign", customers.length, most.rows, fewerCustomers);
  const cellCount = cells.reduce((total, row) => total + (Array.isArray(row) ? row.length : 0), 0);
  checkLimit("feature cells of customers to assign", cellCount, most.cells, fewerCustomers);
}

function checkLimits(request: AnyRequest, policies: NamedPolicy[]): void {
  const { history, options } = request;
  checkSize(request, policies, LIMITS, SPLIT_THE_DATA);
  const saving = options?.audit ? ", or leave out the audit" : options?.omitWeights ? "" : ", or omit the weights";
  const remedy = `Use fewer ${request.search ? "rows" : "policies"}${saving}.`;
  const weights = options?.audit ? auditedRows(request) : history.price.length * policies.length;
  checkLimit("weights to find (rows times policies)", weights, mostWeights(options), remedy);
}

/** Refuses a request that is more than the service takes as one body, without looking at its entries. */
export function checkRequestLimits(input: unknown): void {
  const request = checkOutline(input);
  checkSize(request, listPolicies(request), REQUEST_LIMITS, "Send the data as a batch run, which takes more.");
}

function checkCategories(history: AnyHistory, column: number): void {
  const cells = featureCells(history, column);
  if (!Array.isArray(cells)) return;
  const texts = new Set<string>();
  for (const value of cells) if (typeof value === "string") texts.add(value);
  const what = `different values in the column "${placesOf(history).column(column)}"`;
  checkLimit(what, texts.size, LIMITS.categories, "Leave it out, or group its values.");
}

function checkDateFeatures({ dateFeatures = [], featureNames = [] }: AnyHistory, columns: number): void {
  const stray = dateFeatures.find((one) => (typeof one === "number" ? one >= columns : !featureNames.includes(one)));
  if (stray === undefined) return;
  const remedy = `Give a name from "featureNames", or a position from 0 and below ${columns}.`;
  refuse(`"dateFeatures" holds ${JSON.stringify(stray)}, which is no feature. ${remedy}`);
}

function checkLengths(
  table: AnyHistory | AnyPolicy,
  owner: string,
  rows: number,
  columns: number,
  places: Places,
): void {
  for (const field of new Set(["price", "demand", ...Object.keys(ROW_FIELDS)]) as Set<keyof History>) {
    const values = (table as History)[field];
    if (!Array.isArray(values) || values.length === rows || (field === "features" && values.length + columns === 0))
      continue;
    refuse(
      `In ${owner}, "${field}" has ${values.length} entries for ${rows} rows. Give one for each row.`,
      "length-mismatch",
    );
  }
  const features = Array.isArray(table.features) ? table.features : [];
  const ragged = features.findIndex((row) => row.length !== columns);
  if (ragged < 0) return;
  const problem = `there are ${features[ragged].length} features, not ${columns}. Give null for a missing one.`;
  throw places.error("length-mismatch", ragged, "features", problem);
}

function checkInstrument(history: AnyHistory): void {
  const { instrument, instrumentNames } = history;
  if (instrumentNames && !instrument) refuse('The history has "instrumentNames" but no "instrument". Give both.');
  if (!instrument?.length) return;
  const width = instrumentCount(history);
  if (width === 0) refuse('The rows of "instrument" are empty. Give at least one value in each, or leave it out.');
  const ragged = instrument.findIndex((row) => row.length !== width);
  if (ragged < 0) return;
  const problem = `there are ${instrument[ragged].length} instruments, not ${width}. Give null for a missing one.`;
  throw placesOf(history).error("length-mismatch", ragged, "instrument", problem);
}

function instrumentCount({ instrument, instrumentNames }: AnyHistory): number {
  return instrument ? featureCount({ features: instrument, featureNames: instrumentNames }) : 0;
}

function checkPolicy(policy: NamedPolicy, { history, options }: AnyRequest): void {
  const owner = `the policy "${policy.name}"`;
  if (
    [policy.multiplier, policy.amount, policy.price, policy.rule].filter((given) => given !== undefined).length !== 1
  ) {
    refuse(
      `Cannot tell the prices of ${owner}. Give it exactly one of "multiplier", "amount" and "price", or a "rule".`,
    );
  }
  if (policy.features && !Array.isArray(policy.price))
    refuse(`The customers of ${owner} have no logged prices to change. Give it "price", with one for each.`);
  if (Array.isArray(policy.price) && policy.price.length === 0)
    refuse(`There are no prices in ${owner}. Give at least one.`);
  const rows = policy.features ? listedPrices(policy) : history.price.length;
  checkLengths(policy, owner, rows, featureCount(history), placesOf(history, policy));
  if ((history.referenceRevenue === undefined) !== (policy.referenceRevenue === undefined)) {
    refuse(`Only one of the history and ${owner} has "referenceRevenue". Give it for both, or for neither.`);
  }
  if (
    options?.measure === "profit" &&
    policy.features &&
    Array.isArray(history.unitCost) &&
    policy.unitCost === undefined
  ) {
    refuse(`The customers of ${owner} have no costs. Give it "unitCost".`, "missing-cost");
  }
}

/** A search makes its own policy, and a test is of one. Both ask about prices that a user's own reference cannot cover. */
function checkTask({ history, search, plan }: AnyRequest, policies: NamedPolicy[]): void {
  if (search && (plan || policies.length > 0))
    refuse('A search finds its own prices. Leave out "policies", "sweep" and "plan", or else "search".');
  if (plan && (policies.length !== 1 || policies[0].features))
    refuse("A test is planned for one policy on the history's own customers. Give exactly one, such as a multiplier.");
  if ((search || plan || history.currentPrice !== undefined || policies.length === 0) && history.referenceRevenue)
    refuse('Your own reference does not say what other prices would earn. Leave out "referenceRevenue".');
}

/** A request for a search or a plan, in which the field that asks for it may have been left out. */
export function asTask(input: unknown, task: "search" | "plan"): EvaluationRequest {
  const request = checkOutline(input);
  return { ...request, [task]: request[task] ?? {} };
}

/** Checks the limits at once, and returns the other checks that do not depend on how the features are held. */
function meaningChecks(request: AnyRequest, policies: NamedPolicy[]): Check[] {
  const { history } = request;
  if (policies.length === 0 && !request.search && !request.plan && !request.options?.compare)
    refuse('There is no policy to evaluate. Add one to "policies", such as { "multiplier": 1.05 }.');
  checkTask(request, policies);
  checkLimits(request, policies);
  const columns = featureCount(history);
  return [
    () => checkLengths(history, "the history", history.price.length, columns, placesOf(history)),
    () => checkInstrument(history),
    () => checkDateFeatures(history, columns),
    ...Array.from({ length: columns }, (_, column) => () => checkCategories(history, column)),
    ...policies.map((policy) => () => checkPolicy(policy, request)),
    () =>
      checkOptions(request.options, {
        featureCount: columns,
        hasCost: (history.unitCost ?? history.futureValue) !== undefined,
        hasOffers: history.offers !== undefined,
        hasCustomers: history.customerId !== undefined,
        hasReference: history.referenceRevenue !== undefined,
      }),
  ];
}

/** Checks the outline and the limits at once, and returns the other checks in order, so that a caller can pause. */
export function checksOf(input: unknown): Check[] {
  const request = checkOutline(input);
  const policies = listPolicies(request);
  const later = meaningChecks(request, policies);
  return [...entryChecks(request, policies), ...later];
}

/** Checks a request that was read from a table. The reader has already checked the type of each entry. */
export function validateColumns(request: ColumnarRequest): ColumnarRequest {
  const withoutFeatures = <Table>(table: Table): Table => ({ ...table, features: undefined });
  checkOutline({
    ...request,
    history: withoutFeatures(request.history),
    policies: request.policies?.map(withoutFeatures),
  });
  for (const check of meaningChecks(request, listPolicies<ColumnarPolicy>(request))) check();
  return request;
}

/** Checks a request's shape and size, with no heavy work. The values themselves are checked when it is evaluated. */
export function validateRequest(input: unknown): EvaluationRequest {
  for (const check of checksOf(input)) check();
  return input as EvaluationRequest;
}
