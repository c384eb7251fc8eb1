// Generated data, for the example files and the pane's samples. No real customer is in it.
import type { Rule } from "../policy/rule/rule.js";
import { type Drawn, type Market, trueChange } from "./market.js";
import { customersDue, renewals } from "./renewals.js";
import { stores } from "./stores.js";
import { visitors } from "./visitors.js";

export { cellsOf } from "./market.js";
export { sampleCells } from "./renewals.js";

export interface Sample {
  /** Of its sheet or its file. */
  name: string;
  /** What it holds, and how its prices were set. */
  story: string;
  draw: () => Market;
  /** A change of prices, and what that would truly do to revenue, as a share. */
  truth: { of: string; change: (market: Market) => number };
}

/** Raises prices everywhere but in the South, which has a keen rival. */
export const SAMPLE_RULE: Rule = {
  formatVersion: 1,
  groups: [{ when: [{ column: "region", in: ["South"] }], multiplier: 0.95 }],
  otherwise: 1.05,
  limits: { lowest: 0.95, highest: 1.05 },
};

const rise = (percent: number): Sample["truth"] => ({
  of: `a ${percent}% rise`,
  change: (market) => trueChange(market, ({ price }) => (1 + percent / 100) * price),
});

const underRule = ({ cells, price }: Drawn): number =>
  price * (cells.includes("South") ? SAMPLE_RULE.groups[0].multiplier : SAMPLE_RULE.otherwise);

export const SAMPLES = {
  test: {
    name: "Generated test",
    story: "Chance gave each visitor a price of 39, 49 or 59.",
    draw: visitors,
    truth: {
      of: "49 in place of 39",
      change: (market) =>
        trueChange(
          market,
          () => 49,
          () => 39,
        ),
    },
  },
  changes: {
    name: "Generated sales",
    story: "A head office changed prices in 20 cafés, on dates that it had fixed beforehand.",
    draw: stores,
    truth: rise(5),
  },
  quotes: {
    name: "Generated offers",
    story: "Chance moved each renewal offer up or down from its list price.",
    draw: renewals,
    truth: rise(5),
  },
  plan: {
    name: "Generated renewals",
    story:
      "A price list set every offer, so these rows cannot show what another price would do. Try a change of 10% and an elasticity of -0.5.",
    draw: () => renewals(undefined, { days: 60, atListPrice: true }),
    truth: rise(10),
  },
  list: {
    name: "Generated customers",
    story: "These customers are due for renewal.",
    draw: customersDue,
    truth: { of: "the sample's rule", change: (market) => trueChange(market, underRule) },
  },
} satisfies Record<string, Sample>;
