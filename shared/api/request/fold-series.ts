import type { FeatureCells, HistoryColumns } from "../../data/columns.js";
import { placesOf } from "../../data/places.js";
import { featuresOfRole, periodNumbers, SERIES_ROLES, type SeriesRole } from "../../data/series.js";
import { CounterpriceError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { phrase } from "../../phrase.js";
import type { ColumnarRequest } from "./columnar.js";
import { checkLimit, SPLIT_THE_DATA } from "./lists.js";

/**
 * The request as the general path takes it. The product and the market become text features, so that each is compared
 * with itself, and the period becomes a number or a date; take `period` out first to leave it unused. An instrument is
 * dropped, since as a feature it would hide the very changes of price that it caused. A role whose column is a feature
 * or the customer id already stays as it is.
 *
 * Afterwards `history.product` is gone, and `featuresOfRole(history, "product")[0]` is the position of its feature,
 * which is named `history.columnNames.product`. The same holds for the market. A product or a market with more values
 * than a text feature may have becomes the customer id, and has no feature.
 */
export function foldSeries(request: ColumnarRequest): ColumnarRequest {
  const { history: given, plan } = request;
  if (!given.instrument && !SERIES_ROLES.some((role) => given[role])) return request;
  const history: HistoryColumns = { ...given, columnNames: { ...given.columnNames } };
  for (const field of [...SERIES_ROLES, "periodIsDate", "instrument", "instrumentNames"] as const)
    delete history[field];

  const isCustomerId = (role: SeriesRole): boolean =>
    given.customerId !== undefined && placesOf(given).column(role) === given.columnNames?.customerId;
  for (const role of SERIES_ROLES) {
    if (!given[role] || featuresOfRole(given, role).length > 0 || isCustomerId(role)) continue;
    refuseFixedFeatures(request, role);
    const name = (history.columnNames![role] = placesOf(given).column(role));
    if (role === "period") addPeriod(history, name, given);
    else addLabels(history, name, given[role]);
  }
  // Customers without names for their features have the history's own, and none of those that were added.
  const customers = plan?.customers && { featureNames: given.featureNames ?? [], ...plan.customers };
  return { ...request, history, ...(customers && { plan: { ...plan, customers } }) };
}

/** Other customers and a list of length scales each have one entry for every feature, and would have none for this. */
function refuseFixedFeatures({ policies = [], options }: ColumnarRequest, role: SeriesRole): void {
  const obstacle = policies.some(({ features }) => features)
    ? "Other customers have"
    : options?.kernel?.lengthScales && "Your own kernel has";
  if (!obstacle) return;
  const message = phrase`${obstacle} no ${role}. Give that column as a feature, and not as ${{ setting: role }}.`;
  throw new CounterpriceError("invalid-request", message);
}

function addFeature(history: HistoryColumns, name: string, cells: FeatureCells): void {
  const [columns, { column }] = [history.features?.columns ?? [], placesOf(history)];
  history.featureNames = [...columns.map((_, position) => column(position)), name];
  history.features = { columns: [...columns, cells] };
}

function addPeriod(history: HistoryColumns, name: string, given: HistoryColumns): void {
  addFeature(history, name, periodNumbers(given));
  if (given.periodIsDate || given.period!.some((period) => Number.isNaN(Number(period))))
    history.dateFeatures = [...(history.dateFeatures ?? []), history.featureNames!.length - 1];
}

function addLabels(history: HistoryColumns, name: string, labels: (string | number | null)[]): void {
  const texts = labels.map((label) => (label === null ? null : String(label)));
  const values = new Set(texts).size - Number(texts.includes(null));
  if (values > LIMITS.categories && !history.customerId) {
    history.customerId = texts;
    history.columnNames!.customerId = name;
    return;
  }
  checkLimit(`different values in the column "${name}"`, values, LIMITS.categories, SPLIT_THE_DATA);
  addFeature(history, name, texts);
}
