import { isMoney } from "../../data/columns.js";
import type { NamesWith, Stated } from "./entry.js";
import type { Options } from "./schema.js";
import { OPTION_LIST, type OPTIONS } from "./table.js";

type Defaulted = NamesWith<typeof OPTIONS, { default: unknown }> | "weights";

/** The options, with every default that does not depend on the data filled in, and each range lowest first. */
export type Settings = Options & Required<Pick<Options, Defaulted>>;

/** Options by their entries' names, as a shell holds them. */
export type StatedOptions = Stated<typeof OPTIONS>;

export function withDefaults(
  options: Options = {},
  { usualPrice, arm, customerId }: { usualPrice?: unknown; arm?: unknown; customerId?: unknown } = {},
): Settings {
  const defaults = OPTION_LIST.flatMap((entry) => (entry.default === undefined ? [] : [[entry.name, entry.default]]));
  const given = tidied(options);
  return {
    ...Object.fromEntries(defaults),
    // Free weights would let the plain estimator's bound run away.
    weights: given.estimator === "plain" ? "simplex" : "free",
    // A customer then has many rows, and amounts are not per customer.
    ...(customerId !== undefined && given.outcome !== "quantity" && { rowName: "offer" }),
    ...given,
    ...((usualPrice ?? arm) !== undefined && given.pricesSetBy !== "rule" && { pricesSetBy: "test" }),
    ...(given.measure &&
      !isMoney(given.measure) && { measure: given.outcome === "quantity" ? "volume" : "conversion" }),
    uplift: Boolean(given.compare || given.breakdown || (given.uplift ?? given.audit)),
  };
}

/** A request's options, from what a shell was told. Whatever was not stated stays out, and so is chosen or fitted. */
export function toOptions(stated: StatedOptions): Options {
  const options: Record<string, unknown> & { kernel?: object } = {};
  for (const { name, inKernel } of OPTION_LIST) {
    if (stated[name] === undefined) continue;
    if (inKernel) options.kernel = { ...options.kernel, [inKernel]: stated[name] };
    else options[name] = stated[name];
  }
  return tidied(options);
}

/** Drops what is undefined, and puts the ends of each range in order. */
function tidied(options: Options): Options {
  const isRange = (field: string): boolean =>
    OPTION_LIST.some(({ name, value }) => name === field && value.kind === "range");
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  return Object.fromEntries(
    given.map(([field, value]) => [field, isRange(field) ? (value as number[]).toSorted((a, b) => a - b) : value]),
  );
}
