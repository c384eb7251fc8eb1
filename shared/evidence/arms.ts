// A test at a few tried prices. The weights balance each arm within each stratum, nothing but noise is allowed for at
// those prices, the noise is grouped by what was drawn, and the picture is the demand curve through the arms.
import type { Arms } from "../data/arms.js";
import type { Dataset } from "../data/dataset.js";
import { suggests } from "../data/names.js";
import type { Finding } from "../diagnostics/findings.js";
import { errorOf } from "../inference/arms/error.js";
import { forecastOf } from "../inference/arms/forecast.js";
import { coded, layoutOf, overlapOf, sumsBy, type Layout } from "../inference/arms/layout.js";
import { armMeansOf, type ArmMeans } from "../inference/arms/means.js";
import { chiSquareProbability } from "../linalg/probability.js";
import { extent, filled, sum, type Vector } from "../linalg/vector.js";
import { encode, fitEncoding } from "../model/encoding.js";
import { STANDARD_CONFIDENCE } from "../model/priors.js";
import type { Threads } from "../threads.js";
import { brokenSplit, drawsOf, unbalancedFeature, type Draws } from "./draw.js";

/** What the user says of how the test was drawn. */
export interface Declared {
  strata?: { name: string; codes: Vector };
  /** In the arms' order. */
  plannedShares?: number[];
}

export interface CheckedTest {
  fitted: ArmMeans;
  /** The column within which arms are compared. */
  stratum?: string;
  /** How many of what was drawn lie in each arm. */
  draws: Vector;
  drawnBy: "offer" | "customer" | "row";
  findings: Finding[];
}

/** Arms this near in size were surely meant to be equal. */
const NEARLY_EQUAL = 1.15;
/** An arm with fewer draws than this shows too little of its own noise. */
const LEAST_DRAWS = 4;

/** Counted rows that share their features and differ in arm are compared with each other. */
function cellsAsStrata(past: Dataset, arms: Arms): Layout | undefined {
  if (past.features.length === 0 || sum(past.counts) === past.counts.length) return undefined;
  const keys = Array.from(past.counts, (_, row) => past.features.map((values) => values[row]).join());
  const layout = layoutOf(past, arms, coded(keys));
  return layout.sizes.every((size) => size >= 2) ? layout : undefined;
}

/** Counted rows that scatter more than their offers explain, as weeks do, were each drawn as one. */
function withRowsAsDraws(fitted: ArmMeans): Layout | undefined {
  const { layout } = fitted;
  const { past, arms, sizes, units } = layout;
  // In a pivot, a row holds only sales or only refusals.
  const mixed = past.demand.filter((share, row) => past.counts[row] > 1 && share > 0 && share < 1).length;
  const freedom =
    past.counts.length - (fitted.isComplete ? sizes.length : sizes.length / arms.list.length + arms.list.length);
  if (units || 2 * mixed <= past.counts.length || freedom < 1) return undefined;
  const byRow = { ...layout, units: Float64Array.from(past.counts.keys()) };
  const all = filled(arms.list.length, 1);
  const ratio = errorOf({ ...fitted, layout: byRow }, all).variance / errorOf(fitted, all).variance;
  return chiSquareProbability(ratio * freedom, freedom) > STANDARD_CONFIDENCE ? byRow : undefined;
}

function* checkDraws(draws: Draws, { list }: Arms, plannedShares?: number[]): Generator<Finding> {
  const counts = sumsBy(draws.arm, (draw) => draws.copies[draw]);
  const [least, most] = extent(counts);
  const isOurs =
    list
      .map(({ label }) => label)
      .sort()
      .join() === "control,test";
  const planned = plannedShares ?? (isOurs || most < NEARLY_EQUAL * least ? list.map(() => 1) : undefined);
  const shares = planned && brokenSplit(draws, planned);
  if (shares) {
    const [stated, whole] = [plannedShares !== undefined || isOurs, sum(Float64Array.from(planned))];
    const values = { shares, planned: planned.map((share) => share / whole), stated };
    yield { code: "split-broken", severity: stated ? "serious" : "caution", values };
  }
  if (draws.strays) yield { code: "customer-in-two-arms", severity: "caution", values: draws.strays };
  if (least < LEAST_DRAWS) yield { code: "arm-too-small", severity: "serious", values: { draws: least } };
}

/**
 * Fits the arms and checks the draw. If they differ on one column and each of its values has several arms, they were
 * probably drawn within it, and so are compared within it.
 */
export async function checkedTest(
  past: Dataset,
  arms: Arms,
  declared: Declared,
  threads: Threads,
): Promise<CheckedTest> {
  const { encoder, owners } = await fitEncoding(past, threads);
  const { design } = await encode(encoder, past, threads);
  const fit = async (given: Layout): Promise<{ fitted: ArmMeans; draws: Draws; feature?: number } | undefined> => {
    const forecast = await forecastOf(given, design, threads.pause);
    const worth = past.usualPrice ?? past.today;
    const scaled =
      worth && arms.worth.some((own) => own !== 1) ? forecast.map((value, row) => value * worth[row]) : forecast;
    const first = armMeansOf(given, scaled);
    const byRow = first && withRowsAsDraws(first);
    const fitted = (byRow && armMeansOf(byRow, scaled)) || first;
    await threads.pause();
    const draws = fitted && drawsOf(fitted.layout);
    return fitted && { fitted, draws: draws!, feature: unbalancedFeature(fitted.layout, draws!, design, owners) };
  };

  const findings: Finding[] = [];
  let stratum = declared.strata?.name;
  let found = declared.strata && (await fit(layoutOf(past, arms, declared.strata.codes)));
  if (declared.strata && !found)
    findings.push({
      code: "arms-differ",
      severity: "serious",
      values: { column: stratum!, isDate: false, compared: false },
    });
  found ??= (await fit(layoutOf(past, arms)))!;
  const differing = (feature: number, compared: boolean): Finding => {
    const { name: column, isDate } = past.columns[feature];
    const values = { column, isDate: Boolean(isDate) || suggests(column, "period"), compared };
    return { code: "arms-differ", severity: compared ? "caution" : "serious", values };
  };
  const cells = declared.strata ? undefined : cellsAsStrata(past, arms);
  if (cells) {
    if (found.feature !== undefined) findings.push(differing(found.feature, true));
    found = (await fit(cells))!;
  } else if (found.feature !== undefined && !declared.strata) {
    const layout = layoutOf(past, arms, coded(past.features[found.feature]));
    const within =
      2 * layout.sizes.length <= arms.list.length * past.counts.length && overlapOf(layout) > 0
        ? await fit(layout)
        : undefined;
    if (within) {
      findings.push(differing(found.feature, true));
      [stratum, found] = [past.columns[found.feature].name, within];
    }
  }
  const { fitted, draws, feature } = found;
  if (feature !== undefined) findings.push(differing(feature, false));
  if (!fitted.isComplete)
    findings.push({ code: "arms-not-everywhere", severity: "caution", values: { column: stratum ?? "" } });
  findings.push(...checkDraws(draws, arms, declared.plannedShares));
  const byUnits = draws.arm.length < past.counts.length || !past.customers;
  return {
    fitted,
    stratum,
    draws: sumsBy(draws.arm, (draw) => draws.copies[draw]),
    drawnBy: !fitted.layout.units || !byUnits ? "offer" : past.customers ? "customer" : "row",
    findings,
  };
}
