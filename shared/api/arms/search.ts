import { todaysPrices, type HistoryColumns } from "../../data/columns.js";
import { pricesOf } from "../../data/read-policy.js";
import { isUndermined } from "../../diagnostics/findings.js";
import { sum } from "../../linalg/vector.js";
import { groupName, summariseSearch } from "../../messages/search.js";
import { summarise } from "../../messages/sentences.js";
import { chargeEveryone } from "../../messages/test.js";
import { withEvidence } from "../../policy/rule/forecast.js";
import type { Rule } from "../../policy/rule/rule.js";
import type { Search } from "../options/search.js";
import type { Settings } from "../options/settings.js";
import type { EvaluationResult } from "../result/schema.js";
import type { SearchResult } from "../result/search.js";
import type { Runner } from "../runner.js";
import { armsAsPolicies, resultAmong } from "./compare.js";
import { checkTried, readTried, usesDefaults, type Tested } from "./tested.js";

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
export async function bestArm(
  { tested, history, multipliers }: Choices,
  { maxSalesFall = Infinity }: Search,
  settings: Settings,
  { confidence, runner }: { confidence: number; runner: Runner },
): Promise<EvaluationResult & { search: SearchResult }> {
  const { means } = tested.fitted;
  const salesChangeOf = (arm: number): number => means[arm] / means[tested.today] - 1 || 0;
  const asked = armsAsPolicies(tested).filter(
    ({ position }) => multipliers.has(position) && salesChangeOf(position) >= -maxSalesFall,
  );
  const { comparison, policies, ...rest } = await resultAmong(
    tested,
    asked,
    { ...settings, compare: true, confidence },
    runner,
  );
  const hopeful = policies.reduce((best, policy) => (policy.estimate > best.estimate ? policy : best));
  const at = policies.findIndex(({ name }) => name === (comparison!.recommended ?? hopeful.name));
  const [chosen, { position }] = [policies[at], asked[at]];
  const [multiplier, uplift, salesChange] = [multipliers.get(position)!, chosen.uplift!, salesChangeOf(position)];
  const summary = summarise(asked[at], chosen, settings, isUndermined(chosen.name, rest.warnings));
  const recommended = comparison!.recommended !== null;
  const { currentPrice: column = history.columnNames?.price } = history.columnNames ?? {};
  const rule: Rule = {
    formatVersion: 1,
    groups: [],
    otherwise: multiplier,
    limits: { lowest: Math.min(...multipliers.values()), highest: Math.max(...multipliers.values()) },
    columns: column === undefined ? {} : { price: column },
  };
  const flags = { recommended, changes: position !== tested.today, doubted: isUndermined(chosen.name, rest.warnings) };
  const offers = sum(tested.history.past.counts);
  const { priceChange } = chosen;
  return {
    ...rest,
    policies: [{ ...chosen, summary }],
    options: { ...rest.options, ...settings },
    search: {
      summary:
        recommended && chosen.price !== undefined
          ? chargeEveryone(chosen.price)
          : summariseSearch(rule, flags, settings.confidence),
      recommended,
      rule: withEvidence(rule, { recommended, summary }, settings.measure, uplift),
      price: pricesOf({ multiplier, price: chosen.price }, history),
      currentPrice: todaysPrices(history),
      uplift,
      salesChange,
      groups: [
        {
          name: groupName(rule, 0),
          offers,
          share: 1,
          multiplier,
          priceChange,
          salesChange,
          change: uplift.relativeEstimate,
          uplift,
        },
      ],
      flat: { multiplier, uplift },
      personalisingAdds: 0,
      boundOn: "all",
    },
  };
}
