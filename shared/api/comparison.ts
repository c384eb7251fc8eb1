import type { Finding } from "../diagnostics/findings.js";
import { summariseDecision } from "../messages/sentences.js";
import { flipGamma } from "../policy/flip.js";
import { checkEdge, decide } from "../policy/ranking.js";
import type { Analysis, Evaluated } from "./analysis.js";
import type { Comparison, PolicyResult } from "./result/schema.js";

/** Ranks evaluated policies, recommends one if it can, and finds how far Γ is from changing that. */
export async function comparisonOf(
  { fitted, settings }: Analysis,
  policies: (Evaluated & { result: PolicyResult })[],
  findings: Finding[],
  confidencePerPolicy: number,
): Promise<{ comparison: Comparison; findings: Finding[] }> {
  const decision = decide(
    policies.map(({ result, target, inquiry }) => ({
      ...result,
      uplift: result.uplift!,
      sameCustomers: target.sameCustomers,
      target,
      inquiry,
    })),
    findings,
  );
  const { ranking, recommended, leading } = decision;
  const gamma = fitted.fit.model.gamma(confidencePerPolicy);
  const inquiry = leading && (leading.inquiry ?? (await fitted.about(leading.target)));
  return {
    comparison: {
      summary: summariseDecision(decision, settings.confidence),
      ranking: ranking.map(({ name }) => name),
      recommended: recommended?.name ?? null,
      confidence: settings.confidence,
      confidencePerPolicy,
      gamma,
      flipGamma: inquiry ? await flipGamma(gamma, await inquiry.upliftBoundByGamma(confidencePerPolicy)) : null,
      flipPolicy: leading?.name ?? null,
    },
    findings: [...checkEdge(decision)],
  };
}
