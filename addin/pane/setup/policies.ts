import { LIMITS } from "../../../shared/limits.js";
import type { RequestSpec, Table } from "../../../shared/table/index.js";
import { badSetup, parseNumber, parseNumbers } from "./numbers.js";
import { fitsRule } from "./roles.js";
import type { Setup } from "./setup.js";
import { searchOf } from "./tasks.js";

type Policies = Pick<RequestSpec, "policies" | "sweep" | "search">;

export const CUSTOMERS_POLICY = "other customers";
const SAVED_RULE = "saved rule";

/** The policies that the set-up asks for. Throws with the name of the box at fault. */
export function policiesOf(setup: Setup, table: Table, customers: Table | undefined): Policies {
  switch (setup.policyKind) {
    case "search":
      return { search: searchOf(setup) };
    case "rule":
      if (!setup.rule) throw badSetup("Choose the rule's file, or find prices and save their rule.");
      return { policies: [{ name: SAVED_RULE, rule: setup.rule }] };
    case "check":
      if (!setup.period) throw badSetup('Choose the column under "Period", which says when each row was.');
      // The change is read from the rows. A rule is among the policies for its forecast, which is of one dated change.
      return {
        policies: [
          setup.rule && setup.changedFrom && fitsRule(table, setup.rule)
            ? { name: SAVED_RULE, rule: setup.rule }
            : { multiplier: 1 },
        ],
      };
    case "arms":
      return {};
    case "price":
      return {
        policies: [...new Set(parseNumbers(setup.prices, "New price"))].map((price) => ({ newPrice: String(price) })),
      };
    case "sweep":
      return { sweep: sweepOf(setup) };
    case "percent":
      return { policies: percentsOf(setup).map((percent) => ({ multiplier: toMultiplier(percent, "Price change") })) };
    case "amount":
      return { policies: [...new Set(parseNumbers(setup.amounts, "Amount"))].map((amount) => ({ amount })) };
    case "columns":
      if (setup.newPrices.length === 0) throw badSetup("Tick at least one column of new prices.");
      return { policies: setup.newPrices.map((newPrice) => ({ newPrice })) };
    case "customers":
      if (!customers) throw badSetup("Choose the other customers, with their details and their prices.");
      if (!setup.customersPrice) throw badSetup("Choose the column that holds the other customers' prices.");
      return { policies: [{ name: CUSTOMERS_POLICY, customers, newPrice: setup.customersPrice }] };
  }
}

/** A doubt about a percentage that looks like a share, as 0.05 does, or like a multiplier, as 1.05 does. */
export function doubtPercents({ percents }: Setup): string | undefined {
  const typed = (percents.match(/-?\d*\.\d+(?!\d|\s*%)/g) ?? []).map(Number);
  const isShare = (percent: number): boolean => percent !== 0 && Math.abs(percent) < 0.25;
  const odd = typed.find((percent) => isShare(percent) || isShare(percent - 1));
  if (odd === undefined) return undefined;
  const meant = Number((100 * (isShare(odd) ? odd : odd - 1)).toFixed(6));
  return `This box takes percentages, so ${odd} changes prices by ${odd}%. For ${meant}%, type ${meant}.`;
}

function percentsOf({ percents }: Setup): number[] {
  return [...new Set(parseNumbers(percents, "Price change", "%"))];
}

function sweepOf({ sweepFrom, sweepTo, sweepStep }: Setup): Policies["sweep"] {
  const from = parseNumber(sweepFrom, "From", "%");
  const to = parseNumber(sweepTo, "To", "%");
  const step = parseNumber(sweepStep, "Step", "%");
  if (step <= 0) throw badSetup("Step, under Advanced, must be more than 0.");
  if (Math.abs(to - from) / step >= LIMITS.policies) {
    throw badSetup(`That range has more than ${LIMITS.policies} prices. Take a larger step, under Advanced.`);
  }
  const ends = [toMultiplier(from, "From"), toMultiplier(to, "To")];
  return { from: Math.min(...ends), to: Math.max(...ends), step: step / 100 };
}

function toMultiplier(percent: number, label: string): number {
  if (percent <= -100) throw badSetup(`${label}: a cut of ${-percent}% leaves no price. Type more than -100.`);
  return (100 + percent) / 100;
}
