/**
 * Every number that was chosen for its effect on the default bound, and what set it. Worlds are those of the study.
 * `npm run study -- --set '{"softReach":1}'` measures another value. A slope is in log odds, or in log quantity, per
 * unit of log price.
 */
export const TUNING = {
  // The reference.
  /** The default range of elasticity. It is a judgement, and reaches past 0 so that the data can object. */
  steepestElasticity: -5,
  flattestElasticity: 0.5,
  /** Once more than this share of offers sell, the range narrows: few customers are left to win, or near to leaving. */
  narrowsFrom: 0.5,
  /** How steeply demand may follow a rule's own prices. With 4, `network` held 85% of the time at 2,000 rows. */
  ruleSlope: 4.5,
  /** Features each have their full prior size until there are more than this many to share it. */
  activeFeatures: 5,
  /** The standard errors at which the data count as showing something: the usual two. */
  surprise: 2,

  // The kernel.
  /** A stated range is widened by this share of its far end, for the error in turning an elasticity into a slope. */
  rangeMargin: 0.15,
  /**
   * The default range is widened by this many times the data's share, so that an answer from data does not lean on it.
   */
  rangeYield: 2,
  /** The typical size of a smooth departure from the reference, in log odds. `cliff` and `wide` set it. */
  amplitude: 0.3,
  /** Its length scale, in deviations of each feature and of log price. */
  lengthScale: 0.8,
  /** How far the data may move that size: the deviation of its logarithm. */
  amplitudeSpread: 0.8,
  /** A change of slope that nothing points to, as a share of the plausible slopes. `regions` set it. */
  mildChange: 0.35,
  /** One where there is reason to look: along the price, or for those whom a policy singles out, as in `states`. */
  strongChange: 0.6,

  // Untried prices.
  /** How fast the doubt about the slope grows, per unit of log price past the tried ones. `far` set it. */
  bend: 3,
  /** The share of the history at each end that is too thin to count as tried. */
  thinTail: 0.005,
  /** A price point holds at least this share of the offers. */
  pricePoint: 0.1,
  /** Gaps in log price up to the first are ordinary. From the second, as after a promotion, the slope is unknown. */
  narrowGap: 0.1,
  wideGap: 0.4,

  /** The share of sales that may go at once at a round number. It is a judgement: no history that stays under can show it. */
  roundDrop: 0.15,
  /** Fewer prices than this can all fall just under one by chance, as in `sizes`. */
  roundOffers: 10,

  // The logging policy.
  /** The score from which the learners have found a rule. In randomised worlds it is 1.2 ± 1. */
  ruleScore: 2.2,
  /**
   * The same for matched pairs, whose score is the largest of several, and for pairs that share a product or postcode.
   */
  pairScore: 2.7,
  keyScore: 1.5,
  /** With fewer pairs than this, a key is no likelier than any other match. */
  leastKeyPairs: 14,
  /** The further standard errors over which each of those scores goes from no evidence to certainty. */
  scoreSpan: 1.5,
  /** Two residuals are close within these many deviations: under an exact rule, and under one with a test on top. */
  closeExact: 0.3,
  closeTested: 1.2,
  /** The error falls as n to minus this. It is the rate on `trees`, and a declared test is believed that far. */
  learningRate: 1 / 4,
  /** Otherwise this many times as much may be left. `network` learns at 1/7. */
  slowLearning: 1.9,
  /** With fewer rows than this, the learners have hardly begun, and up to twice as much is left. */
  fewRows: 2000,
  /** Under a wide test they only glimpse the rule, so up to this share, more is left than was learnt: `network-faint`. */
  glimpsedShare: 0.1,
  /** The same while the learning curve is young, as on `network` at 400 rows. It leaves a wide test its answer. */
  youngShare: 0.35,
  /** Up to this many offers are a short history, in which chance can mimic a rule and a rule can mimic chance. */
  shortHistory: 150,
  /** The bias that such a rule may add there, in standard errors of the slope. `postcodes` and `regimes` set it. */
  unseenRule: 1,
  /** The same in a long history, or beneath a declared test in which the learners find some rule. */
  faintRule: 0.12,
  /** Rows may be batches if this share of the offers have features that only ever got one price. */
  onePriceShare: 0.25,

  // The interval.
  /**
   * Quadrature holds on average over the prior, but one market is no average. This many times the bias holds in
   * `cliff`.
   */
  softReach: 1.7,
  /** The normal interval needs this many sales and this many refusals. `rare` and `loyal` set it. */
  enoughOutcomes: 15,
  /**
   * A group's residual is scaled by 1 − leverage to minus this: 1 is unbiased, 2 the jackknife. `few-accounts` set it.
   */
  leveragePower: 1.5,
  /** Groups may show less variance than independent rows by chance, so only down to this share of it: `idle-id`. */
  leastOfIndependent: 0.8,
  /** Periods are cut into at least this many blocks, of at least two each. `slow-days` set it. */
  leastBlocks: 8,
  /** Tuning a policy to the residuals can inflate its estimate by no more standard errors than this: `tuned-model`. */
  mostOptimism: 6,
};
