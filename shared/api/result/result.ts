import type { Feature } from "../../data/features.js";
import type { ReadHistory } from "../../data/read.js";
import type { Finding } from "../../diagnostics/findings.js";
import { INTERVALS } from "../../inference/intervals/index.js";
import { METHODS } from "../../inference/weights.js";
import { normalQuantile } from "../../linalg/probability.js";
import { extent, sum } from "../../linalg/vector.js";
import { assumptionsInWords } from "../../messages/assumptions.js";
import { wordFinding } from "../../messages/findings.js";
import type { PriceEffect } from "../../model/price-effect.js";
import { worded } from "../../phrase.js";
import type { Analysis, Evaluated } from "../analysis.js";
import { auditOf } from "./audit.js";
import { RESULT_FORMAT_VERSION, type Assumptions, type EvaluationResult, type Warning } from "./schema.js";
import { volumeIn } from "./volume.js";

interface Parts extends Pick<EvaluationResult, "policies" | "comparison" | "sensitivity"> {
  evaluated: Evaluated[];
  /** The confidence that each bound was taken at. */
  confidence: number;
  findings: Finding[];
}

export function resultOf(
  analysis: Analysis,
  { policies, comparison, sensitivity, evaluated, confidence, findings }: Parts,
): EvaluationResult {
  const { history, fitted, settings } = analysis;
  const { model } = fitted.fit;
  return {
    formatVersion: RESULT_FORMAT_VERSION,
    rows: rowsOf(history),
    current: { estimate: history.observed },
    volume: volumeIn(history.past, settings),
    policies: policies.map((policy, index) => {
      const { workings } = evaluated[index];
      return workings ? { ...policy, audit: auditOf(policy, workings, history, settings) } : policy;
    }),
    ...(comparison && { comparison }),
    ...(sensitivity && { sensitivity }),
    assumptions: assumptionsOf(analysis, evaluated),
    options: {
      ...settings,
      interval: fitted.procedure.interval,
      gamma: model.gamma(confidence),
      kernel: model.kernel,
      ...(METHODS[settings.method].usesLambda && {
        lambda: settings.lambda ?? fitted.lambda * (history.past.unit * history.past.demandUnit) ** 2,
      }),
    },
    warnings: findings.map(warningOf),
  };
}

export function warningOf(finding: Finding): Warning {
  const { code, severity, ...rest } = finding;
  return { code, severity, ...worded(wordFinding(finding)), ...rest };
}

export function imputationOf({ name, missing, categories }: Feature): EvaluationResult["rows"]["imputed"][number] {
  const how = categories ? "Treated as a category of its own." : "Set to the column's median, and marked as missing.";
  return { column: name, count: missing, how };
}

export function rowsOf({
  past: { columns, counts, customers },
  used,
  counted,
  skipped,
}: ReadHistory): EvaluationResult["rows"] {
  const imputed = columns.filter(({ missing }) => missing > 0).map(imputationOf);
  return {
    used: used.length,
    ...(counted && { offers: sum(counts) }),
    ...(customers && { customers: extent(customers)[1] + 1 }),
    skipped,
    imputed,
  };
}

function assumptionsOf(
  { fitted: { past, fit, procedure, groupings }, priceEffect: ofReference, settings, evidence }: Analysis,
  evaluated: Evaluated[],
): Assumptions {
  // The elasticity that is reported must be the one behind the estimate that is.
  const [best] = evaluated
    .map(({ figures }) => figures)
    .filter(({ elasticity }) => elasticity !== undefined)
    .sort((a, b) => b.uplift!.lowerBound - a.uplift!.lowerBound);
  const priceEffect = ofReference && { ...ofReference, elasticity: best?.elasticity ?? ofReference.elasticity };
  const { reference } = fit;
  const picture = reference && evidence.picture({ past, reference, errors: normalQuantile(settings.confidence) });
  const guaranteed = fit.fitted.length === 0 && INTERVALS[procedure.interval].finiteSample;
  const lambdaFitted = METHODS[settings.method].usesLambda && settings.lambda === undefined;
  return {
    bound: guaranteed ? "guaranteed" : "empirical",
    summary: assumptionsInWords(fit, priceEffect, { ...settings, guaranteed, grouped: groupings.length > 0 }),
    fitted: lambdaFitted ? [...fit.fitted, "lambda"] : fit.fitted,
    ...(priceEffect && { priceEffect: reportedEffect(priceEffect) }),
    ...(picture && { picture }),
    ...(fit.model.fitted && { kernelParts: fit.model.fitted.parts }),
    rank: Math.max(...evaluated.map(({ rank }) => rank)),
    truncatedShare: Math.max(...evaluated.map(({ truncatedShare }) => truncatedShare)),
  };
}

function reportedEffect({
  source,
  dataShare,
  elasticity,
  range,
  priceExplained,
  unlearntShare,
}: PriceEffect): Assumptions["priceEffect"] {
  const assumedRange: [number, number] = [range.lowest, range.highest];
  return { source, dataShare, elasticity, assumedRange, rangeStated: range.stated, priceExplained, unlearntShare };
}
