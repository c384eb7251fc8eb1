import { changesPrices, singleOffers } from "../data/dataset.js";
import { lacksRefusals } from "../data/refusals.js";
import { isUndermined, type Finding } from "../diagnostics/findings.js";
import { checkHistory, checkStrayPrice } from "../diagnostics/history.js";
import { checkLeaks } from "../diagnostics/leaks.js";
import { checkModel } from "../diagnostics/model.js";
import { partialFitter } from "../diagnostics/partial-fit.js";
import { checkPriceEffect } from "../diagnostics/price-effect.js";
import { checkRows } from "../diagnostics/rows.js";
import { checkForArms } from "../evidence/test.js";
import { logPrices } from "../model/price-setting.js";
import { verdictOf } from "../policy/verdict.js";
import { withEvidence, type Analysis, type Evaluated } from "./analysis.js";
import { addConditionals } from "./conditional.js";
import type { Sensitivity } from "./result/schema.js";
import { checkDominantRows, checkSuspects } from "./second-opinions.js";
import { sensitivityOf } from "./sensitivity.js";

export interface Review {
  /** Among those of one severity, a cause comes before its consequences. */
  findings: Finding[];
  sensitivity?: Sensitivity;
}

/**
 * Looks over the history, the fit and the answers for reasons to doubt them. A search that settles on no change
 * has `searched` other prices all the same.
 */
export async function review(analysis: Analysis, evaluated: Evaluated[], searched = false): Promise<Review> {
  const { history, fitted, priceEffect, settings, runner } = analysis;
  const { past } = history;
  const { reference, model } = fitted.fit;
  const changing = evaluated.filter(({ target }) => changesPrices(past, target));
  const own = changing.filter(({ target }) => target.sameCustomers);
  // A user's own kernel or reference belongs to these very features, so nothing can be fitted again without them.
  const fitOf =
    reference &&
    model.fitted &&
    !past.reference &&
    own.length > 0 &&
    (await partialFitter(reference.setting, runner.threads));

  const { offers } = singleOffers(past);
  const leaks = reference ? await checkLeaks(offers, runner.threads) : [];
  const suspects = fitOf ? await checkSuspects(analysis, own[0], offers, fitOf) : [];
  const dominant = fitOf ? await checkDominantRows(analysis, own[0]) : undefined;
  const findings = [
    ...namedOnce(leaks, suspects),
    ...(dominant?.findings ?? []),
    ...checkStrayPrice(past, past.unit, "logged"),
    ...(priceEffect && (searched || changing.length > 0) && !lacksRefusals(past)
      ? [
          ...analysis.evidence.check(reference!.setting),
          ...(settings.pricesSetBy === "rule" ? [] : checkForArms(past, reference!.setting)),
          ...checkPriceEffect(dominant?.priceEffect ?? priceEffect, history, columnsHidingPrice(suspects)),
        ]
      : []),
    ...(await addConditionals(analysis, evaluated)),
    ...evaluated.flatMap((one) => one.findings),
    ...checkHistory(history),
    ...checkRows(history, reference?.history.demand, fitted.groupings.length > 0),
    ...checkModel(past, fitted.fit, withEvidence(settings)),
  ];
  const advised = settings.uplift && fitOf && adviceAmong(own, findings);
  return {
    findings,
    sensitivity: advised
      ? sensitivityOf(analysis, advised, fitOf(logPrices(offers.price, reference.setting.knee)))
      : undefined,
  };
}

/** A column that gives the outcome away is already a serious finding, so the answer without it only adds to that. */
function namedOnce(leaks: Finding[], suspects: Finding[]): Finding[] {
  const isRepeated = ({ code }: Finding): boolean => code === "columns-foretell-sale" && leaks.length > 0;
  return [
    ...leaks,
    ...suspects.map((finding) => (isRepeated(finding) ? { ...finding, severity: "caution" as const } : finding)),
  ];
}

function columnsHidingPrice(suspects: Finding[]): string[] {
  return suspects.flatMap((finding) => (finding.code === "columns-follow-price" ? finding.values.columns : []));
}

/** The policy that the advice is about: the surest gain, or else the first loss, among those with no serious finding. */
function adviceAmong(evaluated: Evaluated[], findings: Finding[]): Evaluated | undefined {
  const sound = evaluated.filter(({ target }) => !isUndermined(target.name, findings));
  const [best] = sound.toSorted((a, b) => b.figures.uplift!.lowerBound - a.figures.uplift!.lowerBound);
  return best && verdictOf(best.figures.uplift!) === "gain"
    ? best
    : sound.find(({ figures }) => verdictOf(figures.uplift!) === "loss");
}
