import * as z from "zod";
import type { Phrase } from "../../phrase.js";
import { optionsSchema } from "../request/schema.js";
import { audit } from "./audit-schema.js";
import { measures, part, volume } from "./breakdown.js";
import { panelResult } from "./panel.js";
import { planResult, searchResult } from "./search.js";
import { testResult } from "./test.js";
import { certified, uplift } from "./uplift.js";

/** The version of a stored result. */
export const RESULT_FORMAT_VERSION = 1;

const warning = z.object({
  code: z.string(),
  message: z.string(),
  values: z.record(z.string(), z.unknown()).optional().describe("The figures and names in the message, for programs."),
  phrase: z
    .custom<Phrase>()
    .meta({ type: "array" })
    .optional()
    .describe("The message with its settings and rows kept apart, for a front end to spell in its own terms."),
  severity: z
    .enum(["note", "caution", "serious"])
    .describe("A serious warning undermines the numbers: show it wherever they are shown."),
  policy: z.string().optional().describe("The policy it concerns, unless it concerns all."),
});

const balance = z
  .object({
    name: z.string().describe("A feature, one category of a feature, or the price."),
    before: z.number(),
    after: z.number(),
  })
  .describe("The history's mean minus the target's, in standard deviations, before and after weighting.");

const diagnostics = z.object({
  effectiveSampleSize: z.number(),
  weightSum: z.number(),
  largestWeight: z.number().describe("The largest weight in absolute value."),
  negativeWeights: z.int().describe("How many weights are negative."),
  negativeWeightShare: z.number().describe("Their share of the total absolute weight."),
  balance: z.array(balance),
  outsidePriceShare: z.number().describe("The share of target rows priced outside the history's range."),
  boundWidth: z
    .object({ total: z.number(), bias: z.number(), noise: z.number(), truncation: z.number() })
    .describe("What the lower bound subtracts. total = bias + noise; truncation is the part of bias due to rank."),
  boundEstimate: z.number().describe("The estimate of boundWeights, from which the width is subtracted."),
  referenceEstimate: z.number().describe("What the reference alone predicts."),
});

const policyResult = z.object({
  name: z.string(),
  summary: z.string().describe("The answer in one plain sentence."),
  price: z.number().optional().describe("If it is one price for everyone."),
  priceChange: z.number().describe("The mean new price over the mean of today's, minus 1."),
  ...certified,
  objective: z.number().describe("The worst case of `weights` under the method (auto: mse)."),
  weights: z
    .array(z.number())
    .describe("One per input row, in input order; 0 for a skipped row. Empty with omitWeights."),
  boundWeights: z.array(z.number()).describe("The weights behind lowerBound."),
  uplift: uplift.optional().describe("What the prices do, with the policy's own costs on both sides."),
  costEffect: uplift.optional().describe("What the policy's own costs do at the logged prices, if they differ."),
  elasticity: z
    .number()
    .optional()
    .describe("The one elasticity that gives the estimated uplift, if prices all move one way."),
  breakEvenSalesChange: z
    .number()
    .optional()
    .describe("The change in sales, among those repriced, at which the uplift is 0: -0.048 is a loss of 4.8%."),
  conditional: z
    .array(
      z.object({
        pricesSetBy: z.string(),
        condition: z.string().describe("What must be true for it."),
        uplift,
        measures: measures.optional(),
      }),
    )
    .optional()
    .describe("The answer if you said so, for each kind of evidence that the rows look like."),
  measures: measures
    .optional()
    .describe(
      "Sales, revenue and profit side by side, for at least the policy that the answer is about. Their bounds hold one at a time.",
    ),
  breakdown: z
    .array(part)
    .optional()
    .describe("By the column that `options.breakdown` names, the largest share first."),
  diagnostics,
  audit: audit.optional(),
});

const priceEffect = z.object({
  source: z.enum(["data", "mixed", "assumption"]).describe("Where the price effect mainly came from."),
  dataShare: z.number().describe("From 0, all assumed, to 1, all learnt from the data."),
  elasticity: z
    .number()
    .describe("That of the best policy which has one, or else the reference's at the logged prices."),
  assumedRange: z.tuple([z.number(), z.number()]),
  rangeStated: z.boolean().describe("Whether the user gave the range."),
  priceExplained: z.number().describe("The share of the variation in price that the features explain."),
  unlearntShare: z.number().optional().describe("The share of the rest that was taken for rule not yet learnt."),
});

