import type { HistoryColumns } from "../../data/columns.js";
import { gravestFirst, isUndermined, type Finding } from "../../diagnostics/findings.js";
import { checkHistory } from "../../diagnostics/history.js";
import { LEAST_OFFERS } from "../../evidence/test.js";
import { sharedOut } from "../../inference/allowances.js";
import { errorOf } from "../../inference/arms/error.js";
import { sumsBy } from "../../inference/arms/layout.js";
import { bounded, offerOfArm, type Bounded } from "../../inference/arms/offer.js";
import { offersToSettle } from "../../inference/arms/sequence.js";
import { bonferroni, jointConfidence } from "../../inference/joint-confidence.js";
import { dot, product, sum } from "../../linalg/vector.js";
import { summarise } from "../../messages/sentences.js";
import { summariseTest, testBasis } from "../../messages/test.js";
import { phrase } from "../../phrase.js";
import { decide } from "../../policy/ranking.js";
import { verdictOf } from "../../policy/verdict.js";
import { breakdownBy, NO_BREAKDOWN } from "../breakdown.js";
import { NoArms } from "../open-question.js";
import { comparisonWithoutGamma } from "../comparison.js";
import type { Settings } from "../options/settings.js";
import { durationOf } from "../plan/duration.js";
import type { ColumnarPolicy } from "../request/columnar.js";
import { auditOf } from "../result/audit.js";
import { rowsOf, warningOf } from "../result/result.js";
import { RESULT_FORMAT_VERSION, type EvaluationResult, type PolicyResult } from "../result/schema.js";
import type { TestResult } from "../result/test.js";
import { volumeIn } from "../result/volume.js";
import type { Runner } from "../runner.js";
import { figuresAmong, upliftAmong, workingsAmong } from "./figures.js";
import { measuresAmong } from "./measures.js";
import {
  checkTried,
  errorsFor,
  meanPriceAt,
  offerAt,
  PLANNED_OFFERS,
  positionOf,
  readTried,
  usesDefaults,
  type Tested,
} from "./tested.js";
import { judgedAmong, wholeAmong } from "./whole.js";

type Asked = ColumnarPolicy & { name: string; position: number };

/** About this many points make a curve. */
const CURVE_POINTS = 40;

/** Reads a test by its arms, if there is no policy, or if today's price and every policy lie among or between them. */
export async function compareArms(
  history: HistoryColumns,
  policies: (ColumnarPolicy & { name: string })[],
  settings: Settings,
  runner: Runner,
): Promise<EvaluationResult | undefined> {
  const isOpen = policies.length === 0;
  const isDeclared = settings.pricesSetBy === "test" && history.currentPrice !== undefined;
  const mayBeArms = isOpen ? settings.pricesSetBy !== "rule" : isDeclared && usesDefaults(settings, history);
  const tried = mayBeArms ? await readTried(history, settings, runner.threads) : undefined;
  const positions = tried && policies.map((policy) => positionOf(tried, policy));
  // Unless the user says that they are a test's, a price with a handful of offers shows that they are no arms.
  const isStray = settings.pricesSetBy !== "test" && tried?.arms.list.some(({ offers }) => offers < LEAST_OFFERS);
  if (!tried || isStray || positions!.includes(undefined)) {
    if (isOpen || settings.ongoing) throw noArms(isOpen);
    return undefined;
  }
  runner.begin("Comparing the arms", 1);
  const tested = await checkTried(tried, history, settings, runner.threads);
  const asked = isOpen
    ? armsAsPolicies(tested)
    : policies.map((policy, at) => ({ ...policy, position: positions![at]! }));
  const result = await resultAmong(tested, asked, settings, runner);
  runner.finish();
  return result;
}

function noArms(isOpen: boolean): NoArms {
  const arms = phrase`A test's arms are 2 to 30 prices, changes from the usual price (${{ setting: "usualPrice" }}) or labels (${{ setting: "arm" }}), with today's price among them.`;
  return new NoArms(
    "invalid-request",
    isOpen
      ? phrase`These rows have no arms to compare. Name the prices to evaluate, such as a multiplier of 1.05. ${arms}`
      : phrase`Only a test's arms can be read while it runs (${{ setting: "ongoing" }}). Name no prices, to compare them. ${arms}`,
  );
}

