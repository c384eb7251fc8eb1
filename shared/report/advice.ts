// What a report opens with: the decision, and what to do next.
import { leadingPolicy } from "../api/result/leading.js";
import type { EvaluationResult, PolicyResult } from "../api/result/schema.js";
import type { PanelResult } from "../api/result/panel.js";
import type { TestResult } from "../api/result/test.js";
import { hasCode, isUndermined, type FindingCode } from "../diagnostics/findings.js";
import { verdictOf, type Verdict } from "../policy/verdict.js";
import { listed } from "../wording.js";
import { pricesOtherCustomers } from "./policies.js";
import { scheduleQuestion } from "./schedule.js";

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

/** The policy that a test of offers should settle. Sales over time are settled by changing some prices first. */
export function policyToTest(result: EvaluationResult): string | undefined {
  return result.panel || scheduleQuestion(result) ? undefined : openPolicy(result);
}

/** The policy to settle, if the history has left its verdict open and nothing is recommended. */
function openPolicy(result: EvaluationResult): string | undefined {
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

/** What to do about the answer: for the analyst, and as a decision for a manager. */
export interface Step {
  next: string;
  decision: string;
}

interface Situation {
  hasCautions: boolean;
  /** The column that names the stores or regions, if there is one. */
  market?: string;
}

const KEEP = "Keep today's prices";
const IN_DOUBT: Step = {
  next: `${KEEP} until you have dealt with the warning.`,
  decision: `${KEEP} until the doubt below is resolved.`,
};

function forBoth(text: string): Step {
  return { next: text, decision: text };
}

/** The answer of a search or a comparison already says what to use, so a manager is told only how to confirm it. */
function adopting(what: string, confirm: string, { hasCautions }: Situation): Step {
  const rest = `${what}. ${confirm}`.trim();
  return { next: `${hasCautions ? "Check the cautions below, then use" : "Use"} ${rest}`, decision: confirm };
}

/** How a seller with sales over time makes evidence of their own, as an instruction. */
function trialFor({ series, periods }: PanelResult, { market }: Situation, wasTest: boolean): string {
  if (wasTest) return "try the new prices in a further test";
  if (market !== undefined) return `change prices in only some of the markets ("${market}"), drawn at random`;
  if (periods > 1 && series > 1) return "change only some of the prices, drawn at random";
  return "change the price for some periods, drawn at random";
}

function stepAfterTest(result: EvaluationResult, test: TestResult, situation: Situation): Step {
  const { comparison, search, warnings } = result;
  if (isUndermined("", warnings)) return IN_DOUBT;
  if (test.ongoing && !test.ongoing.stop)
    return { next: "Let the test run on. You may read it again whenever you like.", decision: "Let the test run on." };
  const chosen = search?.recommended ? "that price" : comparison?.recommended && `"${comparison.recommended}"`;
  if (chosen) return adopting(chosen, "", situation);
  const verdicts = test.arms.map(({ uplift }) => verdictOf(uplift));
  if (verdicts.includes("gain"))
    return { next: "To choose among the arms, compare them with each other.", decision: "No price is chosen yet." };
  return forBoth(
    verdicts.includes("unproven")
      ? `Keep "${test.control}" for now. Only a new and larger test can settle the arms that are unproven.`
      : `Keep "${test.control}".`,
  );
}

export function nextStepOf(result: EvaluationResult, situation: Situation): Step {
  const { policies, comparison, search, plan, test, panel } = result;
  if (plan) {
    const next = "Assign customers to the arms, run the test to its full size, and only then evaluate it.";
    return { next, decision: "Run the test to its full size before you decide." };
  }
  if (test) return stepAfterTest(result, test, situation);

  const trial = panel && trialFor(panel, situation, result.options.pricesSetBy === "test");
  const confirm = trial ? `To confirm the gain, first ${trial}.` : CONFIRM;
  if (search?.recommended) return adopting(search.list ? "the price list" : "the rule's prices", confirm, situation);
  if (comparison?.recommended) return adopting(`"${comparison.recommended}"`, confirm, situation);
  const standings = policies.map((policy) => standingOf(policy, result));
  if (!comparison && !search && standings.includes("gain")) {
    if (policies.length === 1) {
      const own = `"${policies[0].name}"`;
      return { ...adopting(own, confirm, situation), decision: `Use ${own}. ${confirm}` };
    }
    const next = "To choose among them, run a comparison, which allows for their number.";
    return { next, decision: "No option is chosen yet." };
  }

  if (scheduleQuestion(result)) {
    const decision = `${KEEP} until whoever set the past ones has answered the question below.`;
    return { next: "Answer the question above, and run this again.", decision };
  }
  if (looksLikeTest(result))
    return {
      next: "If these prices were the arms of a test, compare them with each other.",
      decision: `${KEEP} for now.`,
    };
  const open = openPolicy(result);
  const settle = open && (trial ?? `plan a price test of ${search ? "this rule" : `"${open}"`}`);
  if (standings.includes("doubted"))
    return settle ? { ...IN_DOUBT, next: `${IN_DOUBT.next} If the data cannot be mended, ${settle}.` } : IN_DOUBT;
  if (settle) return forBoth(trial ? `${KEEP} for now. To settle it, ${trial}.` : `${KEEP} for now, and ${settle}.`);
  if (standings.every((standing) => standing === "none"))
    return forBoth('Plan on the figure under "At least", not on the estimate.');
  const others = panel ? "a price for each product" : "groups of customers whose prices could change";
  const further = search
    ? ", or loosen the guardrails"
    : panel && !panel.ownElasticity
      ? ""
      : `, or search for ${others}`;
  return { next: `${KEEP}${further}.`, decision: `${KEEP}.` };
}
