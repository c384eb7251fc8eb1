import { evaluate, optimise, type Uplift } from "../../../shared/index.js";
import { table } from "../../markdown.js";
import { Random } from "../random.js";
import { share } from "./coverage.js";
import { drawShelf, productName, type DrawnShelf, type Shelf } from "./shelf.js";

const OPTIONS = { outcome: "quantity", pricesSetBy: "schedule", uplift: true, omitWeights: true } as const;
const [RISE, LIMITS] = [1.05, { lowest: 0.85, highest: 1.15 }];

const isWarned = ({ warnings }: { warnings: { severity: string }[] }): boolean =>
  warnings.some(({ severity }) => severity === "serious");

/** The most profit within the limits, by one product at a time. */
function bestProfit({ totals }: DrawnShelf, products: number): number {
  let best = Array.from({ length: products }, () => 1);
  let most = totals(best).profit;
  for (const step of [0.08, 0.04, 0.04, 0.02, 0.02, 0.01, 0.01]) {
    for (let one = 0; one < products; one++) {
      for (const signed of [step, -step]) {
        const tried = best.with(one, Math.min(LIMITS.highest, Math.max(LIMITS.lowest, best[one] + signed)));
        const { profit } = totals(tried);
        if (profit > most) [best, most] = [tried, profit];
      }
    }
  }
  return most;
}

async function trialOf(shelf: Shelf, seed: string): Promise<Record<string, number[]>> {
  const drawn = drawShelf(shelf, new Random(seed));
  const { history, totals } = drawn;
  const ones = Array.from({ length: shelf.products }, () => 1);
  const today = totals(ones);
  const held = ({ relativeLowerBound, relativeUpperBound }: Uplift, truth: number, warned: boolean): number[] =>
    [relativeLowerBound! <= truth, relativeUpperBound! >= truth].map((holds) => Number(holds || warned));

  const one = history.price.map((price, row) => price! * (history.product![row] === productName(0) ? RISE : 1));
  const result = await evaluate({
    history,
    policies: [{ price: one }, { multiplier: RISE }],
    options: { ...OPTIONS, measure: "revenue", breakdown: "product" },
  });
  const [raiseOne, raiseAll] = [ones.with(0, RISE), ones.map(() => RISE)].map((multipliers, at) =>
    held(result.policies[at].uplift!, totals(multipliers).revenue / today.revenue - 1, isWarned(result)),
  );
  const elasticities = result.policies[1].breakdown!.map(({ value, elasticityLowerBound, elasticityUpperBound }) => {
    const at = Number(value.slice(1));
    const truth = Math.log(totals(ones.with(at, 1.001)).sales[at] / today.sales[at]) / Math.log(1.001);
    return [elasticityLowerBound <= truth, elasticityUpperBound >= truth].map(Number);
  });

  const found = await optimise({ history, search: LIMITS, options: { ...OPTIONS, measure: "profit" } });
  const gain = totals(found.search.list!.map(({ multiplier }) => multiplier)).profit - today.profit;
  const flat = drawShelf({ ...shelf, nothingGains: true }, new Random(seed));
  const idle = await optimise({ history: flat.history, search: LIMITS, options: { ...OPTIONS, measure: "profit" } });
  return {
    raiseOne,
    raiseAll,
    elasticities: [0, 1].map((side) => elasticities.filter((own) => own[side]).length / shelf.products),
    list: held(found.search.uplift, gain / today.profit, isWarned(found)).slice(0, 1),
    gains: [gain, bestProfit(drawn, shelf.products) - today.profit].map((own) => own / today.profit),
    // Where profit is flat but not at its peak, a list may truly gain.
    idle: [
      Number(
        idle.search.recommended &&
          flat.totals(idle.search.list!.map(({ multiplier }) => multiplier)).profit <= flat.totals(ones).profit,
      ),
    ],
    recommended: [Number(found.search.recommended)],
    warned: [Number(isWarned(result))],
  };
}

export async function shelves(worlds: [string, Shelf][], draws: number): Promise<string> {
  const lines = [];
  for (const [name, shelf] of worlds) {
    const trials: Record<string, number[]>[] = [];
    for (let index = 0; index < draws; index++) trials.push(await trialOf(shelf, `${name} ${index}`));
    const means = (field: string): number[] =>
      trials[0][field].map((_, at) => trials.reduce((total, trial) => total + trial[field][at], 0) / draws);
    const percents = (field: string): string =>
      means(field)
        .map((mean) => (100 * mean).toFixed(0))
        .join(", ");
    const [earned, best] = means("gains");
    lines.push([
      `\`${name}\`: ${shelf.about}`,
      ...["raiseOne", "raiseAll", "elasticities", "list"].map(percents),
      ((100 * earned) / best).toFixed(0),
      percents("recommended"),
      share(trials, ({ idle }) => idle[0] === 1),
      percents("warned"),
    ]);
  }
  return table(
    [
      "Shelf",
      "Raise one",
      "Raise all",
      "Elasticities",
      "List",
      "Of the best gain",
      "Recommended",
      "Recommended for nothing",
      "Warned",
    ],
    lines,
  );
}
