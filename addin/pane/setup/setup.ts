import * as z from "zod";
import { ruleSchema } from "../../../shared/policy/rule/rule.js";
import { readSettingsSchema } from "../../../shared/table/index.js";
import type { Choice } from "../../excel/selection.js";
import { entryFieldsShape } from "./entry-fields.js";

const count = z.int().nonnegative();
const area = z.object({
  sheetId: z.string(),
  sheetName: z.string(),
  top: count,
  left: count,
  rows: count,
  columns: count,
  anchor: z.string().optional(),
});
const cells = z.array(z.object({ area, grows: z.boolean() })).min(1);
const names = z.array(z.string()).default([]);
const typed = (initial = ""): z.ZodDefault<z.ZodString> => z.string().default(initial);

/** All that the user has chosen. Every field has a default, so a set-up stored before a field existed still loads. */
export const setupSchema = z.object({
  situation: z.enum(["test", "changes", "quotes", "plan", "list"]).optional(),
  history: cells.optional(),
  reading: readSettingsSchema.default({}),
  skipHiddenRows: z.boolean().default(false),

  ...entryFieldsShape,
  /** How the features differ from those that Counterprice proposes. */
  addedFeatures: names,
  removedFeatures: names,

  policyKind: z
    .enum(["sweep", "percent", "amount", "columns", "customers", "search", "rule", "arms", "price", "check"])
    .default("sweep"),
  sweepFrom: typed("-10"),
  sweepTo: typed("10"),
  sweepStep: typed("5"),
  percents: typed("5"),
  amounts: typed(),
  prices: typed(),
  newPrices: names,
  customers: cells.optional(),
  customersPrice: typed(),
  rule: ruleSchema.optional(),
  /** The rule of the last test that was drawn, if it tested one. */
  testedRule: ruleSchema.optional(),

  costAmount: typed(),

  /** Where a copy of the weights goes, besides the report sheet. */
  weightsAt: area.optional(),
});

/** Where a table comes from: cells in Excel, or a file in a browser. */
export type Origin = Choice[] | File;

export type Setup = Omit<z.infer<typeof setupSchema>, "history" | "customers"> & {
  history?: Origin;
  customers?: Origin;
};

export type SituationName = NonNullable<Setup["situation"]>;
export type PolicyKind = Setup["policyKind"];

export function defaultSetup(): Setup {
  return setupSchema.parse({});
}

/** What the user wants, whatever the data. Any other field is an answer about one table, or is in that table's units. */
const WISHES = [
  "policyKind",
  "sweepFrom",
  "sweepTo",
  "sweepStep",
  "percents",
  "measure",
  "confidence",
  "rule",
  "testedRule",
  "lowest",
  "highest",
  "maxGroups",
  "minGroupShare",
  "minMargin",
  "maxSalesFall",
  "power",
  "beyondShare",
  "method",
  "interval",
  "estimator",
  "weights",
  "tolerance",
] as const;

/** The changes that make a set-up fit for another table. A field that is added later is forgotten unless it is listed. */
export function forAnotherTable(setup: Setup): Partial<Setup> {
  const cleared = Object.keys(setup).map((field) => [field, undefined]);
  const kept = WISHES.map((field) => [field, setup[field]]);
  return { ...Object.fromEntries(cleared), ...defaultSetup(), ...Object.fromEntries(kept) };
}
