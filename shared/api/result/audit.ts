import { isMoney } from "../../data/columns.js";
import type { Dataset } from "../../data/dataset.js";
import type { ReadPolicy } from "../../data/read-policy.js";
import type { ReadHistory } from "../../data/read.js";
import type { Answer } from "../../inference/answer.js";
import { onTodayOf } from "../../inference/estimand.js";
import type { Inquiry } from "../../inference/fitted-history.js";
import { sum, tabulate, type Vector } from "../../linalg/vector.js";
import type { Settings } from "../options/settings.js";
import type { Audit, Ledger } from "./audit-schema.js";
import { estimateSum, movedFrom, upliftSum } from "./audit-sums.js";
import { unitOf } from "./policy.js";
import type { PolicyResult } from "./schema.js";

/** What lies behind one policy's figures, for one offer of each row of the dataset, in the user's units. */
export interface Workings {
  past: Dataset;
  reference: Vector;
  baseline: Vector;
  upliftWeights?: Vector;
  /** For each row of the target. */
  newReference: Vector;
  /** With other customers: for each row of their input, its row in the target, or −1. */
  targetRowOf?: Int32Array;
}

export function workingsOf(past: Dataset, policy: ReadPolicy, inquiry: Inquiry, uplift?: Answer): Workings {
  const { joint, target } = inquiry;
  const [level, change] = [inquiry.estimand("level"), inquiry.estimand("uplift")];
  const [before, after] = [joint.history.reference, joint.target.reference];
  // An estimand's entry is a row's part in a mean over all the offers.
  const [toOffer, toNewOffer] = [past, target].map(({ counts }) => unitOf(past) * sum(counts));
  // A row whose price stays drops out of the uplift, so its baseline is its new reference.
  const unchanged = (i: number): number =>
    target.sameCustomers ? (level.onTarget[i] - change.onTarget[i]) * after[i] : 0;
  const perRevenue = isMoney(past.measure) ? 1 : 1 / past.unit;
  const rows = past.price.length;
  const [onToday, today] = [onTodayOf(past, change), past.today ? after.subarray(-rows) : before];
  return {
    past,
    reference: tabulate(rows, (i) => past.unit * past.demandUnit * before[i]),
    baseline: tabulate(rows, (i) => (toOffer * (unchanged(i) - onToday[i] * today[i])) / past.counts[i]),
    upliftWeights: uplift && tabulate(rows, (i) => (perRevenue * uplift.weights[i]) / past.counts[i]),
    newReference: tabulate(target.price.length, (i) => (toNewOffer * level.onTarget[i] * after[i]) / target.counts[i]),
    targetRowOf: policy.rowOf,
  };
}

/** `policy` holds the figures as they are reported. */
export function auditOf(policy: PolicyResult, workings: Workings, history: ReadHistory, settings: Settings): Audit {
  const whole = ledgerOf(workings, offersIn(history), history);
  const { uplift } = policy;
  return {
    ...whole,
    moved: {
      estimate: movedFrom(estimateSum(whole, policy.weights, settings.estimator), policy.estimate),
      ...(uplift && { uplift: movedFrom(upliftSum(whole), uplift.estimate) }),
    },
  };
}

/** For each row of the input: its row in a dataset or −1, how many of its offers are there, and what they sold. */
interface InputOffers {
  rowOf: Int32Array;
  offers: Vector;
  sold: Vector;
}

function offersIn({ rowOf, input }: ReadHistory): InputOffers {
  const ifUsed = (read: (position: number) => number): Vector =>
    tabulate(rowOf.length, (position) => (rowOf[position] < 0 ? 0 : read(position)));
  return { rowOf, offers: ifUsed((at) => input.offers?.[at] ?? 1), sold: ifUsed((at) => Number(input.demand[at])) };
}

function ledgerOf(workings: Workings, { rowOf, offers, sold }: InputOffers, { input }: ReadHistory): Ledger {
  // Adding 0 turns −0 into 0, which JSON would do too.
  const listed = (read: (row: number, position: number) => number): number[] =>
    Array.from(rowOf, (row, position) => (offers[position] > 0 ? read(row, position) + 0 : 0));
  const inAll = (perOffer: Vector): number[] => listed((row, position) => perOffer[row] * offers[position]);
  const { targetRowOf, newReference, upliftWeights } = workings;
  return {
    offers: Array.from(offers),
    revenue: listed((_, position) => input.price[position]! * sold[position]),
    reference: inAll(workings.reference),
    newReference: targetRowOf
      ? Array.from(targetRowOf, (row) => (row < 0 ? 0 : newReference[row] + 0))
      : inAll(newReference),
    baseline: upliftWeights ? inAll(workings.baseline) : [],
    upliftWeights: upliftWeights ? listed((row) => upliftWeights[row]) : [],
    ...(targetRowOf && { newOffers: Array.from(targetRowOf, (row) => Number(row >= 0)) }),
  };
}
