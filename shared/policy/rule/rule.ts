import * as z from "zod";
import type { FeatureValue } from "../../data/columns.js";
import { LIMITS } from "../../limits.js";

const condition = z
  .strictObject({
    column: z.string(),
    over: z.number().optional(),
    upTo: z.number().optional().describe("This value included."),
    is: z.boolean().optional().describe("For a column of yes and no, or of 1 and 0."),
    in: z.array(z.string()).optional(),
    orMissing: z.boolean().optional().describe("Whether a blank meets the condition. By default it does not."),
  })
  .refine(
    (given) => [given.over ?? given.upTo, given.is, given.in].filter((test) => test !== undefined).length === 1,
    'give "in", or "is", or one or both of "over" and "upTo"',
  );

const multiplier = z.number().positive();

const bound = z.union([z.string().min(1), z.number().nonnegative()]).optional();

const limits = z
  .strictObject({
    lowest: multiplier,
    highest: multiplier,
    aboveCost: z.boolean().optional().describe("No price is below its cost, as far as `highest` allows."),
    minMargin: z.number().min(0).lt(1).optional(),
    roundTo: z.number().positive().optional(),
    ending: z.number().min(0).optional(),
    floor: bound.describe("The column of least prices, or one amount. It outranks `lowest` and `highest`."),
    ceiling: bound.describe("The same for the highest prices."),
  })
  .describe("The guardrails that apply to each price after its group's multiplier.");

const list = z
  .strictObject({
    column: z.string().describe("The column that names the product."),
    products: z
      .array(z.strictObject({ product: z.string(), multiplier }))
      .max(LIMITS.ruleProducts)
      .refine(
        (products) => new Set(products.map(({ product }) => product)).size === products.length,
        "a product is listed twice",
      ),
  })
  .describe("A multiplier on each product's current price. It comes before the groups.");

const forecast = z
  .strictObject({
    measure: z.enum(["revenue", "profit", "conversion", "volume"]),
    relativeEstimate: z.number(),
    relativeLowerBound: z.number(),
    relativeUpperBound: z.number(),
  })
  .describe("What the search expected of the rule, as shares of today's figure.");

export const ruleSchema = z
  .strictObject({
    formatVersion: z.literal([1, 2], "this Counterprice reads rules up to version 2, so update it"),
    list: list.optional(),
    groups: z.array(z.strictObject({ when: z.array(condition), multiplier })).max(100),
    otherwise: multiplier.describe("For a customer in no group, such as one with a value that the history lacked."),
    limits,
    columns: z
      .strictObject({ price: z.string().optional(), cost: z.union([z.string(), z.number()]).optional() })
      .optional()
      .describe("What the history called the price and the cost, or its one cost."),
    evidence: z
      .strictObject({ recommended: z.boolean(), summary: z.string(), forecast: forecast.optional() })
      .optional(),
  })
  .describe("A customer belongs to the first group whose conditions all hold.");

export type Rule = z.infer<typeof ruleSchema>;
export type Condition = z.infer<typeof condition>;
export type Limits = z.infer<typeof limits>;

export type PriceList = z.infer<typeof list>;
export type Forecast = z.infer<typeof forecast>;

export const BOUNDS = ["floor", "ceiling"] as const;

export function hasBounds({ floor, ceiling }: Limits): boolean {
  return floor !== undefined || ceiling !== undefined;
}

/** The rule under the earliest version that can hold it, so that as many programs as possible can read it. */
export function versioned(rule: Omit<Rule, "formatVersion">): Rule {
  const version = { formatVersion: rule.list || hasBounds(rule.limits) || rule.evidence?.forecast ? 2 : 1 } as const;
  return Object.assign({ ...version }, rule, version);
}

/** Those of the listed products, then those of the groups, then that of everyone else. A position counts in this order. */
export function multipliersOf({ list, groups, otherwise }: Rule): number[] {
  return [...[...(list?.products ?? []), ...groups].map((part) => part.multiplier), otherwise];
}

/** Every test that the rule makes of a column. A price list tests for its products. */
export function conditionsIn({ list, groups }: Pick<Rule, "list" | "groups">): Condition[] {
  const listed = list ? [{ column: list.column, in: list.products.map(({ product }) => product) }] : [];
  return [...listed, ...groups.flatMap(({ when }) => when)];
}

export function meets(condition: Condition, value: FeatureValue): boolean {
  if (value === null || value === "") return condition.orMissing ?? false;
  if (condition.in) return condition.in.includes(String(value));
  if (typeof value === "string") return false;
  if (condition.is !== undefined) return Number(value) === Number(condition.is);
  return Number(value) > (condition.over ?? -Infinity) && Number(value) <= (condition.upTo ?? Infinity);
}

export function columnsOf(rule: Pick<Rule, "list" | "groups">): string[] {
  return [...new Set(conditionsIn(rule).map(({ column }) => column))];
}

export function needsCost({ aboveCost, minMargin }: Limits): boolean {
  return aboveCost === true || minMargin !== undefined;
}

/** If the rule guards a margin: the history's column of costs, or its one cost. */
export function costFor({ limits, columns }: Rule): string | number | undefined {
  return needsCost(limits) ? columns?.cost : undefined;
}

/** The columns that a list needs for the rule, besides today's price. */
export function columnsNeeded(rule: Rule): string[] {
  const amounts = [costFor(rule), rule.limits.floor, rule.limits.ceiling];
  return [...new Set([...columnsOf(rule), ...amounts.filter((amount) => typeof amount === "string")])];
}

/** The one multiplier that a rule comes down to, if it has no groups and leaves each price as that gives it. */
export function flatMultiplier({ list, groups, otherwise, limits }: Rule): number | undefined {
  const isPlain = !needsCost(limits) && limits.roundTo === undefined && limits.ending === undefined;
  return !list && groups.length === 0 && isPlain && !hasBounds(limits) ? otherwise : undefined;
}
