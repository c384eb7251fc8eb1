import type { Outcome } from "../data/columns.js";
import { inverseNorms, times } from "../linalg/products.js";
import { beside, setColumn, zeroTall, type Beside, type Matrix, type Tall } from "../linalg/tall.js";
import { filled, mix, product, type Vector } from "../linalg/vector.js";
import type { Pause } from "../progress.js";
import type { Encoded } from "./encoding.js";
import { FAMILIES } from "./families.js";
import type { GlmFit } from "./glm.js";
import { logPrices, type Profile } from "./price-setting.js";
import { DESIGN, INTERCEPT, PRICE, CONTROL, USUAL_PRICE } from "./priors.js";

/** Some customers, and the prices put to them. */
export interface Quoted extends Profile {
  price: Vector;
  /** The logged departure, as a mark of the kind of customer. A new price does not move it. */
  control: Vector;
}

/** What turns offers into regressors. */
export interface Scales {
  /** Of `logPrices`. */
  knee: number;
  /** The history's mean usual price. */
  centre: number;
}

/** All that it takes to predict. */
export interface Predictor extends Scales, GlmFit {
  outcome: Outcome;
  /** How far demand is kept from its limits. */
  floor: number;
}

export interface Described {
  price: Vector;
  encoded: Encoded;
  logPrice: Vector;
  /** Log price less the customer's usual one. */
  departure: Vector;
  control: Vector;
  regressors: Beside<Tall>;
}

export interface Expected {
  /** The chance of a sale, or the expected quantity. */
  demand: Vector;
  /** How much that moves per unit of the linear predictor: the log odds, or the log quantity. */
  slope: Vector;
  /** The posterior deviation of that predictor. */
  posteriorDeviation: Vector;
}

/** What the fitted reference says about some offers. */
export type Prediction = Described & Expected;

/** `leading` is the room for the regressors that come before the design. */
export function describe(
  { knee, centre }: Scales,
  { price, encoded, usual, control }: Quoted,
  leading: Tall = zeroTall(price.length, DESIGN),
): Described {
  const logPrice = logPrices(price, knee);
  const departure = mix(1, logPrice, -1, usual);
  const ones = filled(price.length, 1);
  setColumn(leading, INTERCEPT, ones);
  setColumn(leading, PRICE, departure);
  setColumn(leading, USUAL_PRICE, mix(1, usual, -centre, ones));
  setColumn(leading, CONTROL, control);
  return { price, encoded, logPrice, departure, control, regressors: beside(leading, encoded.design) };
}

export async function expectedOf(
  { predictor, regressors }: { predictor: Predictor; regressors: Matrix },
  pause: Pause,
): Promise<Expected> {
  const expected = {
    demand: times(regressors, predictor.coefficients),
    slope: new Float64Array(regressors.rows),
    posteriorDeviation: await inverseNorms(regressors, predictor.precision, pause),
  };
  applyLink(predictor, expected);
  return expected;
}

/** In place, from each row's η in `demand` and the variance of that in `posteriorDeviation`. */
function applyLink({ outcome, floor }: Predictor, { demand, slope, posteriorDeviation }: Expected): void {
  const family = FAMILIES[outcome];
  for (let i = 0; i < demand.length; i++) {
    posteriorDeviation[i] = Math.sqrt(posteriorDeviation[i]);
    demand[i] = family.within(family.mean(demand[i]), floor);
    slope[i] = family.variance(demand[i]);
  }
}

export async function predict(predictor: Predictor, offers: Quoted, pause: Pause): Promise<Prediction> {
  const described = describe(predictor, offers);
  return { ...described, ...(await expectedOf({ predictor, regressors: described.regressors }, pause)) };
}

export function expectedRevenue({ price, demand }: Pick<Prediction, "price" | "demand">): Vector {
  return product(price, demand);
}
