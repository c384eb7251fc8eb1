import * as z from "zod";
import { bounds } from "./breakdown.js";
import { uplift } from "./uplift.js";

const arm = z.object({
  name: z.string(),
  price: z.number().optional().describe("If it is one price."),
  multiplier: z.number().optional().describe("If it is one change from the usual price."),
  offers: z.number(),
  draws: z.number().describe("How many of what was drawn it has."),
  conversion: z.number().describe("As observed: the share that sold, or the mean quantity."),
  observed: z.number().describe("The measure's plain mean."),
  ...bounds,
  uplift: uplift.describe("Over today's price, which is the control unless you gave another."),
});

export const testResult = z.object({
  summary: z.string().describe("The verdict, in plain sentences."),
  control: z.string().describe("What gains are measured from."),
  drawnBy: z.enum(["offer", "customer", "row"]),
  stratum: z.string().optional().describe("The column within which the arms were compared."),
  arms: z.array(arm).describe("The lowest price first."),
  curve: z
    .array(z.object({ price: z.number(), sales: z.number(), ...bounds }))
    .describe("The measure from the lowest tried price to the highest. Where arms are multipliers, price is a mean."),
  best: z.string().describe("The arm with the highest estimate, proven or not."),
  ongoing: z
    .object({
      stop: z.boolean().describe("Whether an arm is shown to gain, or all to lose."),
      moreOffers: z.number().nullable().describe("Roughly, to a verdict; null if it is too close to call."),
      moreDays: z.number().optional().describe("At the rate so far, if a feature dates the offers."),
    })
    .optional(),
});

export type TestResult = z.infer<typeof testResult>;
