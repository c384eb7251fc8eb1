// The ways to divide the offers for pricing: not at all, by a tree of groups, or by product.
import { byRank } from "../../data/canonical.js";
import type { HistoryColumns } from "../../data/columns.js";
import { pricesToday, type HeldOut } from "../../data/dataset.js";
import { pick, sum, type Vector } from "../../linalg/vector.js";
import { FAMILIES } from "../../model/families.js";
import { stepOf } from "../../policy/rule/prices.js";
import { hasBounds, needsCost, type Limits } from "../../policy/rule/rule.js";
import { binned, type BinnedFeature } from "../../policy/search/columns.js";
import { Shapes } from "../../policy/search/effects.js";
import { groupsOf, learnGroups } from "../../policy/search/learn.js";
import { commonResponse, etaAt, learnResponse, type Response } from "../../policy/search/response.js";
import { merged, multipliersBetween, rewardsOf, type Members, type Rewards } from "../../policy/search/rewards.js";
import type { Analysis } from "../analysis.js";
import { GUARDRAILS, type Search } from "../options/search.js";
import { leastChange, rowPricer, type Multipliers } from "./pricing.js";

export interface Searching {
  analysis: Analysis;
  history: HistoryColumns;
  search: Search;
  limits: Limits;
  /** Whether the user named the measure. */
  measureStated: boolean;
  /** The only ones allowed, where a search keeps to a test's arms. */
  multipliers?: number[];
}

export interface Partition {
  /** For each part. */
  rewards: Rewards;
  /** What a multiplier for each part gives: as a rule, and as each row's price. */
  ruleOf(multipliers: number[]): Multipliers;
  pricesOf(multipliers: number[]): Vector;
  /** What each offer is expected to sell at some prices. */
  demandAt(prices: Vector): Vector;
}

/** Learns from all the offers, or from all but some. */
export type Learner = (held?: HeldOut) => Promise<Partition>;

/** A tree is grown on predictions, which have no noise of their own, so this many rows show it all that there is. */
const TREE_ROWS = 3000;

/** What the partitions of one search share. */
class Board {
  private readonly ratioOf: (row: number, multiplier: number) => number;

  constructor(private readonly searching: Searching) {
    const { analysis, history, search, limits } = searching;
    const { past } = analysis.history;
    const isPlain = !needsCost(limits) && !hasBounds(limits) && stepOf(limits) === undefined;
    const [priceAt, today] = [rowPricer(history, { ...search, ...limits }), pricesToday(past)];
    this.ratioOf = (row, multiplier) => {
      if (isPlain || today[row] === 0) return multiplier;
      const ratio = priceAt(past.positions[row], multiplier)! / (today[row] * past.unit);
      // The dataset keeps 11 digits of a price.
      return Math.abs(ratio - 1) < 1e-10 ? 1 : ratio;
    };
  }

  rewards(response: Response, members: Members): Rewards {
    const { analysis, limits, multipliers = multipliersBetween(limits.lowest, limits.highest) } = this.searching;
    const { past } = analysis.history;
    const price = pricesToday(past);
    return rewardsOf(
      { ...past, price },
      { ...response, eta: past.today ? etaAt(past, response, price) : response.eta },
      multipliers,
      this.ratioOf,
      members,
    );
  }

  everyRow(partOf: (row: number) => number, parts: number): Members {
    const { counts } = this.searching.analysis.history.past;
    return { rows: Int32Array.from(counts.keys()), counts, partOf, parts };
  }

  partition(
    response: Response,
    rewards: Rewards,
    partOf: (row: number) => number,
    ruleOf: Partition["ruleOf"],
  ): Partition {
    const { past } = this.searching.analysis.history;
    const today = pricesToday(past);
    const pricesOf = (multipliers: number[]): Vector =>
      today.map((price, row) => price * this.ratioOf(row, multipliers[partOf(row)]));
    return {
      rewards,
      ruleOf,
      pricesOf,
      demandAt: (prices) => etaAt(past, response, prices).map(FAMILIES[past.outcome].mean),
    };
  }

  flat(response: Response, rewards: Rewards): Partition {
    return this.partition(
      response,
      rewards,
      () => 0,
      ([otherwise]) => ({ otherwise }),
    );
  }
}

/** Everyone together, with the reference's one slope. */
export function flatPartition(searching: Searching): Partition {
  const [board, response] = [new Board(searching), commonResponse(searching.analysis.fitted.fit.reference!)];
  return board.flat(
    response,
    board.rewards(
      response,
      board.everyRow(() => 0, 1),
    ),
  );
}

