import { evaluate } from "../../../shared/index.js";
import { normalQuantile } from "../../../shared/linalg/probability.js";
import { table } from "../../markdown.js";
import { Random } from "../random.js";
import { drawMarket, type Market } from "./market.js";
import { fixedEffects } from "./textbook.js";

const RISE = 1.05;

export interface Trial {
  /** The bounds that failed with no serious warning. */
  failsBelow: boolean;
  failsAbove: boolean;
  isWarned: boolean;
  error: number;
  width: number;
  textbook: Omit<Trial, "textbook" | "isWarned">;
}

export async function trialOf(market: Market, seed: string): Promise<Trial> {
  const { history, options, truth } = drawMarket(market, new Random(seed));
  const { policies, warnings } = await evaluate({ history, options, policies: [{ multiplier: RISE }] });
  const isWarned = warnings.some(({ severity }) => severity === "serious");
  const scored = (estimate: number, lower: number, upper: number, counts: boolean): Trial["textbook"] => ({
    failsBelow: counts && lower > truth(RISE),
    failsAbove: counts && upper < truth(RISE),
    error: estimate - truth(RISE),
    width: upper - lower,
  });
  const [{ elasticity, error }, { relativeEstimate, relativeLowerBound, relativeUpperBound }] = [
    fixedEffects(history),
    policies[0].uplift!,
  ];
  const [middle, low, high] = [0, -1, 1].map(
    (side) => RISE ** (1 + elasticity + side * normalQuantile(0.9) * error) - 1,
  );
  return {
    ...scored(relativeEstimate!, relativeLowerBound!, relativeUpperBound!, !isWarned),
    isWarned,
    textbook: scored(middle, low, high, true),
  };
}

export function share<Item>(items: Item[], holds: (item: Item) => boolean): string {
  return ((100 * items.filter(holds).length) / items.length).toFixed(0);
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export async function coverage(worlds: [string, Market][], draws: number): Promise<string> {
  const lines = [];
  for (const [name, market] of worlds) {
    const trials: Trial[] = [];
    for (let index = 0; index < draws; index++) trials.push(await trialOf(market, `${name} ${index}`));
    const theirs = trials.map(({ textbook }) => textbook);
    const held = (some: Trial["textbook"][]): string =>
      `${share(some, (one) => !one.failsBelow)}, ${share(some, (one) => !one.failsAbove)}`;
    const points = (values: number[]): string => (100 * median(values)).toFixed(2);
    const ratio = median(trials.map(({ width }) => width)) / median(theirs.map(({ width }) => width));
    lines.push([
      `\`${name}\`: ${market.about}`,
      held(trials),
      share(trials, ({ isWarned }) => isWarned),
      points(trials.map(({ error }) => error)),
      held(theirs),
      points(theirs.map(({ error }) => error)),
      // Two stores leave a clustered error of 0.
      market.stores === 2 ? "" : market.textbookIsRight ? `**${ratio.toFixed(2)}**` : ratio.toFixed(2),
    ]);
  }
  return table(["World", "Held", "Warned", "Error", "Textbook held", "Its error", "Width ÷ its"], lines);
}