export function armsAsPolicies({ names, scale, today }: Tested): Asked[] {
  return names.map((name, position) => ({
    name,
    position,
    ...(scale?.of === "price" && { price: scale.at[position] }),
    ...(scale?.of === "multiplier" && scale.at[today] === 1 && { multiplier: scale.at[position] }),
  }));
}

/** The confidence that each gain needs for all to hold at once. They share the control's noise. */
function confidenceEach(tested: Tested, positions: number[], { confidence, ongoing }: Settings): number {
  const changes = positions.filter((position) => position !== tested.today);
  if (ongoing || changes.length < 2) return bonferroni(confidence, changes.length);
  const { fitted } = tested;
  const noise = fitted.means.map((_, arm) => Math.sqrt(errorOf(fitted, offerOfArm(fitted, arm).mixture).variance));
  const errors = changes.map((at) =>
    product(bounded(fitted, offerAt(tested, at), offerAt(tested, tested.today), 0).coefficients, noise),
  );
  return jointConfidence(confidence, errors);
}

export async function resultAmong(
  tested: Tested,
  asked: Asked[],
  settings: Settings,
  runner: Runner,
): Promise<EvaluationResult> {
  const { history, fitted, arms, names } = tested;
  const { past } = history;
  const planned = settings.plannedOffers ?? PLANNED_OFFERS;
  const errorsAt = (confidence: number): number => errorsFor(tested, { ...settings, confidence });
  const each = settings.compare
    ? confidenceEach(
        tested,
        asked.map(({ position }) => position),
        settings,
      )
    : settings.confidence;
  const today = offerAt(tested, tested.today);
  const current = today.worth * dot(today.mixture, fitted.means);
  const levelAt = (position: number): Bounded => {
    const level = bounded(fitted, offerAt(tested, position), undefined, errorsAt(settings.confidence));
    return settings.measure === "profit" || level.lowerBound >= 0 ? level : floored(level);
  };
  const upliftAt = (position: number): Bounded => bounded(fitted, offerAt(tested, position), today, errorsAt(each));

  const control = names[tested.today] ?? `price ${meanPriceAt(arms, tested.today)}`;
  const findings: Finding[] = [
    ...tested.findings,
    ...(settings.pricesSetBy === "test" ? [] : [{ code: "read-as-test", severity: "caution", values: {} } as const]),
    ...(tested.todayStated ? [] : [{ code: "control-assumed", severity: "note", values: { control } } as const]),
    // In a test, a free offer is an arm like any other.
    ...[...checkHistory(history)].filter(({ code }) => code !== "zero-prices"),
  ];
  const measuresAt = settings.uplift && measuresAmong(tested, settings.measure, errorsAt(each));
  const whole = settings.breakdown === undefined ? undefined : wholeAmong(tested, settings);
  const breakdownOf = whole && breakdownBy(settings.breakdown!, tested.columns, history, whole);
  if (settings.breakdown !== undefined && !whole) findings.push(NO_BREAKDOWN);
  const policies: PolicyResult[] = [];
  for (const policy of asked) {
    const [level, uplift] = [levelAt(policy.position), upliftAt(policy.position)];
    const found = { measure: settings.measure, current, uplift: upliftAmong(uplift, current) };
    const figures = {
      ...(await figuresAmong(tested, { ...policy, level }, settings, runner.threads)),
      ...(measuresAt && { uplift: found.uplift, measures: measuresAt(policy.position) }),
      ...(breakdownOf && { breakdown: breakdownOf(judgedAmong(tested, whole, policy.position, found)) }),
    };
    const result = { ...figures, summary: summarise(policy, figures, settings, isUndermined(policy.name, findings)) };
    policies.push(
      settings.audit
        ? { ...result, audit: auditOf(result, workingsAmong(tested, level, uplift), history, settings) }
        : result,
    );
    runner.advance(1 / (asked.length - policies.length + 1));
  }

  const totalsOf = (term: (row: number) => number): Float64Array =>
    sumsBy(arms.of, (row) => past.counts[row] * past.demandUnit * past.demand[row] * term(row));
  const [sold, earned] = [totalsOf(() => 1), totalsOf((row) => arms.worth[row])];
  const described = arms.list.map(({ price, multiplier, offers: own }, at) => {
    const { estimate, lowerBound, upperBound } = levelAt(at);
    const place = {
      ...(price !== undefined && { price }),
      ...(multiplier !== undefined && price === undefined && { multiplier }),
    };
    const seen = { offers: own, draws: tested.draws[at], conversion: sold[at] / own, observed: earned[at] / own };
    return {
      name: names[at],
      ...place,
      ...seen,
      estimate,
      lowerBound,
      upperBound,
      uplift: upliftAmong(upliftAt(at), current),
    };
  });
  const others = [...names.keys()].filter((at) => at !== tested.today).map(upliftAt);
  const test: Omit<TestResult, "summary"> = {
    control,
    drawnBy: tested.drawnBy,
    ...(tested.stratum !== undefined && { stratum: tested.stratum }),
    arms: described,
    curve: curveOf(tested, levelAt),
    best: described.reduce((best, arm) => (arm.estimate > best.estimate ? arm : best)).name,
    ...(settings.ongoing && { ongoing: progressOf(tested, others, each, planned) }),
  };
  const decision = settings.compare
    ? decide(
        policies.map((policy) => ({ ...policy, uplift: policy.uplift!, sameCustomers: true })),
        findings,
      )
    : undefined;
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    rows: rowsOf(history),
    current: { estimate: current },
    volume: volumeIn(past, settings),
    policies,
    ...(decision && { comparison: comparisonWithoutGamma(decision, settings.confidence, each) }),
    test: { summary: summariseTest(test, isUndermined("", findings)), ...test },
    assumptions: {
      bound: "empirical",
      summary: testBasis(test),
      fitted: ["reference"],
      rank: fitted.layout.sizes.length,
      truncatedShare: 0,
    },
    options: { ...settings, interval: "normal", gamma: 0 },
    warnings: gravestFirst(findings).map(warningOf),
  };
}

