import { copyColumns, setColumn, type Tall } from "../numeric/tall.js";
import { clamp, deviation, tabulate, type Vector } from "../numeric/vector.js";
import type { Pause } from "../progress.js";
import type { Axis } from "./points.js";
import { dataShareOf, PRICE, type Appraisal, type Reference } from "./reference.js";
import { featureAxes, smoothBasis, writeSmooth } from "./smooth.js";

/** One way in which true demand may depart from the logistic reference. Its columns are in log odds. */
export interface KernelPart {
  name: string;
  rank: number;
  /** The amplitude expected before the data are seen. */
  typical: number;
  /** Whether the data may change that amplitude. */
  learnt: boolean;
  /** Writes its columns, each row times its scale, into `out` from column `at` on. */
  write(offers: Appraisal, scale: Vector, out: Tall, at: number): void | Promise<void>;
}

const CURVE_LENGTH = 0.7;
const JOINT_PRICE_LENGTH = 1.5;
const JOINT_AMPLITUDE = 0.4;
const JOINT_SLOPE = 0.3;
const CURVE_AMPLITUDE = 0.25;
const CURVE_SLOPE = 0.6;
const JOINT_LENGTH = 0.9;
const INTERACTION_SLOPE = 0.25;
const UNTRIED_SLOPE = 0.5;
const PRICE_CURVE_RANK = 14;
const JOINT_RANK = 56;
/** This many design columns may each change the effect of price. */
const MAX_INTERACTIONS = 32;

/** The ways that the fitted kernel allows for, beyond the reference's own coefficients. */
export async function kernelParts(reference: Reference, pause: Pause): Promise<KernelPart[]> {
  const { history, prior, tried } = reference;
  const slopeRange = prior.deviations[PRICE];
  const priceWidth = deviation(history.logPrice);
  const pricesVary = priceWidth > 1e-6;
  const rows = history.price.length;

  const smooth = async (
    name: string,
    axesOf: (offers: Appraisal) => Axis[],
    maxRank: number,
    typical: number,
  ): Promise<KernelPart> => {
    const basis = await smoothBasis(axesOf(history), maxRank, pause);
    const write: KernelPart["write"] = (offers, scale, out, at) =>
      writeSmooth(basis, axesOf(offers), scale, out, at, pause);
    return { name, rank: basis.rank, typical, learnt: true, write };
  };
  const priceAxis = ({ logPrice }: Appraisal, lengthScale: number): Axis[] =>
    pricesVary ? [{ values: logPrice, lengthScale }] : [];

  // A curve's slope is about its amplitude over its length scale, and should not dwarf the plausible slopes.
  const curveScale = CURVE_LENGTH * priceWidth;
  const jointScale = Math.max(JOINT_PRICE_LENGTH * priceWidth, JOINT_AMPLITUDE / (JOINT_SLOPE * slopeRange));
  const interactions = Math.min(MAX_INTERACTIONS, history.encoded.design.columns);
  const parts = [
    await smooth(
      "price curve",
      (offers) => priceAxis(offers, curveScale),
      PRICE_CURVE_RANK,
      Math.min(CURVE_AMPLITUDE, CURVE_SLOPE * slopeRange * curveScale),
    ),
    await smooth(
      "features and price",
      (offers) =>
        offers.encoded.axes.length > 0
          ? [...featureAxes(offers.encoded, JOINT_LENGTH), ...priceAxis(offers, jointScale)]
          : [],
      clamp(Math.ceil(rows / 2), 1, JOINT_RANK),
      JOINT_AMPLITUDE,
    ),
    {
      name: "price effect by feature",
      rank: interactions,
      typical:
        (INTERACTION_SLOPE * slopeRange) / Math.sqrt(Math.max(1, Math.min(interactions, history.encoded.axes.length))),
      learnt: true,
      write: ({ encoded, departure }: Appraisal, scale: Vector, out: Tall, at: number) =>
        copyColumns(
          encoded.design,
          interactions,
          tabulate(scale.length, (i) => scale[i] * departure[i]),
          out,
          at,
        ),
    },
    {
      // Past the prices that were tried, the slope that the data showed may not last. They cannot say, so this is fixed.
      name: "untried prices",
      rank: 2,
      typical: UNTRIED_SLOPE * slopeRange * Math.sqrt(dataShareOf(reference)),
      learnt: false,
      write({ departure }: Appraisal, scale: Vector, out: Tall, at: number): void {
        setColumn(
          out,
          at,
          departure.map((value, i) => scale[i] * Math.max(0, tried[0] - value)),
        );
        setColumn(
          out,
          at + 1,
          departure.map((value, i) => scale[i] * Math.max(0, value - tried[1])),
        );
      },
    },
  ];
  return parts.filter(({ rank }) => rank > 0);
}
