/** Every number that was chosen for its effect on a panel's bound, and what set it. Worlds are those of `npm run study:panels`. */
export const PANEL_TUNING = {
  // The noise.
  /** A lone series' walk is as large as this rise in deviance allows, and several share it. `lone` set it. */
  walkDeviance: 1,
  /** A series' own size of noise counts as much as that of all once it has this many periods. */
  scaleFreedom: 20,
  /** A series needs this many periods for a trend of its own, and twice as many for its own size of season. */
  trendPeriods: 5,
  /** A covariance over time is learnt more slowly than one variance, by about this factor. `lone` set it. */
  cellsPerFreedom: 5,
  /** Other series are the only control unless that makes the answer this many times as wide as their own past does. */
  controlCost: 3,

  // The response. Each is a deviation, in units of the own elasticity. They are judgements.
  /** The change of elasticity per unit of log price. A logit has about 1, and a straight line 2 or more. */
  bend: 1,
  /** Products' elasticities differ by this many times the spread that is seen, and by no less than the second. */
  productReach: 1.5,
  leastProductSpread: 0.2,
  /** The share of lost sales that goes to the other products, until the data show it, and the deviation of that. */
  diverted: 0.4,
  divertedSpread: 0.35,
  /** How far one product, or one pair, may differ from the rest in that, as a share of it. `nests` set it. */
  unevenDiversion: 0.7,

  // The checks.
  /** A price is far from another at this many times it. A list price moves in steps, and few are larger. */
  far: 1.25,
  /** The standard errors at which sales count as answering to an earlier price, or as moving before a later one. */
  clearLag: 2.3,
  clearLead: 2.7,
  /** A lag that is not clear has a deviation of no more than this share of the elasticity. `chain-promotions` set it. */
  unseenLag: 0.3,
  /** From this share of the evidence, the changes were mostly promotions. */
  mostlyPromotions: 0.5,
  /** A move before the change undermines the answer from this share of the elasticity. A smaller one widens it. */
  graveLead: 0.25,
  /** With fewer cells than this beyond those that the fit uses up, nothing shows the size of the noise. */
  leastSpare: 5,
  /** With a standard error above this, the data have not shown the elasticity. It is a quarter of the default range. */
  unknownError: 1.4,
  /** An instrument with an F below this is weak, by Staiger and Stock's rule. */
  weakInstrument: 10,
};
