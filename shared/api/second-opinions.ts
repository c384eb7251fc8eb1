import { withoutFeatures, type Dataset, type Target, type Learnt } from "../data/dataset.js";
import { pickOffers } from "../data/offers.js";
import { withOnlyRows } from "../data/read.js";
import type { Finding, WhatIf } from "../diagnostics/findings.js";
import { dominantRows } from "../diagnostics/outliers.js";
import type { PartialFit } from "../diagnostics/partial-fit.js";
import {
  fixingPrice,
  foretellingSale,
  foretellingWithPrice,
  namedAfterPrice,
  possiblyFromPrice,
  VERY_TELLING,
  type Suspects,
} from "../diagnostics/suspects.js";
import { extent, indicesWhere, pick, scaled, sum, type Vector } from "../linalg/vector.js";
import type { PriceEffect } from "../model/price-effect.js";
import { logPrices } from "../model/price-setting.js";
import { verdictOf } from "../policy/verdict.js";
import { Analysis, type Evaluated } from "./analysis.js";
import type { Uplift } from "./result/schema.js";

/** A gain in the data's share of the price effect that is worth naming a column for. */
const REVEALING = 0.25;

export function whatIfOf(policy: string, uplift: Uplift): WhatIf {
  const { estimate, relativeEstimate } = uplift;
  return { policy, estimate, relativeEstimate, verdict: verdictOf(uplift) };
}

/** Asks what one policy's answer would be without the features that may not belong, and names those that decide it. */
export async function checkSuspects(
  analysis: Analysis,
  probe: Evaluated,
  offers: Dataset,
  fitOf: (values: Vector) => PartialFit,
): Promise<Finding[]> {
  const { history, fitted, priceEffect } = analysis;
  const { past } = history;
  const { setting } = fitted.fit.reference!;
  const { target, confidence } = probe;

  const ask = async ({ features, ...evidence }: Suspects): Promise<Opinion> => {
    const reduced = withoutFeatures(past, features);
    const other = await analysis.variant({ past: reduced });
    const same: Target = { ...target, features: reduced.features };
    const without = await other.upliftOf(same, confidence);
    const own = probe.figures.uplift ?? (await analysis.upliftOf(target, confidence));
    const reach = without.estimate < own.estimate ? own.estimate - own.lowerBound : own.upperBound - own.estimate;
    return {
      values: {
        columns: features.map((j) => past.columns[j].name),
        ...evidence,
        without: whatIfOf(target.name, without),
      },
      moved: Math.abs(without.estimate - own.estimate) / reach,
      reveals:
        other.priceEffect!.source === "data" || other.priceEffect!.dataShare > priceEffect!.dataShare + REVEALING,
    };
  };

  const findings: Finding[] = [];
  const foretelling = foretellingSale(offers, setting, fitOf) ?? foretellingWithPrice(offers);
  if (foretelling) {
    const { values, moved } = await ask(foretelling);
    // A leak also narrows the bounds, so a blatant one does harm even when it moves the estimate less.
    const decides = moved > (foretelling.share >= VERY_TELLING ? 0.5 : 1);
    if (decides || foretelling.share >= VERY_TELLING) {
      findings.push({ code: "columns-foretell-sale", severity: decides ? "serious" : "caution", values });
    }
  }
  const byPrice = fitOf(logPrices(offers.price, setting.knee));
  const hidden = priceEffect!.source !== "data";
  const named = namedAfterPrice(offers, setting, byPrice);
  const fixing = hidden ? (fixingPrice(offers, setting, byPrice) ?? named ?? possiblyFromPrice(offers)) : named;
  if (fixing) {
    const { values, moved, reveals } = await ask(fixing);
    // A true driver of the price moves the answer just as much, so only a name makes this serious. And where the price
    // effect is assumed, that is the serious finding, which this one explains.
    const severity = named && moved > 1 && priceEffect!.source !== "assumption" ? "serious" : "caution";
    if (reveals && (hidden || moved > 1)) findings.push({ code: "columns-follow-price", severity, values });
  }
  return findings;
}

/**
 * Names the few rows whose quantities decide one policy's answer, and gives the answer without them. Their noise drowns
 * the effect of price, so the prices are then judged by the `priceEffect` of the other rows.
 */
export async function checkDominantRows(
  analysis: Analysis,
  { target, confidence, figures }: Evaluated,
): Promise<{ findings: Finding[]; priceEffect?: PriceEffect }> {
  const { history, settings, runner } = analysis;
  const { demand, demandUnit, rowNumbers } = history.past;
  const rows = dominantRows(history.past);
  if (rows.length === 0) return { findings: [] };

  const kept = indicesWhere(demand.length, (row) => !rows.includes(row));
  const other = await Analysis.of(withOnlyRows(history, kept), settings, runner);
  const learnt = target.learnt && learntIn(target.learnt, kept, demandUnit / other.history.past.demandUnit);
  const rest = { ...target, ...pickOffers(target, kept), learnt, rowNumbers: other.history.past.rowNumbers };
  const without = await other.upliftOf(rest, confidence);
  const own = figures.uplift ?? (await analysis.upliftOf(target, confidence));
  const decides = verdictOf(own) !== verdictOf(without) || other.priceEffect!.source !== analysis.priceEffect!.source;
  const isMoved = own.estimate < without.lowerBound || own.estimate > without.upperBound;
  if (!decides && !isMoved) return { findings: [] };
  const values = {
    rows: rows.map((row) => rowNumbers[row]),
    quantity: demand[rows[0]] * demandUnit,
    next: extent(pick(demand, kept))[1] * demandUnit,
    share: sum(pick(demand, rows)) / sum(demand),
    without: whatIfOf(target.name, without),
  };
  return {
    findings: [{ code: "rows-dominate", severity: decides ? "serious" : "caution", values }],
    priceEffect: decides ? other.priceEffect : undefined,
  };
}

/** For some of the rows, whose quantities are in a unit of their own. */
function learntIn({ before, after, folds }: Learnt, rows: number[], perUnit: number): Learnt {
  const sales = (values: Vector): Vector => scaled(pick(values, rows), perUnit);
  return {
    before: sales(before),
    after: sales(after),
    folds: folds.map(({ price, held }) => ({
      price: pick(price, rows),
      held: { offers: pick(held.offers, rows), sold: sales(held.sold) },
    })),
  };
}

interface Opinion {
  values: Finding<"columns-foretell-sale">["values"];
  /** How far the estimate moves, as a share of the way to the bound on that side. */
  moved: number;
  /** Whether the data then show the effect of price, or much more of it. */
  reveals: boolean;
}
