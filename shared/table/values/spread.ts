/** The largest value minus the smallest, or NaN if any is NaN. */
export function spread(values: Iterable<number>): number {
  let lowest = Infinity;
  let highest = -Infinity;
  for (const value of values) {
    lowest = Math.min(lowest, value);
    highest = Math.max(highest, value);
  }
  return highest - lowest;
}
