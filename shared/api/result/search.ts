import * as z from "zod";
import { ruleSchema } from "../../policy/rule/rule.js";
import { uplift } from "./uplift.js";

const prices = z.array(z.number().nullable());

const group = z.object({
  name: z.string(),
  offers: z.number(),
  share: z.number().describe("Of all the offers."),
  multiplier: z.number(),
  priceChange: z.number().describe("After rounding and margins."),
  salesChange: z.number().nullable().describe("As a share of the group's own sales."),
  change: z.number().nullable().describe("In the measure, as a share of the group's own."),
  uplift: uplift.describe("What the group adds to the whole uplift. Its bounds hold one at a time."),
});

const listed = z.object({
  product: z.string(),
  currentPrice: z.number().describe("Its price today, or the mean of its offers' prices."),
  price: z.number(),
  multiplier: z.number(),
});

const outcome = z.object({
  salesChange: z.number().describe("As a share of today's sales."),
  change: z.number().describe("In the measure, per row or offer."),
});

export const searchResult = z.object({
  summary: z.string().describe("The recommendation and the rule, in plain sentences."),
  recommended: z.boolean().describe("Whether the lower bound is above 0 and no serious warning applies."),
  rule: ruleSchema.describe("The most promising rule, even if it is not recommended."),
  price: prices.describe("The rule's price for each input row; null where there is no logged price."),
  currentPrice: prices.optional().describe("The prices that the rule changed, if they are not the logged ones."),
  uplift: uplift.describe("The bounds allow for the search."),
  salesChange: z.number().describe("Estimated, as a share of today's sales."),
  salesLowerBound: z.number().optional().describe("The least that salesChange may be, at the stated confidence."),
  groups: z.array(group),
  list: z.array(listed).optional().describe("With a product: each one's price, in the order of `groups`."),
  frontier: z
    .array(outcome)
    .optional()
    .describe("The most that can be earned at each level of sales, lowest sales first. Estimates."),
  flat: z.object({ multiplier: z.number(), uplift }).describe("The best change that is the same for all."),
  personalisingAdds: z.number().describe("The rule's estimated uplift less the flat change's."),
  boundOn: z
    .enum(["all", "half"])
    .describe("Always all. In results of version 0.1, a rule with groups was bounded on half."),
});

const outlook = {
  elasticity: z.number(),
  verdict: z.enum(["gain", "loss"]).describe("What the test would show."),
  uplift: z.number().describe("What the policy would really change, per offer."),
};

export const planResult = z.object({
  summary: z.string(),
  ...outlook,
  offers: z.int().describe("Enough to reach the verdict from the test's rows alone."),
  customers: z.int().optional().describe("If customers have several offers each: how many of them to draw, whole."),
  correlation: z.number().optional().describe("Then also: how alike one customer's offers sell."),
  independentOffers: z
    .number()
    .optional()
    .describe("Then also: what the test is worth in offers that are independent."),
  rate: z
    .object({ column: z.string(), offersPerDay: z.number() })
    .optional()
    .describe("How fast the history's offers came, if a feature dates them."),
  days: z
    .int()
    .optional()
    .describe("How long the test takes at that rate. Absent if waiting brings too few customers."),
  power: z
    .number()
    .describe("The chance of the verdict. It is less than was asked only if no test of a sane size has more."),
  arms: z.array(z.object({ name: z.string(), multiplier: z.number().describe("On average."), share: z.number() })),
  cost: z.number().describe("The profit, or else the revenue, that running it gives up in all. Negative if it earns."),
  byElasticity: z.array(
    z.object({
      ...outlook,
      offers: z.int().nullable().describe("Roughly, for the wanted power; null if out of reach."),
      power: z.number().describe("Of the test as planned."),
      cost: z.number().describe("Of the test as planned."),
    }),
  ),
  assignment: z
    .object({
      seed: z.int(),
      arm: z.array(z.string().nullable()),
      usualPrice: prices,
      price: prices,
      policyPrice: prices
        .optional()
        .describe(
          "The policy's price for each customer, in either arm. A multiplier has it only with a beyondShare of 0.",
        ),
    })
    .describe(
      "One entry for each customer, with no arm for those whom the test does not need. To read the test, compare with its usualPrice and arm, and no policy.",
    ),
});

export type SearchResult = z.infer<typeof searchResult>;
export type GroupResult = z.infer<typeof group>;
export type PlanResult = z.infer<typeof planResult>;
