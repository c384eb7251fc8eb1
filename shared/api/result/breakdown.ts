import * as z from "zod";
import { uplift } from "./uplift.js";

export const bounds = { estimate: z.number(), lowerBound: z.number(), upperBound: z.number() };

export const part = z.object({
  value: z.string().describe("The product, the market, or the feature's value or range."),
  share: z.number().describe("Of today's revenue."),
  elasticity: z.number().describe("Of its own sales, when only its own prices move."),
  elasticityLowerBound: z.number(),
  elasticityUpperBound: z.number(),
  borrowed: z.number().describe("The share of that elasticity which was taken from the others, from 0 to 1."),
  diverted: z.number().optional().describe("For a product: the share of its lost sales that goes to the others."),
  uplift: uplift.describe("Its part of the whole uplift. The parts' bounds hold one at a time."),
});

const measured = z.object({ current: z.number().describe("Per row or offer, at today's prices."), uplift });

export const measures = z.object({
  sales: measured.optional().describe("Absent if some offers were free, since the model is of revenue."),
  revenue: measured,
  profit: measured.optional(),
});

export const volume = z.object({
  history: z.number().describe("The rows or offers in the history. An amount times this is a total."),
  days: z.number().optional().describe("The time that they cover, if the year was taken from their dates."),
  yearly: z.number().optional().describe("The same for a year, if you gave it or the dates show it."),
  yearlyFrom: z.enum(["stated", "dates"]).optional(),
});

export type Part = z.infer<typeof part>;
export type Measures = z.infer<typeof measures>;
export type Volume = z.infer<typeof volume>;
