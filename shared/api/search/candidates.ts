import type { Amounts, HistoryColumns } from "../../data/columns.js";
import { changesPrices, pricesToday, type Dataset, type Target } from "../../data/dataset.js";
import { pickMoney } from "../../data/offers.js";
import { readPolicy } from "../../data/read-policy.js";
import type { Finding } from "../../diagnostics/findings.js";
import { scaled, sum, type Vector } from "../../linalg/vector.js";
import { stepOf } from "../../policy/rule/prices.js";
import { hasBounds, needsCost, type Limits, type Rule } from "../../policy/rule/rule.js";
import { binned } from "../../policy/search/columns.js";
import { groupsOf, learnGroups } from "../../policy/search/learn.js";
import { commonResponse, learnResponse, type Response } from "../../policy/search/response.js";
import { chooseMultipliers, multipliersBetween, rewardsOf, type Rewards } from "../../policy/search/rewards.js";
import { splitHistory } from "../../policy/search/split.js";
import type { Analysis, Witness } from "../analysis.js";
import { GUARDRAILS, type Search } from "../options/search.js";
import { listPolicies } from "../request/policies.js";
import { withEstimate } from "../result/policy.js";
import type { Uplift } from "../result/schema.js";
import { leastChange, priceUnderGuardrails, rowPricer } from "./pricing.js";

/** A rule, with what it would do to the history's rows. */
export interface Pricing {
  rule: Rule;
  /** For each input row. */
  price: Amounts;
  /** For each row of the dataset. */
  group: Vector;
  findings: Finding[];
  target: Target;
}

export interface Candidate extends Pricing {
  witness: Witness;
  confidence: number;
  uplift: Uplift;
  salesChange: number;
}

export interface Searching {
  analysis: Analysis;
  history: HistoryColumns;
  search: Search;
  limits: Limits;
  /** The only ones allowed, where a search keeps to a test's arms. */
  multipliers?: number[];
}

const RULE_NAME = "found rule";
/** Each half needs this many offers for groups to be looked for. */
const LEAST_OFFERS = 100;
/** A rule that loses too many sales on the rows that check it is toned down this many times at most. */
const MOST_RETREATS = 4;

export function pricingOf(
  { analysis, history, search, limits }: Searching,
  groups: Rule["groups"],
  otherwise: number,
): Pricing {
  const { rule, price, position, findings } = priceUnderGuardrails(
    history,
    { ...search, ...limits },
    { groups, otherwise },
  );
  const name = groups.length > 0 ? RULE_NAME : listPolicies({ policies: [{ multiplier: otherwise }] })[0].name;
  return {
    rule,
    price,
    group: Float64Array.from(analysis.history.past.positions, (at) => position[at]),
    findings,
    target: { ...readPolicy({ name, price }, history, analysis.history).target, chosenBlind: true },
  };
}

/** One group's new prices, with everyone else's as they are. */
export function groupAlone(past: Dataset, { target, group }: Pricing, position: number): Target {
  return {
    ...target,
    price: target.price.map((price, row) => (group[row] === position ? price : pricesToday(past)[row])),
  };
}

function rewardsFor({ analysis, history, search, limits, multipliers }: Searching, response: Response): Rewards {
  const { past } = analysis.history;
  const isPlain = !needsCost(limits) && !hasBounds(limits) && stepOf(limits) === undefined;
  const priceAt = rowPricer(history, { ...search, ...limits });
  const ratioOf = (row: number, multiplier: number): number => {
    const today = history.price[past.positions[row]]!;
    return isPlain || today === 0 ? multiplier : priceAt(past.positions[row], multiplier)! / today;
  };
  const price = pricesToday(past);
  const eta = past.today
    ? response.eta.map(
        (logged, row) => logged + response.slope[row] * Math.log(price[row] / (past.price[row] || price[row])),
      )
    : response.eta;
  return rewardsOf(
    { ...past, price },
    { ...response, eta },
    multipliers ?? multipliersBetween(limits.lowest, limits.highest),
    ratioOf,
  );
}

/** The best prices for some groups of rows that keep the witness's estimate of the fall in sales within the limit. */
async function withinSalesLimit(
  { search: { maxSalesFall = Infinity } }: Searching,
  witness: Witness,
  choose: (mostFall: number) => { pricing: Pricing; salesChange: number },
): Promise<Pricing & { salesChange: number }> {
  for (let [mostFall, retreats] = [maxSalesFall, 0]; ; retreats++) {
    const { pricing, salesChange: expected } = choose(mostFall);
    const salesChange = await witness.analysis.salesChangeOf(witness.targetOf(pricing.target));
    if (salesChange >= -maxSalesFall || retreats === MOST_RETREATS) return { ...pricing, salesChange };
    mostFall = Math.min(mostFall, -expected) + (salesChange + maxSalesFall) * 2 ** retreats;
  }
}

