import * as z from "zod";
import { GUARDRAILS, PLAN_SETTINGS } from "../options/search.js";
import { shapeOf } from "../options/values.js";

const { trueElasticity, ...planFields } = shapeOf(PLAN_SETTINGS);
const amounts = z.array(z.number().nonnegative().nullable());

export const searchSchema = z
  .strictObject(shapeOf(GUARDRAILS))
  .describe("Finds a rule within these guardrails, in place of policies.");

export const planSettingsSchema = z.strictObject({ elasticity: trueElasticity, ...planFields });

export const customersSchema = z.strictObject({
  price: amounts.describe("What each would pay today."),
  features: z.array(z.array(z.union([z.number(), z.string(), z.boolean(), z.null()]))).optional(),
  featureNames: z.array(z.string()).optional(),
  unitCost: z.union([z.number().nonnegative(), amounts]).optional(),
  product: z
    .array(z.union([z.string(), z.number(), z.null()]))
    .optional()
    .describe("For a price list, if the product is not among the features."),
  floor: z.union([z.number().nonnegative(), amounts]).optional().describe("The least price. Null is none."),
  ceiling: z.union([z.number().positive(), amounts]).optional().describe("The highest price. Null is none."),
  customerId: z.array(z.union([z.string(), z.number(), z.null()])).optional(),
  rowNumbers: z.array(z.int()).optional(),
});

export const planSchema = planSettingsSchema
  .extend({
    customers: customersSchema.optional().describe("Whom to assign to the arms. By default the history's rows."),
  })
  .describe("Plans a price test of the one policy.");

export type CustomerList = z.infer<typeof customersSchema>;
