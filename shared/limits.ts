/** The largest inputs accepted. Each is checked before any heavy work, and refused with the code `limit-exceeded`. */
export const LIMITS = {
  /** Rows of history, and rows of any one policy: a full Excel sheet, less its header. */
  rows: 1_048_575,
  /** Feature columns. */
  columns: 500,
  /** Feature cells in one request. */
  cells: 10_000_000,
  /** Distinct values in one text feature. */
  categories: 5_000,
  policies: 100,
  /** Groups in one pricing rule. */
  ruleGroups: 100,
  /** Products in one price list. */
  ruleProducts: 50_000,
  /** Conditions in all of a request's rules together, and the values that they list. */
  ruleConditions: 10_000,
  ruleValues: 100_000,
  /** History rows times policies: the length of all the weight columns together. */
  weights: 5_250_000,
  /** The same with `omitWeights`. */
  omittedWeights: 25_000_000,
  segments: 1_000,
  /** A body or an upload that is sent to the service. */
  bytes: 100 * 1024 * 1024,
  /** A file that is read, and what a gzip or zip file may unpack to. */
  fileBytes: 250 * 1024 * 1024,
  /** What the parts that are read from an xlsx file may unpack to. */
  unpackedBytes: 800 * 1024 * 1024,
} as const;

/** What one JSON request to the service may hold, and so what the add-in takes. Rows as JSON need far more memory. */
export const REQUEST_LIMITS = { rows: 250_000, cells: 6_000_000 } as const;

/** The most rows times policies. */
export function mostWeights({ omitWeights, audit }: { omitWeights?: boolean; audit?: boolean } = {}): number {
  // An audit adds six lists to a policy's two.
  if (audit) return LIMITS.weights / 4;
  return omitWeights ? LIMITS.omittedWeights : LIMITS.weights;
}