/** Sales cannot fall below none. */
function floored(level: Bounded): Bounded {
  const lowerBound = Math.min(0, level.estimate);
  return { ...level, lowerBound, allowances: sharedOut(level.allowances, level.estimate - lowerBound) };
}

function curveOf(tested: Tested, levelAt: (position: number) => Bounded): TestResult["curve"] {
  const gaps = tested.names.length - 1;
  const steps = Math.ceil(CURVE_POINTS / gaps / 2) * 2;
  return Array.from({ length: tested.scale ? gaps * steps + 1 : 0 }, (_, step) => {
    const { estimate, lowerBound, upperBound } = levelAt(step / steps);
    const sales = dot(offerAt(tested, step / steps).mixture, tested.fitted.means);
    return { price: meanPriceAt(tested.arms, step / steps), sales, estimate, lowerBound, upperBound };
  });
}

/** One arm that gains settles a test. If none looks like gaining, it is settled once the last is shown to lose. */
function progressOf(
  { history: { past } }: Tested,
  uplifts: Bounded[],
  confidence: number,
  planned: number,
): TestResult["ongoing"] {
  const verdicts = uplifts.map(verdictOf);
  if (verdicts.includes("gain") || !verdicts.includes("unproven")) return { stop: true, moreOffers: 0 };
  const leader = Math.max(...uplifts.map(({ estimate, error }) => estimate / error || 0));
  const moreOffers = offersToSettle(Math.abs(leader), confidence, sum(past.counts), planned);
  const { days } = moreOffers ? durationOf(past, moreOffers) : { days: undefined };
  return { stop: false, moreOffers: moreOffers ?? null, ...(days !== undefined && { moreDays: days }) };
}
