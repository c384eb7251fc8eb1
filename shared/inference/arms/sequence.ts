// Bounds that hold however often a running test is read: the one-sided asymptotic confidence sequence of Waudby-Smith,
// Arbour, Sinha, Kennedy and Ramdas (2024).

/** A test that would need more than this many times its offers is too close to call. */
const MOST_GROWTH = 100;

/** The standard errors to a bound after so many offers. They are fewest near the `planned` number. */
export function anytimeErrors(confidence: number, offers: number, planned: number): number {
  const tail = -2 * Math.log(Math.min(0.5, 2 * (1 - confidence)));
  const progress = (offers / planned) * (tail + Math.log(tail + 1));
  return Math.sqrt(((2 * (progress + 1)) / progress) * Math.log(1 + Math.sqrt(progress + 1) / (2 * (1 - confidence))));
}

/** Roughly how many more offers would settle a difference that stands at so many standard errors, if it lasts. */
export function offersToSettle(
  errors: number,
  confidence: number,
  offers: number,
  planned: number,
): number | undefined {
  for (let growth = 1.05; growth <= MOST_GROWTH; growth *= 1.05) {
    if (errors * Math.sqrt(growth) >= anytimeErrors(confidence, growth * offers, planned))
      return Math.ceil(Number(((growth - 1) * offers).toPrecision(2)));
  }
  return undefined;
}
