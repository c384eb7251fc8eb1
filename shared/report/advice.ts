// What a report opens with: the decision, and what to do next.
import { leadingPolicy } from "../api/result/leading.js";
import type { EvaluationResult, PolicyResult } from "../api/result/schema.js";
import { hasCode, isUndermined, type FindingCode } from "../diagnostics/findings.js";
import { verdictOf, type Verdict } from "../policy/verdict.js";
import { listed } from "../wording.js";
import { pricesOtherCustomers } from "./policies.js";

/** A policy's verdict, unless a serious warning undermines it or it has none. */
type Standing = Verdict | "doubted" | "none";

/** Beyond this many policies, the table says it better than a sentence for each. */
const MOST_SENTENCES = 3;
const CONFIRM = "Keep a few customers, drawn at random, at today's prices, to confirm the gain.";

/** Faults in how rows were recorded. A test's rows would have them too, so no test is suggested until they are mended. */
const RECORDING_FAULTS: FindingCode[] = [
  "rows-dominate",
  "stray-price",
  "price-is-discount",
  "lost-offers-unpriced",
  "zeros-missing",
];

export function hasRecordingFault({ warnings }: EvaluationResult): boolean {
  return warnings.some((own) => own.severity === "serious" && RECORDING_FAULTS.some((code) => hasCode(own, code)));
}

function standingOf({ name, uplift }: PolicyResult, result: EvaluationResult): Standing {
  if (isUndermined(name, result.warnings)) return "doubted";
  return uplift && !pricesOtherCustomers(name, result) ? verdictOf(uplift) : "none";
}

/** The decision first, and then the figures behind it. */
export function answerOf(result: EvaluationResult): string[] {
  const { policies, comparison } = result;
  if (comparison) {
    const { summary } = leadingPolicy(result);
    return comparison.summary.includes(summary) ? [comparison.summary] : [comparison.summary, summary];
  }
  const decision = policies.length === 1 ? decideOne(policies[0], result) : tally(result);
  const sentences = policies.length <= MOST_SENTENCES ? policies.map(({ summary }) => summary) : [];
  return [...(decision ? [decision] : []), ...sentences];
}

function decideOne(policy: PolicyResult, result: EvaluationResult): string | undefined {
  const decisions: Partial<Record<Standing, string>> = {
    gain: `"${policy.name}" is shown to beat today's prices.`,
    loss: `"${policy.name}" is shown to do worse than today's prices.`,
    unproven: `"${policy.name}" is unproven: it could gain or lose.`,
    doubted: `The data cannot support a decision on "${policy.name}".`,
  };
  return decisions[standingOf(policy, result)];
}

/** Picking the best of many separate bounds would overstate it, so none is singled out. */
function tally(result: EvaluationResult): string {
  const standings = result.policies.map((policy) => standingOf(policy, result));
  const words: [Standing, string][] = [
    ["gain", "shown to gain"],
    ["loss", "shown to lose"],
    ["unproven", "unproven"],
    ["doubted", "in doubt"],
  ];
  const counts = words.flatMap(([standing, word]) => {
    const count = standings.filter((each) => each === standing).length;
    return count === 0 ? [] : `${count} ${count === 1 ? "is" : "are"} ${word}`;
  });
  return `${standings.length} options were evaluated, each on its own${counts.length > 0 ? `: ${listed(counts)}` : ""}.`;
}

/** Whether the rows would be better read as the arms of a test. */
export function looksLikeTest({ warnings }: EvaluationResult): boolean {
  return warnings.some((warning) => hasCode(warning, "looks-like-test"));
}

/** The policy that a price test should settle, if the history has left its verdict open and nothing is recommended. */
export function policyToTest(result: EvaluationResult): string | undefined {
  const { policies, warnings, comparison, search, plan } = result;
  if (plan || result.test || looksLikeTest(result) || comparison?.recommended || search?.recommended) return undefined;
  if (hasRecordingFault(result)) return undefined;
  const isAssumed = warnings.some((warning) => hasCode(warning, "price-effect-assumed"));
  const open = policies.filter(({ name, uplift, priceChange }) => {
    const verdict = uplift ? verdictOf(uplift) : priceChange === 0 ? "no-change" : undefined;
    if (verdict === "no-change" || verdict === "loss" || pricesOtherCustomers(name, result)) return false;
    return isAssumed || verdict === "unproven" || (verdict === "gain" && isUndermined(name, warnings));
  });
  // The report is about one policy, so its next step must be too.
  const leading = comparison && open.find((policy) => policy === leadingPolicy(result));
  return (leading ?? open.toSorted((a, b) => b.estimate - a.estimate)[0])?.name;
}

export function nextStepOf(result: EvaluationResult, hasCautions: boolean): string {
  const { policies, comparison, search, plan } = result;
  if (plan) return "Assign customers to the arms, run the test to its full size, and only then evaluate it.";
  const adopt = (what: string): string =>
    `${hasCautions ? "Check the cautions below, then use" : "Use"} ${what}. ${CONFIRM}`;
  if (search?.recommended) return adopt("the rule's prices");
  if (comparison?.recommended) return adopt(`"${comparison.recommended}"`);

  const standings = policies.map((policy) => standingOf(policy, result));
  if (!comparison && !search && standings.includes("gain")) {
    return policies.length === 1
      ? adopt(`"${policies[0].name}"`)
      : "To choose among them, run a comparison, which allows for their number.";
  }
  if (looksLikeTest(result)) return "If these prices were the arms of a test, compare them with each other.";
  const open = policyToTest(result);
  const test = open && `plan a price test of ${search ? "this rule" : `"${open}"`}`;
  if (standings.includes("doubted"))
    return `Keep today's prices until you have dealt with the warning.${test ? ` If the data cannot be mended, ${test}.` : ""}`;
  if (test) return `Keep today's prices for now, and ${test}.`;
  if (standings.every((standing) => standing === "none"))
    return 'Plan on the figure under "At least", not on the estimate.';
  return search
    ? "Keep today's prices, or loosen the guardrails."
    : "Keep today's prices, or search for groups of customers whose prices could change.";
}
