import * as z from "zod";
import { ruleSchema } from "../../policy/rule/rule.js";
import { optionsSchema } from "../options/schema.js";
import { planSchema, searchSchema } from "./tasks.js";

export { optionsSchema, type Measure, type Method, type Options } from "../options/schema.js";

const featureValue = z.union([z.number(), z.string(), z.boolean(), z.null()]);
const features = z.array(z.array(featureValue));
const numbersWithGaps = z.array(z.number().nullable());
const unitCost = z.union([z.number(), numbersWithGaps]);
const labels = z.array(z.union([z.string(), z.number(), z.null()]));
const rowNumbers = z
  .array(z.int())
  .describe("Each row's number in the source file or sheet, for messages. By default rows count from 1.");

export const historySchema = z.strictObject({
  features: features.optional().describe("One list per row. Null is a missing value, which is imputed and reported."),
  featureNames: z.array(z.string()).optional(),
  dateFeatures: z
    .array(z.union([z.string(), z.int().min(0)]))
    .optional()
    .describe(
      "The features that are dates, by name or by position from 0. They hold Excel's days, or Unix seconds or milliseconds. By default a date is known by its name and its size together.",
    ),
  price: numbersWithGaps.describe("The price offered. A row with null is skipped and reported."),
  demand: z
    .array(z.union([z.number(), z.boolean(), z.null()]))
    .describe(
      "1 or true for a sale, 0 or false for none; or see offers and outcome. A row with null is skipped and reported.",
    ),
  referenceRevenue: numbersWithGaps.optional().describe("Your own expected revenue. Every policy must give it too."),
  unitCost: unitCost.optional().describe("The cost of one sale, per row or for all. The profit measure needs it."),
  offers: numbersWithGaps
    .optional()
    .describe("How many offers each row stands for. Demand is then how many of them sold."),
  customerId: labels.optional().describe("Rows that share a value are not independent. Null is a customer seen once."),
  usualPrice: numbersWithGaps
    .optional()
    .describe('The price before a random test moved it. It implies pricesSetBy "test".'),
  currentPrice: z
    .union([z.number(), numbersWithGaps, z.literal("latest")])
    .optional()
    .describe(
      "Today's price, for all or for each row, or each series' latest. Changes apply to it, and gains are measured from it.",
    ),
  floor: unitCost.optional().describe("The least that a rule may charge, for all or for each row. Null is no limit."),
  ceiling: unitCost.optional().describe("The most that a rule may charge, in the same way."),
  futureValue: unitCost
    .optional()
    .describe("What a sale is worth later, for all or for each row. It is added to the sale's margin."),
  arm: labels.optional().describe("Each row's arm of a test, where an arm is not simply one price."),
  stratum: labels.optional().describe("The block, such as a store or an area, within which each arm was drawn."),
  product: labels.optional().describe("What was sold. A series is a product in a market."),
  market: labels.optional().describe("The store, region or channel."),
  period: labels.optional().describe("When it was sold: a number, such as a year or a week, or a date as ISO text."),
  periodIsDate: z.boolean().optional().describe("Whether the periods that are numbers are Excel's days."),
  instrument: features.optional().describe("One list per row: what moved its price, but not the wish to buy."),
  instrumentNames: z.array(z.string()).optional(),
  rowNumbers: rowNumbers.optional(),
  columnNames: z
    .strictObject({
      price: z.string(),
      demand: z.string(),
      unitCost: z.string(),
      usualPrice: z.string(),
      currentPrice: z.string(),
      floor: z.string(),
      ceiling: z.string(),
      futureValue: z.string(),
      arm: z.string(),
      stratum: z.string(),
      product: z.string(),
      market: z.string(),
      period: z.string(),
      offers: z.string(),
      customerId: z.string(),
    })
    .partial()
    .optional()
    .describe("What the source calls these columns, for messages."),
});

export const policySchema = z
  .strictObject({
    name: z.string().optional(),
    multiplier: z.number().positive().optional().describe("Multiplies each of today's prices: 1.05 is a rise of 5%."),
    amount: z.number().optional().describe("Is added to each of today's prices."),
    price: z
      .union([z.number().min(0), numbersWithGaps])
      .optional()
      .describe("One price for everyone, or one per history row, or per row of this policy's features."),
    rule: ruleSchema.optional().describe("A rule that a search found, applied to each of today's prices."),
    features: features.optional().describe("Customers other than the history's. Needs `price`."),
    referenceRevenue: numbersWithGaps.optional(),
    unitCost: unitCost.optional().describe("By default the history's."),
    rowNumbers: rowNumbers.optional(),
  })
  .describe("Give exactly one of multiplier, amount, price and rule.");

const sweep = z
  .strictObject({ from: z.number().positive(), to: z.number().positive(), step: z.number().positive() })
  .describe("Adds one policy for each multiplier between `from` and `to`, lowest first.");

/** The one definition of a request. Its types, its validation and the OpenAPI document all derive from it. */
export const requestSchema = z.strictObject({
  history: historySchema,
  policies: z
    .array(policySchema)
    .optional()
    .describe("At least one, unless there is a sweep or a search, or the arms of a test are compared."),
  sweep: sweep.optional(),
  search: searchSchema.optional(),
  plan: planSchema.optional(),
  options: optionsSchema.optional(),
});

export type EvaluationRequest = z.infer<typeof requestSchema>;
export type History = z.infer<typeof historySchema>;
export type Policy = z.infer<typeof policySchema>;
export type Sweep = z.infer<typeof sweep>;
export type FeatureValue = z.infer<typeof featureValue>;
