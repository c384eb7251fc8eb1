import * as z from "zod";
import { toDotPath } from "zod/v4/core";
import { CounterpriceError } from "../errors.js";
import { LIMITS } from "../limits.js";
import { optionsSchema } from "../api/options/schema.js";
import { schemaOf, type ShapeOf } from "../api/options/values.js";
import { checkLists, LIST_LIMITS, LISTED_VALUES } from "../api/request/lists.js";
import { requestSchema } from "../api/request/schema.js";
import { planSettingsSchema, searchSchema } from "../api/request/tasks.js";
import { ruleSchema } from "../policy/rule/rule.js";
import { parseMultiplier } from "../table/multiplier.js";
import type { PolicySpec } from "../table/request/spec.js";
import { ROLE_LIST, type RequiredRole, type ROLES } from "../table/roles.js";
import { readSettingsSchema } from "../table/settings.js";
import { refuseNewerFormat } from "./format-version.js";
import { parseJson } from "./json.js";
import { requireSize } from "./size.js";

const RUN_FILE_FORMAT_VERSION = 1;
export const RUN_FILE_ENDING = ".run.json";
export const RUN_FILE_BYTES = 2 ** 20;

/** A run file's policies, search and options are where a request has them. Its other lists name columns or values. */
export const RUN_FILE_LIST_LIMITS = {
  ...LIST_LIMITS,
  features: LISTED_VALUES,
  exclude: LISTED_VALUES,
  period: LISTED_VALUES,
  instrument: LISTED_VALUES,
  saleValue: LISTED_VALUES,
  lostValue: LISTED_VALUES,
  skipValue: LISTED_VALUES,
};

const column = z.string().min(1);
const roles = Object.fromEntries(
  ROLE_LIST.map((role) => [role.name, role.required ? schemaOf(role) : schemaOf(role).optional()]),
) as Omit<ShapeOf<typeof ROLES>, RequiredRole> & Record<RequiredRole, z.ZodString>;

const policy = z
  .strictObject({
    name: z.string(),
    multiplier: z.union([z.number(), z.string()], 'Give 1.05 or "+5%"').describe('Such as 1.05 or "+5%".'),
    amount: z.number().describe("Is added to each logged price."),
    rule: ruleSchema,
    newPrice: column.describe('The column of new prices, or one price such as "59".'),
    cost: roles.cost.describe("This policy's unit cost, where it differs from the history's."),
    reference: column.describe("The column of your own expected revenue at this policy's prices."),
  })
  .partial()
  .refine(
    ({ multiplier, amount, newPrice, rule }) =>
      [multiplier, amount, newPrice, rule].filter((it) => it !== undefined).length === 1,
    'Give exactly one of "multiplier", "amount" and "newPrice", or a "rule"',
  );

/** A batch run: which file to read, how to group its rows, and which policies to evaluate for each group. */
export const runFileSchema = z
  .strictObject({
    formatVersion: z.literal(RUN_FILE_FORMAT_VERSION).optional().describe("By default 1."),
    data: z
      .string()
      .refine(isPathWithin, 'Name a file beside the run file or below it, such as "sales.csv" or "2025/sales.xlsx"')
      .describe("The CSV or xlsx file, beside the run file or in a folder below it."),
    ...roles,
    features: z.array(column).optional().describe("By default every other column that can serve."),
    exclude: z.array(column).optional().describe("Columns to keep out of the default features."),
    segmentBy: column.optional().describe("Each value of this column is evaluated on its own rows."),
    policies: z.array(policy).max(LIMITS.policies).optional(),
    sweep: requestSchema.shape.sweep,
    search: searchSchema.optional(),
    plan: planSettingsSchema.optional().describe("Plans a test of the one policy for each segment."),
    options: optionsSchema.optional(),
    ...readSettingsSchema.shape,
  })
  .refine(
    ({ policies, sweep, search, options }) => search || sweep || policies?.length || options?.compare,
    'Give "policies" or a "sweep", or a "search". To compare the arms of a test, or else changes from -10% to +10%, set "compare" in "options"',
  );

export type RunFile = Omit<z.infer<typeof runFileSchema>, "policies"> & { policies?: PolicySpec[] };

export function parseRunFile(bytes: Uint8Array): RunFile {
  requireSize("The run file", bytes.length, RUN_FILE_BYTES);
  const content = parseJson(bytes, "The run file");
  refuseNewerFormat(content, RUN_FILE_FORMAT_VERSION, "The run file");
  checkLists(content, RUN_FILE_LIST_LIMITS);
  const { data: run, error } = runFileSchema.safeParse(content, { error: plainly });
  if (!run) throw refusal(error.issues);
  const policies = run.policies?.map(({ multiplier, ...rest }) =>
    multiplier === undefined ? rest : { ...rest, multiplier: parseMultiplier(multiplier) },
  );
  // A sweep from 5 to 10 means percentages as surely as a multiplier of 5 does.
  if (run.sweep) [run.sweep.from, run.sweep.to].forEach(parseMultiplier);
  return { ...run, policies };
}

/**
 * Whether a path stays inside the folder it starts from, as a file and as a blob. Windows and Azure both drop a
 * name's closing dots and spaces, so no part may end in one.
 */
export function isPathWithin(path: string): boolean {
  return !/[\\:\p{Cc}]/u.test(path) && path.split("/").every((part) => /[^. ]$/.test(part));
}

function plainly(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === "invalid_type" && issue.input === undefined) return "It is missing. Add it";
  if (issue.code !== "unrecognized_keys") return undefined;
  const known = Object.keys((issue.inst as z.ZodObject).shape);
  return `There is no setting "${issue.keys[0]}". The settings are ${known.join(", ")}`;
}

function refusal(issues: z.core.$ZodIssue[]): CounterpriceError {
  // A misspelt name also makes the right one missing, and is the better clue.
  const { path, message } = issues.find((issue) => issue.code === "unrecognized_keys") ?? issues[0];
  const place = path.length > 0 ? `, at "${toDotPath(path)}"` : "";
  return new CounterpriceError("invalid-run-file", `In the run file${place}: ${message}.`);
}
