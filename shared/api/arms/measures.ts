import { readArms } from "../../data/arms.js";
import { armMeansOf } from "../../inference/arms/means.js";
import { bounded } from "../../inference/arms/offer.js";
import type { Measure } from "../../data/columns.js";
import { dot } from "../../linalg/vector.js";
import { isSameMeasure, measuresFor } from "../measures.js";
import type { Measures } from "../result/breakdown.js";
import { upliftAmong } from "./figures.js";
import { offerAt, type Tested } from "./tested.js";

/** Sales, revenue and profit at any position among the arms. Each has the strata, draws and forecast of the judged one. */
export function measuresAmong(tested: Tested, judged: Measure, errors: number): (position: number) => Measures {
  const { history, columns, fitted } = tested;
  const fits = measuresFor(history, columns.unitCost).map(([name, measure]): [string, Tested] => {
    if (isSameMeasure(measure, judged)) return [name, tested];
    const arms = readArms(history.past, columns, measure)!;
    return [name, { ...tested, arms, fitted: armMeansOf({ ...fitted.layout, arms }, fitted.forecast)! }];
  });
  return (position) =>
    Object.fromEntries(
      fits.map(([name, own]) => {
        const today = offerAt(own, own.today);
        const current = today.worth * dot(today.mixture, own.fitted.means);
        const uplift = upliftAmong(bounded(own.fitted, offerAt(own, position), today, errors), current);
        return [name, { current, uplift }];
      }),
    ) as Measures;
}
