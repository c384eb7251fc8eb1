import type { Comparison, EvaluationResult, PriceEffect, Sensitivity } from "../api/result/schema.js";
import { figure, formatNumber, RATIO, SHARE } from "./figures.js";
import { hasEstimate } from "./measure.js";
import type { Cell, ReportTable } from "./model.js";
import { pricesOtherCustomers } from "./policies.js";

const BOUND_MEANINGS = {
  guaranteed: "You fixed the reference, the kernel and Γ. If they are right, the bounds are proven to hold.",
  empirical: "The model was fitted to these rows, so the confidence rests on simulation studies, not on a proof.",
};

const PRICE_EFFECT_SOURCES: Record<PriceEffect["source"], string> = {
  data: "The data",
  mixed: "Data and assumed range",
  assumption: "The assumed range",
};

export function assumptionTable(result: EvaluationResult): ReportTable {
  const { assumptions, sensitivity } = result;
  return {
    id: "assumptions",
    title: "What the answer rests on",
    note: result.test
      ? `Chance alone must have given each ${result.test.drawnBy} its arm.`
      : `${independence(result)}, and every feature that drove the past prices must be included.`,
    header: ["Assumption", "Value", "Meaning"],
    rows: [
      ["Bound", assumptions.bound === "guaranteed" ? "Guaranteed" : "Empirical", BOUND_MEANINGS[assumptions.bound]],
      ...(assumptions.priceEffect ? priceEffectRows(assumptions.priceEffect, hasEstimate(result)) : []),
      ...(sensitivity ? sensitivityRows(sensitivity) : []),
    ],
  };
}

function independence({ rows, options }: EvaluationResult): string {
  if (rows.customers !== undefined) return "Customers must be independent of each other";
  if (options.outcome === "quantity") return "Rows must be independent, apart from neighbours in time";
  return `${rows.offers === undefined ? "Rows" : "Offers"} must be independent`;
}

function priceEffectRows(effect: PriceEffect, estimated: boolean): Cell[][] {
  return [
    [
      "Price effect from",
      PRICE_EFFECT_SOURCES[effect.source],
      `${formatNumber(effect.dataShare, { ...SHARE, decimals: 0 })} of it was learnt from the data.`,
    ],
    [
      "Price elasticity",
      estimated ? figure(effect.elasticity, RATIO) : "Unknown",
      "The percent change in sales when prices rise by 1%.",
    ],
    [
      "Plausible elasticity",
      effect.assumedRange.map((end) => formatNumber(end, RATIO)).join(" to "),
      effect.rangeStated ? "As you stated." : "The default. State your own range if you know the market better.",
    ],
    [
      "Price set by features",
      figure(effect.priceExplained, SHARE),
      "Near 100%, similar customers always got the same price, which hides its effect.",
    ],
    ...(effect.unlearntShare
      ? [
          [
            "Rule not yet learnt",
            figure(effect.unlearntShare, SHARE),
            "The part of the remaining price differences that was not taken for chance.",
          ],
        ]
      : []),
  ];
}

function sensitivityRows({ policy, verdict, flipShare, features }: Sensitivity): Cell[][] {
  return [
    [
      "Hidden share that flips it",
      flipShare === null ? "None" : figure(flipShare, SHARE),
      `How much of the unexplained price a missing feature must explain to undo the ${verdict} from "${policy}".`,
    ],
    ...features.map(({ name, share }): Cell[] => [
      `For scale: ${name}`,
      figure(share, SHARE),
      "What it explains of the price that the other features leave.",
    ]),
  ];
}

function flipMeaning({ gamma, flipGamma, flipPolicy, recommended }: Comparison): string {
  if (flipPolicy === null) return "No policy is estimated to gain, so there is nothing to flip.";
  if (flipGamma === null) return `No Γ that was tried changes the verdict on "${flipPolicy}".`;
  if (flipGamma <= gamma) return `"${flipPolicy}" would be shown to gain only with a Γ below this.`;
  return flipPolicy === recommended
    ? `"${flipPolicy}" stays ahead of today's prices up to this Γ.`
    : `The lower bound of "${flipPolicy}" is above 0 up to this Γ, but a warning keeps it from being recommended.`;
}

export function gammaTable(result: EvaluationResult): ReportTable {
  return {
    id: "gamma",
    title: "Room for the model to be wrong",
    header: ["Figure", "Value", "Meaning"],
    rows: result.comparison && !result.test ? flipRows(result.comparison, result) : [],
  };
}

function flipRows(comparison: Comparison, result: EvaluationResult): Cell[][] {
  const { gamma, flipGamma, flipPolicy } = comparison;
  const flip =
    flipPolicy !== null && pricesOtherCustomers(flipPolicy, result)
      ? ["None", `"${flipPolicy}" prices other customers, so no Γ gets it recommended.`]
      : [flipGamma === null ? "None" : figure(flipGamma, RATIO), flipMeaning(comparison)];
  return [
    ["Γ used", figure(gamma, RATIO), "How far the truth may lie from the model. A larger Γ is more cautious."],
    ["Γ that flips the advice", ...flip],
  ];
}
