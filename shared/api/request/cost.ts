import { MOST_ARMS } from "../../data/arms.js";
import { procedureFor } from "../../inference/procedure.js";
import { tabulate } from "../../linalg/vector.js";
import { withDefaults, type Settings } from "../options/settings.js";
import { featureCount, type AnyRequest, type ColumnarPolicy } from "./columnar.js";
import { listedPrices, listPolicies } from "./policies.js";

/** The rank that a user's own kernel can reach. */
const EXPLICIT_RANK = 700;
/** About how many rows and cells the usual price is learnt from, at most. */
const [LEARNT_ROWS, LEARNT_CELLS] = [60_000, 1_500_000];

/** Each is about three times what `npm run bench` sees, which leaves room for the review to fit again. */
const SECONDS = {
  start: 0.5,
  /** For each cell that the usual price is learnt from, with 8 derived columns. */
  learning: 1.4e-5,
  /** For each row and unit of rank: reading and fitting, then one policy in closed form. */
  fit: 3e-7,
  policy: 4e-8,
  /** For each row and squared rank: the information, then one quantity by searches. */
  information: 1e-9,
  search: 1.5e-8,
  /** For each row, and each condition of a rule or value that it lists. */
  condition: 2e-8,
  /** For each row of a panel. */
  panel: 4.5e-5,
};
const SEARCH_QUANTITIES = 30;

/** Whether the weights take searches, and not the closed form. */
function searches({ demand, offers, customerId }: AnyRequest["history"], settings: Settings): boolean {
  const counts = tabulate(demand.length, (i) => (demand[i] === null ? 0 : Number(offers?.[i] ?? 1)));
  const shares = tabulate(demand.length, (i) => Number(demand[i]) / counts[i] || 0);
  const past = { counts, demand: shares, outcome: settings.outcome, customers: customerId && counts };
  const fittedKernel = !settings.kernel?.lengthScales && settings.kernel?.on !== "revenue";
  return procedureFor(past, settings, fittedKernel).weighting !== "ellipsoid";
}

/** A cautious guess at how long a valid request takes on one core, for deciding whether it should be a job. */
export function estimateSeconds(request: AnyRequest): number {
  const { period, instrument, price } = request.history;
  // A panel may be answered by the general path as well, or in the end by that alone.
  return generalSeconds(request) + (period || instrument ? SECONDS.panel * price.length : 0);
}

function generalSeconds(request: AnyRequest): number {
  const { history } = request;
  const settings = withDefaults(request.options);
  const { kernel, uplift, compare, tolerance } = settings;
  const policies = listPolicies<Omit<ColumnarPolicy, "features">>(request);
  const labels = [history.product, history.market].filter(Boolean).length;
  const [rows, columns] = [history.price.length, featureCount(history) + labels];
  const largest = Math.max(rows, ...policies.map(listedPrices));
  const { features = [] } = history;
  const firstRow = Array.isArray(features) ? features[0] : features.columns.map((cells) => cells[0]);
  const texts = labels + (firstRow?.filter((value) => typeof value === "string").length ?? 0);
  const fittedRank = 110 + columns + Math.min(150, 10 * texts);
  const rank = Math.min(kernel?.lengthScales ? EXPLICIT_RANK : fittedRank, 20 + 2 * largest + columns);
  const entries = (largest + 8 * rank) * rank;

  const learnt = columns && Math.min(rows, LEARNT_ROWS, LEARNT_CELLS / columns) * (columns + 8);
  const fitting = SECONDS.start + SECONDS.learning * learnt + entries * (SECONDS.fit + SECONDS.information * rank);
  const quantities = (policies.length || MOST_ARMS) * (uplift ? 2 : 1) + (compare ? 2 : 0);
  const each = searches(history, settings)
    ? SECONDS.search * rank * (tolerance < 1e-4 ? 2 : 1)
    : SECONDS.policy / (uplift ? 2 : 1);
  // A search learns its rule several times, and asks about each of those.
  if (request.search) return 2 * fitting + SEARCH_QUANTITIES * entries * each;
  const conditions = policies.flatMap(({ rule }) => rule?.groups.flatMap(({ when }) => when) ?? []);
  const tests = conditions.reduce((total, condition) => total + 1 + (condition.in?.length ?? 0), 0);
  const pricing = SECONDS.condition * tests * (rows + (request.plan?.customers?.price.length ?? 0));
  return fitting + quantities * entries * each + pricing;
}
