import type { Dataset } from "../../data/dataset.js";
import { sum } from "../../linalg/vector.js";
import { DAYS_IN, datesOf } from "../plan/duration.js";
import type { Volume } from "./breakdown.js";

type Stated = { yearlyVolume?: number };

/** What turns amounts per row or offer into totals. `history` counts those, and `days` is the time that they cover. */
export function volumeOf(history: number, days: number | undefined, { yearlyVolume }: Stated): Volume {
  if (yearlyVolume !== undefined) return { history, yearly: yearlyVolume, yearlyFrom: "stated" };
  return days ? { history, days, yearly: (history * DAYS_IN.year) / days, yearlyFrom: "dates" } : { history };
}

/** The same for a history whose dates, if it has any, are a feature. */
export function volumeIn(past: Dataset, options: Stated): Volume {
  return volumeOf(sum(past.counts), datesOf(past)?.span, options);
}
