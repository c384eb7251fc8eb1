import { quantile, type Vector } from "../linalg/vector.js";
import { promotionShare, type Move } from "./moves.js";
import type { Panel } from "./read.js";
import { PANEL_TUNING } from "./tuning.js";

/** The old price is the median of this many periods, so that a promotion among them does not count. */
const OLD_PERIODS = 5;
/** With more lasting changes than this to a series, no one of them is "the change". */
const FEW_CHANGES = 3;

/**
 * Each row's price had nothing changed. With `from`, a period's value, that is the series' usual price just before it.
 * Without, every lasting change is undone and promotions keep their depth; and there is no answer if there were many.
 */
export function oldPrices(panel: Panel, moves: Move[], from?: number): Vector | undefined {
  const { rows, starts, series, period, logPrice, calendar } = panel;
  const shift = new Float64Array(logPrice.length);
  if (from === undefined) {
    const lasting = moves.filter(({ isShort }) => !isShort);
    // Among many promotions, one that was cut short or changed its depth looks like a lasting change.
    if (promotionShare(moves) > PANEL_TUNING.mostlyPromotions) return undefined;
    if (lasting.length > FEW_CHANGES * new Set(lasting.map(({ cell }) => series[cell])).size) return undefined;
    for (const { cell, size } of lasting) for (let i = cell; i < starts[series[cell] + 1]; i++) shift[i] -= size;
  } else {
    for (let one = 0; one + 1 < starts.length; one++) {
      let first = starts[one];
      while (first < starts[one + 1] && calendar!.values[period[first]] < from) first++;
      const before = logPrice.slice(Math.max(starts[one], first - OLD_PERIODS), first).sort();
      for (let i = first; before.length > 0 && i < starts[one + 1]; i++) shift[i] = quantile(before, 0.5) - logPrice[i];
    }
  }
  const changed = shift.map((own) => (Math.abs(own) < 1e-9 ? 0 : own));
  return changed.some(Boolean) ? rows.price.map((price, i) => price * Math.exp(changed[rows.cell[i]] ?? 0)) : undefined;
}