/**
 * One multiplier for all: the best by the fit and, should its bound fail, half of that change. They are picked on the
 * rows that bound them, so the bounds are made to hold at once with those of the opposite changes.
 */
export async function flatCandidate(searching: Searching, confidence: number): Promise<Candidate> {
  const { analysis, limits } = searching;
  const { past, fit } = analysis.fitted;
  const witness = { analysis, targetOf: (target: Target) => target };
  const rewards = rewardsFor(searching, commonResponse(fit.reference!));
  const best = await withinSalesLimit(searching, witness, (mostFall) => {
    const { multipliers, salesChange } = chooseMultipliers(rewards, [[...past.price.keys()]], mostFall);
    return { pricing: pricingOf(searching, [], multipliers[0]), salesChange };
  });
  if (!changesPrices(past, best.target))
    return { ...best, witness, confidence, uplift: await analysis.upliftOf(best.target, confidence) };

  const halfway = (best.rule.otherwise + leastChange(limits)) / 2;
  const [milder] = rewards.multipliers.toSorted((a, b) => Math.abs(a - halfway) - Math.abs(b - halfway) || a - b);
  const ladder = [best, ...([best.rule.otherwise, 1].includes(milder) ? [] : [pricingOf(searching, [], milder)])];
  const errors: Vector[] = [];
  for (const { target } of ladder) errors.push((await analysis.fitted.about(target)).error("uplift"));
  if (limits.lowest < 1 && limits.highest > 1) errors.push(...errors.map((error) => scaled(error, -1)));
  const each = await analysis.fitted.confidencePerPolicy(confidence, errors.length, async () => errors);

  const uplift = await analysis.upliftOf(best.target, each);
  const fallback = uplift.lowerBound <= 0 && ladder[1] && (await analysis.upliftOf(ladder[1].target, each));
  if (!fallback || fallback.lowerBound <= 0) return { ...best, witness, confidence: each, uplift };
  const salesChange = await analysis.salesChangeOf(ladder[1].target);
  return { ...ladder[1], salesChange, witness, confidence: each, uplift: fallback };
}

/** A rule with groups, learnt on one half of the offers and bounded on the other, if the first half shows any. */
export async function groupedCandidate(
  searching: Searching,
  allowed: number[],
  confidence: number,
): Promise<Candidate | undefined> {
  const { analysis, search, limits } = searching;
  const { past, fit, groupings } = analysis.fitted;
  const { pause, threads } = analysis.runner;
  const { maxGroups = GUARDRAILS.maxGroups.default, minGroupShare = GUARDRAILS.minGroupShare.default } = search;
  if (maxGroups === 1 || allowed.length === 0 || limits.lowest === limits.highest) return undefined;
  const { learning, checking } = splitHistory(past, groupings[0]);
  if ([learning, checking].some((part) => sum(part.past.counts) < LEAST_OFFERS)) return undefined;

  const columns = past.columns.map((_, j) => binned(past, j));
  const response = await learnResponse(past, learning, fit.reference!, columns, threads);
  const rewards = rewardsFor(searching, response);
  const shape = {
    ...search,
    maxGroups,
    minGroupShare,
    columns: allowed.map((j) => columns[j]),
    favoured: response.features,
  };
  const leaves = await learnGroups(past, rewards, shape, pause);
  if (leaves.length === 0) return undefined;

  const { rows } = checking;
  const groups = leaves
    .map((leaf) => new Set(leaf.rows))
    .map((own) => Float64Array.from(rows, (row) => Number(own.has(row))));
  const part = { ...checking, groups };
  const witness: Witness = {
    analysis: await analysis.part(part),
    part,
    targetOf(target) {
      const { features, counts, rowNumbers } = checking.past;
      return { ...target, ...pickMoney(target, rows), features, counts, rowNumbers };
    },
  };
  const pricing = await withinSalesLimit(searching, witness, (mostFall) => {
    const members = leaves.map((leaf) => leaf.rows);
    const { multipliers, salesChange } = chooseMultipliers(rewards, members, mostFall);
    const otherwise = leastChange(limits);
    return { pricing: pricingOf(searching, groupsOf(past, leaves, multipliers, otherwise), otherwise), salesChange };
  });
  if (pricing.rule.groups.length === 0) return undefined;
  const uplift = await witness.analysis.upliftOf(witness.targetOf(pricing.target), confidence);
  // Each group's estimate is held within its own limits, so the rule's is their sum.
  let estimate = 0;
  for (const position of new Set(pricing.group))
    estimate += (await witness.analysis.upliftOf(witness.targetOf(groupAlone(past, pricing, position)), confidence))
      .estimate;
  return { ...pricing, witness, confidence, uplift: withEstimate(uplift, estimate, witness.analysis.history.observed) };
}
