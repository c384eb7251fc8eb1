import { isUndermined, type Finding } from "../../diagnostics/findings.js";
import { jointConfidence } from "../../inference/joint-confidence.js";
import { dot, type Vector } from "../../linalg/vector.js";
import { summarise } from "../../messages/sentences.js";
import type { Panel } from "../../panel/read.js";
import { likelyNoise } from "../../panel/shrinkage.js";
import { checkEdge, decide } from "../../policy/ranking.js";
import { mapPausing } from "../../progress.js";
import { comparisonWithoutGamma } from "../comparison.js";
import { NoArms } from "../open-question.js";
import { withDefaults } from "../options/settings.js";
import type { ColumnarPolicy, ColumnarRequest } from "../request/columnar.js";
import { listPolicies } from "../request/policies.js";
import type { EvaluationResult } from "../result/schema.js";
import type { Runner } from "../runner.js";
import { PanelAnalysis } from "./analysis.js";
import { breakdownOf, partsAsked } from "./breakdown.js";
import { describePanel } from "./describe.js";
import { checkPanel } from "./findings.js";
import { judge, type Judged } from "./policy.js";
import { checkDeclared, panelResultOf } from "./result.js";

type Named = ColumnarPolicy & { name: string };

/** In a comparison, the confidence that each bound needs for all to hold at once. */
async function confidenceEach(analysis: PanelAnalysis, policies: Named[]): Promise<number> {
  const { settings, fit, runner } = analysis;
  if (!settings.compare || policies.length < 2) return settings.confidence;
  const errors = await mapPausing(policies, runner.pause, (policy) => fit.regression.root(analysis.gradientOf(policy)));
  return jointConfidence(settings.confidence, errors);
}

/** `request` has its rules applied, and `given` has not. */
export async function evaluatePanel(
  panel: Panel,
  request: ColumnarRequest,
  given: ColumnarRequest,
  runner: Runner,
): Promise<EvaluationResult> {
  const settings = withDefaults(request.options, request.history);
  const asked = listPolicies(request);
  if (asked.length === 0)
    throw new NoArms("invalid-request", "There are no new prices to evaluate. Give a multiplier such as 1.05.");
  runner.begin("Comparing each series with its own past", 0.5);
  const analysis = await PanelAnalysis.of(panel, request.history, settings, runner);
  const parts = await partsAsked(analysis);
  runner.begin("Checking the changes", 0.65);
  const described = await describePanel(analysis);
  const confidence = await confidenceEach(analysis, asked);

  runner.begin("Finding weights", 0.97);
  const judged: Judged[] = [];
  let noise: Vector | undefined;
  for (const policy of asked) {
    const change = analysis.change(analysis.worth(undefined, policy), analysis.under(policy));
    const mayBeTuned = Array.isArray(policy.price) && !settings.fixedInAdvance;
    const tuning = mayBeTuned
      ? Math.max(0, dot(change.figure.gradient.groups, (noise ??= likelyNoise(analysis.fit))))
      : 0;
    const { figures, findings } = await judge(analysis, { policy, change, confidence, tuning });
    const whole = figures.uplift?.estimate ?? change.figure.value / analysis.size;
    if (parts) figures.breakdown = breakdownOf(parts, analysis, change, whole * analysis.size);
    judged.push({ figures, findings });
    runner.advance(1 / (asked.length - judged.length + 1));
    await runner.pause();
  }
  const findings: Finding[] = [
    ...checkDeclared(
      analysis,
      judged.map(({ figures }) => figures),
    ),
    ...checkPanel(analysis, described, request.options),
    ...judged.flatMap((one) => one.findings),
  ];
  const policies = judged.map(({ figures: { name, ...figures } }, at) => ({
    name,
    summary: summarise(asked[at], figures, settings, isUndermined(name, findings), analysis.assumed()),
    ...figures,
  }));
  const decision =
    settings.compare &&
    decide(
      policies.map((policy) => ({ ...policy, uplift: policy.uplift!, sameCustomers: true })),
      findings,
    );
  const result = panelResultOf(analysis, given, described, policies, [
    ...findings,
    ...(decision ? checkEdge(decision) : []),
  ]);
  runner.finish();
  return decision
    ? { ...result, comparison: comparisonWithoutGamma(decision, settings.confidence, confidence) }
    : result;
}
