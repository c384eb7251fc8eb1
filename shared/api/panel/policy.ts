import type { Measure, PolicyColumns } from "../../data/columns.js";
import type { Finding } from "../../diagnostics/findings.js";
import { sharedOut } from "../../inference/allowances.js";
import { normalQuantile } from "../../linalg/probability.js";
import { dot, mean } from "../../linalg/vector.js";
import { SCHEDULE_CONDITION } from "../../messages/panel.js";
import { bounded, type Bounded } from "../../panel/bounds.js";
import { checkReach } from "../../panel/checks.js";
import type { Outcome } from "../../panel/price-list.js";
import { contrast, type Repriced } from "../../panel/response.js";
import type { Measures } from "../result/breakdown.js";
import type { PolicyFigures } from "../result/policy.js";
import type { Change, PanelAnalysis } from "./analysis.js";
import { weightsOf } from "./weights.js";

export interface Judged {
  figures: PolicyFigures;
  findings: Finding[];
}

/** The same after taking off what choosing the prices on these rows has added. */
export function lessOptimism(answer: Bounded, optimism: number): Bounded {
  const { estimate, lowerBound, upperBound, allowances } = answer;
  if (allowances["elasticity-range"] === estimate - lowerBound) return answer;
  return { estimate: estimate - optimism, lowerBound: lowerBound - optimism, upperBound, allowances };
}

export function salesMeasure({ settings }: PanelAnalysis): Measure {
  return settings.outcome === "quantity" ? "volume" : "conversion";
}

/** The policy's own total: today's, with the noise in the rows' sales, and the change. */
function levelOf(
  analysis: PanelAnalysis,
  change: Change,
  uplift: Bounded,
): { level: Bounded; gradient: Change["figure"]["gradient"] } {
  const { fit, settings, doubts } = analysis;
  const own = contrast(fit, change.worth, change.to)();
  const answer = bounded(fit, own, { ...doubts, z: normalQuantile(settings.confidence), excess: change.excess });
  const estimate = own.value - change.figure.value + uplift.estimate;
  const below = Math.max(answer.estimate - answer.lowerBound, uplift.estimate - uplift.lowerBound);
  const above = Math.max(answer.upperBound - answer.estimate, uplift.upperBound - uplift.estimate);
  const lowerBound = Math.max(estimate - below, settings.measure === "profit" ? -Infinity : 0);
  const allowances = sharedOut(
    below > answer.estimate - answer.lowerBound ? uplift.allowances : answer.allowances,
    estimate - lowerBound,
  );
  return { level: { estimate, lowerBound, upperBound: estimate + above, allowances }, gradient: own.gradient };
}

/** A policy and its change of prices, with what choosing those on these rows has added to its totals. */
export interface Judging {
  policy: PolicyColumns;
  change: Change;
  confidence: number;
  optimism?: Outcome;
  /** For prices from elsewhere, what they may owe to having been chosen on these rows. It lowers the bound alone. */
  tuning?: number;
}

function upliftOf(
  analysis: PanelAnalysis,
  { change, confidence, optimism, tuning = 0 }: Judging,
  isGranted?: boolean,
): Bounded {
  const answer = lessOptimism(analysis.bound(change, confidence, { isGranted }), optimism?.worth ?? 0);
  if (analysis.assumed(isGranted)) return answer;
  return { ...answer, lowerBound: answer.lowerBound - tuning, allowances: { ...answer.allowances, optimism: tuning } };
}

function measuresOf(
  analysis: PanelAnalysis,
  { policy, change, optimism }: Judging,
  own: Bounded,
  isGranted?: boolean,
): Measures {
  const measured = (measure: Measure): NonNullable<Measures["sales"]> => {
    const current = analysis.current(analysis.worth(measure));
    if (measure === change.worth.measure) return { current, uplift: analysis.uplift(own, current) };
    const other = analysis.change(analysis.worth(measure, policy), change.to, change.from, change.excess);
    const flattered = (measure === salesMeasure(analysis) ? optimism?.sales : optimism?.worth) ?? 0;
    const answer = lessOptimism(analysis.bound(other, analysis.settings.confidence, { isGranted }), flattered);
    return { current, uplift: analysis.uplift(answer, current) };
  };
  const costs = [analysis.history.unitCost ?? null].flat();
  const hasCosts =
    costs.length === 1 ? costs[0] !== null : analysis.fit.panel.rows.used.every((row) => costs[row] !== null);
  return {
    sales: measured(salesMeasure(analysis)),
    revenue: measured("revenue"),
    ...(hasCosts && { profit: measured("profit") }),
  };
}