function responseLearner({ analysis }: Searching, columns: BinnedFeature[]): (held?: HeldOut) => Promise<Response> {
  const { past, fit } = analysis.fitted;
  const shapes = new Shapes(byRank(past.columns).map((j) => columns[j]));
  return (held) => learnResponse(past, held, fit.reference!, shapes, analysis.runner.threads);
}

/** A part for each value of the feature that is the product. A blank is no product, and keeps the least change. */
export function listLearner(searching: Searching, product: number): Learner {
  const { past } = searching.analysis.history;
  const [board, columns] = [new Board(searching), past.columns.map((_, j) => binned(past, j))];
  const learn = responseLearner(searching, columns);
  const { name, categories } = past.columns[product];
  const partOf = (row: number): number => past.features[product][row];
  const ruleOf = (multipliers: number[]): Multipliers => ({
    list: priceList(name, categories!, (at) => multipliers[at]),
  });
  return async (held) => {
    const response = await learn(held);
    const rewards = board.rewards(response, board.everyRow(partOf, categories!.length));
    const [blank, width] = [categories!.indexOf(""), rewards.multipliers.length];
    // With nothing to choose between, the first multiplier wins, which is the least change.
    for (const each of blank < 0 ? [] : [rewards.measure, rewards.sales])
      each.fill(each[blank * width], blank * width, (blank + 1) * width);
    return board.partition(response, rewards, partOf, ruleOf);
  };
}

/** The products in their natural order. */
export function priceList(
  column: string,
  products: string[],
  multiplierOf: (at: number) => number,
): NonNullable<Multipliers["list"]> {
  const { compare } = new Intl.Collator("en", { numeric: true });
  const entries = products.map((product, at) => ({ product, multiplier: multiplierOf(at) }));
  return {
    column,
    products: entries.filter(({ product }) => product !== "").sort((a, b) => compare(a.product, b.product)),
  };
}

/** A tree of groups of the `allowed` features. It has one part if no groups are worth having. */
export function treeLearner(searching: Searching, allowed: number[]): Learner {
  const { analysis, search, limits } = searching;
  const { past } = analysis.history;
  const { maxGroups = GUARDRAILS.maxGroups.default, minGroupShare = GUARDRAILS.minGroupShare.default } = search;
  const [board, columns] = [new Board(searching), past.columns.map((_, j) => binned(past, j))];
  const learn = responseLearner(searching, columns);
  const { rows, counts } = evenSample(past.counts, TREE_ROWS);
  const sampled = allowed.map((j) => ({ ...columns[j], bins: Uint16Array.from(rows, (row) => columns[j].bins[row]) }));
  const offers = sum(past.counts);

  return async (held) => {
    const response = await learn(held);
    const rewards = board.rewards(response, { rows, counts, partOf: (at) => at, parts: rows.length });
    const shape = { ...search, maxGroups, minGroupShare, columns: sampled, favoured: response.features };
    for (;;) {
      const leaves = await learnGroups(counts, rewards, shape, analysis.runner.pause);
      if (leaves.length === 0) return board.flat(response, merged(rewards, [[...counts.keys()]]));
      const leafOf = past.counts.map((_, row) =>
        leaves.findIndex(({ path }) => path.every(({ column, holds }) => holds[columns[column.feature].bins[row]])),
      );
      const least =
        Math.min(...leaves.map((_, at) => sum(past.counts.filter((_count, row) => leafOf[row] === at)))) / offers;
      // A group that is large enough in the sample may just fall short in the whole.
      shape.minGroupShare += Math.max(minGroupShare - least, 1 / TREE_ROWS);
      if (least < minGroupShare - 1e-12) continue;
      const otherwise = leastChange(limits);
      return board.partition(
        response,
        merged(
          rewards,
          leaves.map((leaf) => leaf.rows),
        ),
        (row) => leafOf[row],
        (multipliers) => ({ groups: groupsOf(past, leaves, multipliers, otherwise), otherwise }),
      );
    }
  };
}

/** All the rows if they are few enough, or else those at evenly spaced offers, each with the offers that it stands for. */
function evenSample(all: Vector, size: number): { rows: number[]; counts: Vector } {
  if (all.length <= size) return { rows: [...all.keys()], counts: all };
  const step = sum(all) / size;
  let passed = step / 2;
  const counts = all.map((count) => {
    const marks = Math.floor(passed / step);
    passed += count;
    return step * (Math.floor(passed / step) - marks);
  });
  const rows = [...counts.keys()].filter((row) => counts[row] > 0);
  return { rows, counts: pick(counts, rows) };
}