const assumptions = z.object({
  bound: z
    .enum(["guaranteed", "empirical"])
    .describe("Guaranteed when the user fixed the reference, kernel and gamma; empirical when any was fitted."),
  summary: z.string().describe("What the answer rests on, in plain words."),
  fitted: z.array(z.enum(["reference", "kernel", "gamma", "lambda"])),
  priceEffect: priceEffect.optional().describe("Present unless the user fixed the reference, kernel and gamma."),
  picture: z
    .object({
      points: z.array(
        z.object({ priceChange: z.number(), estimate: z.number(), lowerBound: z.number(), upperBound: z.number() }),
      ),
    })
    .optional()
    .describe("Observed sales against price, each as a change from what is usual for those customers."),
  kernelParts: z
    .array(z.object({ name: z.string(), amplitude: z.number(), rank: z.int() }))
    .optional()
    .describe("The parts of a fitted kernel. An amplitude is a standard deviation in log odds."),
  rank: z.int().describe("The number of columns in the kernel's factor."),
  truncatedShare: z.number().describe("The share of the Gaussian kernel's trace that the factor leaves out."),
});

const comparison = z.object({
  summary: z.string().describe("The recommendation in one plain sentence."),
  ranking: z.array(z.string()).describe("Policy names, highest lower bound on uplift first."),
  recommended: z.string().nullable().describe("Null when no policy is shown to beat today's prices."),
  confidence: z.number().describe("The confidence that all lower bounds on uplift hold at once."),
  confidencePerPolicy: z.number(),
  gamma: z.number().describe("The gamma behind the ranking."),
  flipGamma: z
    .number()
    .nullable()
    .describe("The gamma at which flipPolicy's lower bound on uplift crosses 0; null if it keeps its sign."),
  flipPolicy: z.string().nullable().describe("The recommended policy, or else the best one that is estimated to gain."),
});

const sensitivity = z.object({
  summary: z.string().describe("In a plain sentence."),
  policy: z.string().describe("The policy that the advice is about: the surest gain, or else the first loss."),
  verdict: z.enum(["gain", "loss"]),
  flipShare: z
    .number()
    .nullable()
    .describe("About the hiddenShare at which that verdict is lost; null if it never is."),
  features: z
    .array(z.object({ name: z.string(), share: z.number() }))
    .describe("For scale: the share that each of the strongest features explains of the price that the others leave."),
});

/** All amounts are per offer, or per row of quantities. */
export const resultSchema = z.object({
  formatVersion: z.literal(RESULT_FORMAT_VERSION),
  rows: z.object({
    used: z.int(),
    offers: z.number().optional().describe("How many offers those rows stand for, if they were counted."),
    customers: z.int().optional().describe("How many customers they belong to, if those were named."),
    skipped: z.array(z.object({ row: z.int(), reason: z.string() })),
    imputed: z.array(z.object({ column: z.string(), count: z.int(), how: z.string() })),
  }),
  current: z.object({ estimate: z.number().describe("The observed mean, or with currentPrice the estimate at that.") }),
  volume: volume.optional(),
  policies: z.array(policyResult),
  comparison: comparison.optional(),
  search: searchResult.optional(),
  plan: planResult.optional(),
  test: testResult.optional().describe("Present when a test was read by its arms."),
  panel: panelResult
    .optional()
    .describe("Present when the answer rests on price changes over time, or on an instrument."),
  sensitivity: sensitivity.optional().describe("Present when a sound verdict rests on the fitted model."),
  assumptions,
  options: optionsSchema
    .required({ method: true, estimator: true, weights: true, confidence: true, gamma: true })
    .required({ tolerance: true, measure: true, uplift: true, compare: true })
    .describe("What was used, fitted values included."),
  warnings: z.array(warning),
});

export type EvaluationResult = z.infer<typeof resultSchema>;
export type PolicyResult = z.infer<typeof policyResult>;
export type Uplift = z.infer<typeof uplift>;
export type Diagnostics = z.infer<typeof diagnostics>;
export type Balance = z.infer<typeof balance>;
export type PriceEffect = z.infer<typeof priceEffect>;
export type Assumptions = z.infer<typeof assumptions>;
export type Comparison = z.infer<typeof comparison>;
export type Sensitivity = z.infer<typeof sensitivity>;
export type Warning = z.infer<typeof warning>;