/** The one elasticity that gives the change in sales, and the change in sales at which nothing is gained. */
function salesFigures(
  analysis: PanelAnalysis,
  { worth, to, from }: Change,
): Pick<PolicyFigures, "elasticity" | "breakEvenSalesChange"> {
  const moves = to.move.map((own, i) => own - from.move[i]);
  if (moves.some((move) => move > 0) === moves.some((move) => move < 0)) return {};
  const repriced = moves.map((move) => Number(move !== 0));
  const total = (prices: Repriced, sales: Repriced, by = worth): number =>
    dot(analysis.earnings(by, { ...prices, factor: sales.factor }), repriced);
  const revenue = analysis.earnings({ measure: "revenue" }, from);
  const elasticity =
    Math.log(total(from, to, { measure: "revenue" }) / dot(revenue, repriced)) /
    (dot(revenue, moves) / dot(revenue, repriced));
  const [before, after] = [total(from, from), total(to, from)];
  return {
    ...(Number.isFinite(elasticity) && !analysis.assumed() && { elasticity }),
    ...(before > 0 && after > 0 && { breakEvenSalesChange: before / after - 1 }),
  };
}

export async function judge(analysis: PanelAnalysis, judging: Judging): Promise<Judged> {
  const { policy, change } = judging;
  const { fit, settings, isDeclared } = analysis;
  const { name, price } = policy;
  const { counts } = fit.panel.rows;
  const current = analysis.current();
  const answer = upliftOf(analysis, judging);
  const { level, gradient } = levelOf(analysis, change, answer);
  const [uplift, amounts] = [
    settings.uplift ? analysis.uplift(answer, current) : undefined,
    analysis.uplift(level, current),
  ];
  const { estimate, lowerBound, upperBound, allowances, gap, converged } = amounts;

  const findings = [...checkReach(fit, change.to, name)];
  if (change.roundNumbers) {
    const { first, share } = change.roundNumbers;
    findings.push({ code: "round-number-untried", severity: "caution", values: { first, share }, policy: name });
  }
  const ofCosts = analysis.size * (analysis.current(change.worth) - current);
  if (ofCosts !== 0) {
    const values = { logged: mean(analysis.worth().cost!), own: mean(change.worth.cost!) };
    findings.push({ code: "cost-changes", severity: "note", values, policy: name });
  }
  const exactly = { estimate: ofCosts, lowerBound: ofCosts, upperBound: ofCosts, allowances: {} };
  const figures: PolicyFigures = {
    name,
    ...(typeof price === "number" && { price }),
    priceChange: Number((dot(change.to.price, counts) / dot(change.from.price, counts) - 1).toFixed(10)) + 0,
    ...{ estimate, lowerBound, upperBound, allowances, gap, converged },
    ...(uplift && {
      uplift,
      ...salesFigures(analysis, change),
      measures: measuresOf(analysis, judging, answer),
    }),
    ...(uplift && ofCosts !== 0 && { costEffect: analysis.uplift(exactly, current) }),
    ...(!isDeclared &&
      analysis.isShown &&
      change.figure.atStake > 0 && { conditional: [conditionalOf(analysis, judging)] }),
    ...(await weightsOf(analysis, change, gradient, amounts, uplift)),
  };
  return { figures, findings };
}

/** The answer if the user were to declare a schedule. */
export function conditionalOf(
  analysis: PanelAnalysis,
  judging: Judging,
): NonNullable<PolicyFigures["conditional"]>[number] {
  const answer = upliftOf(analysis, judging, true);
  return {
    pricesSetBy: "schedule",
    condition: SCHEDULE_CONDITION,
    uplift: analysis.uplift(answer, analysis.current()),
    measures: measuresOf(analysis, judging, answer, true),
  };
}
