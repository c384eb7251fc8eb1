import type { Panel } from "./read.js";

/** A change of price from one cell of a series to the next. */
export interface Move {
  cell: number;
  size: number;
  /** Whether it began or ended a promotion. */
  isShort: boolean;
}

/** A smaller change in log price is rounding. */
const LEAST_MOVE = 0.005;
/** A promotion is a cut after which the price returns, to within this share of it, in so many periods or so many days. */
const [RETURN, SHORT_PERIODS, SHORT_DAYS] = [0.15, 4, 28];

export function movesOf({ starts, logPrice, time, calendar }: Panel): Move[] {
  const moves: Move[] = [];
  const { days = 7 } = calendar ?? {};
  const short = days > SHORT_DAYS ? 0 : Math.max(SHORT_PERIODS, SHORT_DAYS / days);
  for (let series = 0; series + 1 < starts.length; series++) {
    for (let cell = starts[series] + 1, endsAt = -1; cell < starts[series + 1]; cell++) {
      const size = logPrice[cell] - logPrice[cell - 1];
      if (Math.abs(size) < LEAST_MOVE) continue;
      for (
        let later = cell + 1;
        time && size < 0 && endsAt < cell && later < starts[series + 1] && time[later] - time[cell] <= short;
        later++
      )
        if (Math.abs(logPrice[later] - logPrice[cell - 1]) <= -RETURN * size) endsAt = later;
      moves.push({ cell, size, isShort: cell <= endsAt });
    }
  }
  return moves;
}

/** The share of the moves' squares, which is their evidence, that lies in promotions. */
export function promotionShare(moves: Move[]): number {
  const squares = (some: Move[]): number => some.reduce((total, { size }) => total + size ** 2, 0);
  return squares(moves.filter(({ isShort }) => isShort)) / squares(moves) || 0;
}
