import * as z from "zod";

const allowance = z.object({
  name: z.string().describe("What is allowed for, such as noise or confounding."),
  amount: z.number(),
});

export const certified = {
  estimate: z.number(),
  lowerBound: z.number(),
  upperBound: z.number().describe("One-sided, at the same confidence as the lower bound."),
  allowances: z.array(allowance).optional().describe("The largest first. They add up to estimate − lowerBound."),
  gap: z.number().describe("The largest relative duality gap of the solves behind these numbers."),
  converged: z.boolean().describe("False when the gap exceeds the tolerance. The bounds hold either way."),
};

export const uplift = z.object({
  ...certified,
  relativeEstimate: z.number().nullable().describe("As a share of current.estimate; null unless that is positive."),
  relativeLowerBound: z.number().nullable(),
  relativeUpperBound: z.number().nullable(),
});
