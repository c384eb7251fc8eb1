import { listEntries, type Entry, type Stated } from "./entry.js";

export interface TaskEntry extends Entry {
  /** Its field in the request, where an option already has that name. */
  field?: string;
}

/** The guardrails of a search. A request holds them under `search`, and every shell derives its own from this table. */
export const GUARDRAILS = {
  lowest: {
    value: { kind: "multiplier" },
    description: "The lowest multiplier of any price. By default 0.9, or less of a cut if the history tried little.",
    flag: "search",
    formula: true,
    control: { place: "search", label: "Lowest change", unset: "-10", half: true },
  },
  highest: {
    value: { kind: "multiplier" },
    description: "The highest multiplier of any price. By default 1.1, or less of a rise if the history tried little.",
    flag: "search",
    formula: true,
    control: { place: "search", label: "Highest change", unset: "10", half: true },
  },
  maxGroups: {
    value: { kind: "number", whole: true, min: 1, max: 12 },
    description: "The most groups that the rule may have. 1 is a flat change.",
    default: 6,
    flag: "search",
    formula: true,
    control: { place: "guardrails", label: "Most groups", half: true },
  },
  minGroupShare: {
    value: { kind: "share", min: 0, max: 1, example: 0.1 },
    description: "The least share of the offers that a group may hold.",
    default: 0.05,
    flag: "search",
    formula: true,
    control: { place: "guardrails", label: "Smallest group", half: true },
  },
  by: {
    value: { kind: "texts" },
    description: "The features that groups may be made from. By default all but dates and protected characteristics.",
    flag: "search",
    formula: true,
    control: { place: "guardrails", label: "Group by", hint: "Details, with commas between.", unset: "Any detail" },
  },
  allowProtected: {
    value: { kind: "boolean" },
    description: "Let groups be made from features that look like sex, age, ethnicity, religion and the like.",
    default: false,
    flag: "search",
    formula: true,
    control: {
      place: "guardrails",
      label: "Allow protected characteristics",
      hint: "Pricing by sex, age, ethnicity and the like is often against the law.",
    },
  },
  minMargin: {
    value: { kind: "share", min: 0, below: 1, example: 0.2 },
    description: "The least margin, as a share of the price. It needs a cost. By default no price is below its cost.",
    flag: "search",
    formula: true,
    control: { place: "guardrails", label: "Least margin", unset: "Not below cost", half: true },
  },
  maxSalesFall: {
    value: { kind: "share", min: 0, max: 1, example: 0.03 },
    description: "The largest fall in all sales to accept, as a share of today's. It holds with the stated confidence.",
    flag: "search",
    formula: true,
    control: { place: "guardrails", label: "Most fall in sales", unset: "Any", half: true },
  },
  roundTo: {
    value: { kind: "number", above: 0 },
    description: "Round each price to a multiple of this, such as 0.05 or 5.",
    flag: "search",
    formula: true,
    control: { place: "guardrails", label: "Round to", unset: "Such as 0.05", half: true },
  },
  ending: {
    value: { kind: "number", min: 0 },
    description: "End each price in this, such as 0.99 or 9.",
    flag: "search",
    formula: true,
    control: { place: "guardrails", label: "Price ending", unset: "Such as 0.99", half: true },
  },
} as const satisfies Record<string, TaskEntry>;

/** The settings of a price test. A request holds them under `plan`. */
export const PLAN_SETTINGS = {
  trueElasticity: {
    field: "elasticity",
    value: { kind: "number", min: -100, max: 0 },
    description: "The elasticity to plan for, such as -0.5. By default what the history suggests.",
    flag: "plan",
    formula: true,
    control: {
      place: "plan",
      label: "Elasticity to plan for",
      hint: "At -2, a 1% rise loses 2% of sales.",
      unset: "From the data",
      half: true,
    },
  },
  power: {
    value: { kind: "share", min: 0.5, max: 0.99, example: 0.9 },
    description: "The wanted chance that the test reaches its verdict.",
    default: 0.8,
    flag: "plan",
    formula: true,
    control: { place: "plan", label: "Chance of a clear answer", half: true },
  },
  beyondShare: {
    value: { kind: "share", min: 0, max: 0.3, example: 0.05 },
    description:
      "In a test of a multiplier, the share of offers that get the change twice, as a third arm. By default none.",
    flag: "plan",
    formula: true,
    control: { place: "plan", label: "Share that gets the change twice", unset: "None", half: true },
  },
  listShare: {
    value: { kind: "share", above: 0, max: 1, example: 0.25 },
    description: "The share of the customers to put in the test. By default as many as it needs, or in a formula all.",
    flag: "plan",
    formula: true,
    control: { place: "plan", label: "Share of the list to test", unset: "As needed", half: true },
  },
  draw: {
    value: { kind: "choice", choices: { stable: "Stable", paired: "Paired" } },
    description:
      "paired gives the arms and unrounded prices of version 0.1, to the whole list, for a test begun with it.",
    default: "stable",
    flag: "plan",
    formula: true,
    control: false,
  },
  seed: {
    value: { kind: "number", whole: true, min: 1, max: 2 ** 31 },
    description: "Decides who is in which arm. Under one seed, a customer always gets the same arm.",
    default: 1,
    flag: "plan",
    formula: true,
    control: { place: "plan", label: "Draw number", hint: "Use another for each new test.", half: true },
  },
} as const satisfies Record<string, TaskEntry>;

export const GUARDRAIL_LIST = listEntries<TaskEntry, keyof typeof GUARDRAILS>(GUARDRAILS);
export const PLAN_LIST = listEntries<TaskEntry, keyof typeof PLAN_SETTINGS>(PLAN_SETTINGS);

export type Search = Stated<typeof GUARDRAILS>;
export type StatedPlan = Stated<typeof PLAN_SETTINGS>;
export type Plan = Omit<StatedPlan, "trueElasticity"> & { elasticity?: number };

/** A request's `plan`, from what a shell was told. */
export function toPlan(stated: StatedPlan): Plan {
  const given = PLAN_LIST.filter(({ name }) => stated[name] !== undefined);
  return Object.fromEntries(given.map(({ name, field = name }) => [field, stated[name]]));
}
