import type { PartialFit } from "../diagnostics/partial-fit.js";
import { rangeUnder, repricingOf } from "../inference/elasticity.js";
import { upliftOf } from "../inference/estimand.js";
import { summariseSensitivity } from "../messages/assumptions.js";
import { confoundedShare } from "../model/price-setting.js";
import { flipShare } from "../policy/flip.js";
import { verdictOf } from "../policy/verdict.js";
import type { Analysis, Evaluated } from "./analysis.js";
import { unitOf } from "./result/policy.js";
import type { Sensitivity } from "./result/schema.js";

/** How many of the features that explain most of the price are given for scale. */
const BENCHMARKS = 3;

/** How much of the price a missing feature would have to explain to undo a policy's verdict, if it has one. */
export function sensitivityOf(
  { history, fitted, settings, evidence }: Analysis,
  { figures, boundByShare, target }: Evaluated,
  byPrice: PartialFit,
): Sensitivity | undefined {
  const verdict = verdictOf(figures.uplift!);
  if (!boundByShare || (verdict !== "gain" && verdict !== "loss")) return undefined;
  const [{ past }, { reference }] = [fitted, fitted.fit];
  const { unlearnt } = reference!.setting;
  const marginAt = (hiddenShare: number): number => {
    const share = confoundedShare(unlearnt, { evidence, hiddenShare });
    return verdict === "gain" ? boundByShare.lower(share) : -boundByShare.upper(share);
  };
  const features = byPrice
    .shares([])
    .slice(0, BENCHMARKS)
    .map(({ feature, share }) => ({ name: past.columns[feature].name, share }));
  // That search is approximate, but with a share of 1 the answer is the range of elasticity, which is known exactly.
  const [least, most] = rangeUnder(
    repricingOf(past, target, reference!, history.observed / unitOf(past)),
    upliftOf(past, target),
    reference!.range,
  );
  const standsAnyway = verdict === "gain" ? least > 0 : most < 0;
  const flips = standsAnyway ? null : (flipShare(settings.hiddenShare, marginAt) ?? 1);
  const found = { policy: figures.name, verdict, flipShare: flips, features };
  return { summary: summariseSensitivity(found, evidence.name), ...found };
}
