import * as z from "zod";
import type { FeatureValue } from "../../data/columns.js";

export const RULE_FORMAT_VERSION = 1;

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

const limits = z
  .strictObject({
    lowest: multiplier,
    highest: multiplier,
    aboveCost: z.boolean().optional().describe("No price is below its cost, as far as `highest` allows."),
    minMargin: z.number().min(0).lt(1).optional(),
    roundTo: z.number().positive().optional(),
    ending: z.number().min(0).optional(),
  })
  .describe("The guardrails that apply to each price after its group's multiplier.");

export const ruleSchema = z
  .strictObject({
    formatVersion: z.literal(RULE_FORMAT_VERSION, "this Counterprice reads rules of version 1, so update it"),
    groups: z.array(z.strictObject({ when: z.array(condition), multiplier })).max(100),
    otherwise: multiplier.describe("For a customer in no group, such as one with a value that the history lacked."),
    limits,
    columns: z
      .strictObject({ price: z.string().optional(), cost: z.union([z.string(), z.number()]).optional() })
      .optional()
      .describe("What the history called the price and the cost, or its one cost."),
    evidence: z.strictObject({ recommended: z.boolean(), summary: z.string() }).optional(),
  })
  .describe("A customer belongs to the first group whose conditions all hold.");

export type Rule = z.infer<typeof ruleSchema>;
export type Condition = z.infer<typeof condition>;
export type Limits = z.infer<typeof limits>;

export function meets(condition: Condition, value: FeatureValue): boolean {
  if (value === null || value === "") return condition.orMissing ?? false;
  if (condition.in) return condition.in.includes(String(value));
  if (typeof value === "string") return false;
  if (condition.is !== undefined) return Number(value) === Number(condition.is);
  return Number(value) > (condition.over ?? -Infinity) && Number(value) <= (condition.upTo ?? Infinity);
}

export function columnsOf({ groups }: Pick<Rule, "groups">): string[] {
  return [...new Set(groups.flatMap(({ when }) => when.map(({ column }) => column)))];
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
  const cost = costFor(rule);
  return [...new Set([...columnsOf(rule), ...(typeof cost === "string" ? [cost] : [])])];
}

/** The one multiplier that a rule comes down to, if it has no groups and leaves each price as that gives it. */
export function flatMultiplier({ groups, otherwise, limits }: Rule): number | undefined {
  const isPlain = !needsCost(limits) && limits.roundTo === undefined && limits.ending === undefined;
  return groups.length === 0 && isPlain ? otherwise : undefined;
}
