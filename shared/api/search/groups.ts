import { isMoney } from "../../data/columns.js";
import { pricesToday } from "../../data/dataset.js";
import { dot, sum } from "../../linalg/vector.js";
import { groupName } from "../../messages/search.js";
import type { Analysis } from "../analysis.js";
import type { GroupResult } from "../result/search.js";
import { groupAlone, type Candidate } from "./candidates.js";

/** What each group's prices do with everyone else's as they are, by the rows that bound the rule. */
export async function describeGroups({ history, settings }: Analysis, candidate: Candidate): Promise<GroupResult[]> {
  const { rule, group, witness } = candidate;
  const { past } = history;
  const today = pricesToday(past);
  const multipliers = [...rule.groups.map(({ multiplier }) => multiplier), rule.otherwise];
  const sold = past.demand.map((demand, row) => demand * past.counts[row]);
  const earned = sold.map((value, row) => value * (isMoney(past.measure) ? today[row] - (past.cost?.[row] ?? 0) : 1));
  const described: GroupResult[] = [];
  for (const [position, multiplier] of multipliers.entries()) {
    const isIn = group.map((own) => Number(own === position));
    const counts = past.counts.map((count, row) => count * isIn[row]);
    const offers = sum(counts);
    if (offers === 0) continue;
    const alone = groupAlone(past, candidate, position);
    const [{ price }, own] = [alone, witness.targetOf(alone)];
    const isAll = multipliers.length === 1;
    const uplift = isAll ? candidate.uplift : await witness.analysis.upliftOf(own, settings.confidence);
    const salesChange = isAll ? candidate.salesChange : await witness.analysis.salesChangeOf(own);
    const [salesShare, earnedShare] = [sold, earned].map((values) => dot(isIn, values) / sum(values));
    described.push({
      name: groupName(rule, position),
      offers,
      share: offers / sum(past.counts),
      multiplier,
      priceChange: Number((dot(price, counts) / dot(today, counts) - 1 || 0).toFixed(10)) + 0,
      salesChange: salesShare > 0 ? salesChange / salesShare : null,
      change: earnedShare > 0 && uplift.relativeEstimate !== null ? uplift.relativeEstimate / earnedShare : null,
      uplift,
    });
  }
  return described;
}
