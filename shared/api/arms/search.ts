import type { HistoryColumns } from "../../data/columns.js";
import { pricesOf } from "../../data/read-policy.js";
import { isUndermined } from "../../diagnostics/findings.js";
import { bounded } from "../../inference/arms/offer.js";
import { summarise } from "../../messages/sentences.js";
import { chargeEveryone } from "../../messages/test.js";
import { versioned } from "../../policy/rule/rule.js";
import type { Search } from "../options/search.js";
import type { Settings } from "../options/settings.js";
import type { Runner } from "../runner.js";
import { salesToSpare, withSales, type Candidate, type Explained } from "../search/candidates.js";
import { armsAsPolicies, resultAmong } from "./compare.js";
import { upliftAmong } from "./figures.js";
import { checkTried, errorsFor, offerAt, readTried, usesDefaults, type Tested } from "./tested.js";
import { judgedAmong, wholeAmong } from "./whole.js";

/** A test whose arms a search can choose among. */
export interface Choices {
  tested: Tested;
  /** The history with today's price stated. */
  history: HistoryColumns;
  /** Of today's price, for each arm that the guardrails allow. */
  multipliers: Map<number, number>;
}

/**
 * A search keeps to the tried prices if they are a sound, declared test, one of which is today's, and if no guardrail
 * would move a price off them. Arms that are changes from a usual price need today's price stated.
 */
export async function choicesAmongArms(
  history: HistoryColumns,
  search: Search,
  settings: Settings,
  runner: Runner,
): Promise<Choices | undefined> {
  const { lowest = 0, highest = Infinity, minMargin, roundTo, ending } = search;
  if (
    settings.pricesSetBy !== "test" ||
    !usesDefaults(settings, history) ||
    (minMargin ?? roundTo ?? ending ?? history.floor ?? history.ceiling) !== undefined
  )
    return undefined;
  const tried = await readTried(history, settings, runner.threads);
  const isStated = history.currentPrice !== undefined;
  if (!tried?.scale || !(tried.scale.at[tried.today] > 0) || !(isStated || tried.scale.of === "price"))
    return undefined;
  const { at } = tried.scale;
  const isAllowed = ([arm, multiplier]: [number, number]): boolean =>
    multiplier >= lowest && multiplier <= highest && tried.arms.list[arm].worth > 0;
  const multipliers = new Map(at.map((own, arm): [number, number] => [arm, own / at[tried.today]]).filter(isAllowed));
  if (multipliers.size < 2 || !multipliers.has(tried.today)) return undefined;
  const tested = await checkTried(tried, history, settings, runner.threads);
  if (
    !isStated &&
    tested.findings.some(({ code, severity }) => severity === "serious" || code === "arms-not-everywhere")
  )
    return undefined;
  return { tested, multipliers, history: isStated ? history : { ...history, currentPrice: at[tried.today] } };
}

/** The best tried price for everyone: the surest gain, or else the most promising. */
export async function armCandidate(
  { tested, history, multipliers }: Choices,
  { maxSalesFall }: Search,
  settings: Settings,
  { confidence, runner }: { confidence: number; runner: Runner },
): Promise<Candidate> {
  const { fitted, today } = tested;
  const salesAt = (arm: number): Candidate["sales"] => {
    const [own, todays] = [arm, today].map((at) => ({ ...offerAt(tested, at), worth: 1 }));
    const [change, current] = [bounded(fitted, own, todays, errorsFor(tested, settings)), fitted.means[today]];
    return { uplift: upliftAmong(change, current), current };
  };
  const allowed = armsAsPolicies(tested).filter(({ position }) => multipliers.has(position));
  const asked = allowed.filter(({ position }) => salesToSpare(salesAt(position), maxSalesFall) >= 0);
  const comparing = { ...settings, compare: true, confidence };
  const { comparison, policies, ...rest } = await resultAmong(tested, asked, comparing, runner);
  const hopeful = policies.reduce((best, policy) => (policy.estimate > best.estimate ? policy : best));
  const at = policies.findIndex(({ name }) => name === (comparison!.recommended ?? hopeful.name));
  const [chosen, { position }] = [policies[at], asked[at]];
  const [multiplier, uplift, sales] = [multipliers.get(position)!, chosen.uplift!, salesAt(position)];
  const { currentPrice: column = history.columnNames?.price } = history.columnNames ?? {};
  const rule = versioned({
    groups: [],
    otherwise: multiplier,
    limits: { lowest: Math.min(...multipliers.values()), highest: Math.max(...multipliers.values()) },
    columns: column === undefined ? {} : { price: column },
  });
  const price = pricesOf({ multiplier, price: chosen.price }, history);

  const explain = async (): Promise<Explained> => {
    const summary = summarise(asked[at], chosen, settings, isUndermined(chosen.name, rest.warnings));
    const [measure, whole] = [{ uplift, current: rest.current.estimate }, wholeAmong(tested, settings)];
    const byPart = whole && {
      whole,
      judged: judgedAmong(tested, whole, position, { ...measure, measure: settings.measure }),
    };
    const frontier = allowed.map(({ position: arm }) => ({
      salesChange: salesAt(arm).uplift.relativeEstimate ?? 0,
      change: rest.test!.arms[arm].uplift.estimate,
    }));
    return {
      result: {
        ...rest,
        policies: [{ ...chosen, summary, measures: withSales(chosen.measures, sales, settings) }],
        options: { ...rest.options, ...settings },
      },
      effects: { ...tested.history.past, measure, sales, byPart },
      frontier: frontier.sort((a, b) => a.salesChange - b.salesChange),
      changes: position !== today,
      advice: chosen.price === undefined ? undefined : chargeEveryone(chosen.price),
    };
  };
  return { rule, price, position: price.map(() => 0), findings: [], uplift, sales, explain };
}
