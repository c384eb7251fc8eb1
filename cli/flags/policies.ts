import { CounterpriceError } from "../../shared/errors.js";
import type { Sweep } from "../../shared/api/request/schema.js";
import { parseMultiplier, type PolicySpec, type Table } from "../../shared/table/index.js";
import { columnNames } from "../../shared/table/columns/names.js";
import type { TableFlags } from "./table-flags.js";
import { parseShare } from "./values.js";

const DEFAULT_STEPS = 10;

/** The policies that change every price alike. */
export function parseChanges(flags: TableFlags, compares: boolean): PolicySpec[] {
  const { multiplier = [], amount = [], sweep, newPrice, customers, customersSheet } = flags;
  const changes = [
    ...multiplier.map((typed) => ({ multiplier: parseMultiplier(typed) })),
    ...amount.map((each) => ({ amount: each })),
  ];
  if (
    changes.length > 0 ||
    [sweep, newPrice, customers, customersSheet, flags.rule, flags.task === "search", compares].some(Boolean)
  )
    return changes;
  throw new CounterpriceError(
    "usage",
    "Say which prices to evaluate: --multiplier 1.05, --amount 2, --sweep 0.9:1.1:0.02 or --new-price COLUMN. Or use compare, which needs none.",
  );
}

/** Reads `0.9:1.1:0.02` or `-10%:+10%:2%`. Without a step there are ten. */
export function parseSweep(text: string): Sweep {
  const parts = text.split(":");
  if (parts.length < 2 || parts.length > 3) throw sweepError(text, "needs two ends and a step");
  const [from, to] = parts
    .slice(0, 2)
    .map(parseMultiplier)
    .sort((first, second) => first - second);
  const step = parts.length === 3 ? parseStep(parts[2]) : (to - from) / DEFAULT_STEPS;
  if (step > 0 && step <= (to - from) * (1 + 1e-9)) return { from, to, step };
  throw sweepError(text, "needs a step that is above 0 and fits between its ends");
}

function parseStep(text: string): number {
  try {
    return parseShare(text);
  } catch {
    return NaN;
  }
}

function sweepError(text: string, cause: string): CounterpriceError {
  return new CounterpriceError("usage", `--sweep ${text} ${cause}. Write it as 0.9:1.1:0.02 or -10%:+10%:2%.`);
}

/** Adds the columns of new prices. Other customers with no policy named are taken at the prices in their own table. */
export function policySpecs(changes: PolicySpec[], flags: TableFlags, history: Table, customers?: Table): PolicySpec[] {
  const columnsOf = (lists: string[] = []): string[] => columnNames(lists, customers ?? history);
  const named = [...changes, ...columnsOf(flags.newPrice).map((newPrice) => ({ newPrice }))];
  const specs = customers ? forCustomers(named, customers) : named;
  const references = columnsOf(flags.newReference);
  if (references.length !== (flags.reference === undefined ? 0 : specs.length)) {
    throw new CounterpriceError(
      "usage",
      "Give --reference together with one --new-reference column for each set of prices.",
    );
  }
  if (flags.newCost !== undefined && flags.cost === undefined) {
    throw new CounterpriceError("usage", "--new-cost needs today's cost to compare with. Give --cost too.");
  }
  return specs.map((spec, index) => ({ ...spec, cost: flags.newCost, reference: references[index] }));
}

function forCustomers(specs: PolicySpec[], customers: Table): PolicySpec[] {
  if (specs.length === 0) return [{ customers }];
  return specs.map((spec) => ({ ...spec, customers, name: `other customers, ${label(spec)}` }));
}

function label({ multiplier, amount = 0, newPrice }: PolicySpec): string {
  return newPrice ?? (multiplier === undefined ? `${amount < 0 ? "" : "+"}${amount}` : `×${multiplier}`);
}
