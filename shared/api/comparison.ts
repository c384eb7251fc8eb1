import type { Finding } from "../diagnostics/findings.js";
import { summariseDecision } from "../messages/sentences.js";
import { flipGamma } from "../policy/flip.js";
import { checkEdge, decide, type Contender, type Decision } from "../policy/ranking.js";
import type { Analysis, Evaluated } from "./analysis.js";
import type { Comparison, PolicyResult } from "./result/schema.js";

/** A decision as it is reported where no kernel has a Γ to vary. */
export function comparisonWithoutGamma(
  decision: Decision<Contender & { summary: string }>,
  confidence: number,
  confidencePerPolicy: number,
): Comparison {
  return {
    summary: summariseDecision(decision, confidence),
    ranking: decision.ranking.map(({ name }) => name),
    recommended: decision.recommended?.name ?? null,
    confidence,
    confidencePerPolicy,
    gamma: 0,
    flipGamma: null,
    flipPolicy: decision.leading?.name ?? null,
  };
}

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
  const { leading } = decision;
  const gamma = fitted.fit.model.gamma(confidencePerPolicy);
  const inquiry = leading && (leading.inquiry ?? (await fitted.about(leading.target)));
  return {
    comparison: {
      ...comparisonWithoutGamma(decision, settings.confidence, confidencePerPolicy),
      gamma,
      flipGamma: inquiry ? await flipGamma(gamma, await inquiry.upliftBoundByGamma(confidencePerPolicy)) : null,
    },
    findings: [...checkEdge(decision)],
  };
}
