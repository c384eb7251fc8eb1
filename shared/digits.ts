/** Rounds to 12 digits, which drops those that only floating point put there: 1.1 × 3 is 3.3. */
export function tidy(value: number): number {
  return Number(value.toPrecision(12));
}
