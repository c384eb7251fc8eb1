// The customers whose price a policy moves, and who hold the money, may respond unlike those who show the effect of
// price. So each policy adds a column to the kernel: its exposure times the departure. The weights must balance it,
// which estimates the response of just those customers, however the policy picked them.
import { isMoney } from "../data/columns.js";
import type { Dataset, Target } from "../data/dataset.js";
import { transposeTimesBySpans } from "../linalg/spans.js";
import { addBlock, addEntry, zeroMatrix, type Symmetric } from "../linalg/symmetric.js";
import { beside, fromColumns } from "../linalg/tall.js";
import { dot, filled, mix, product, scaled, tabulate, weightedMean, type Vector } from "../linalg/vector.js";
import { plausibleSlopes } from "../model/kernel-parts.js";
import { precisionOf, type Doubt, type JointSummary, type Rows } from "../model/model.js";
import type { Described } from "../model/prediction.js";
import { logPrices } from "../model/price-setting.js";
import { CONTROL } from "../model/priors.js";
import type { Reference } from "../model/reference.js";
import { TUNING } from "../model/tuning.js";
import type { Threads } from "../threads.js";
import { changeOf } from "./elasticity.js";

/** How each history row's slope differs from the rest, at one prior deviation: scale × worth × change − centre. */
interface Exposure {
  values: Vector;
  scale: number;
  centre: number;
}

/** What a policy adds to the kernel on the history. The steps of a sweep share it. */
export interface OwnResponse {
  exposure: Exposure;
  columns: Vector[];
  joint: Pick<JointSummary, "history" | "information" | "doubts">;
}

interface Fitted {
  past: Dataset;
  reference: Reference;
  threads: Threads;
}

/** What a sale to each customer is worth at the usual price. */
function worthOf({ measure }: Dataset, usual: Vector, cost: Vector | undefined): Vector {
  return tabulate(usual.length, (i) => (isMoney(measure) ? Math.exp(usual[i]) - (cost?.[i] ?? 0) : 1));
}

/** The part of a change that only undoes the departure is left out. The most exposed differ by one `strongChange`. */
function exposureOf({ past, reference }: Fitted, change: Vector): Exposure {
  const { counts } = past;
  const { departure, demand } = reference.history;
  const [worth, middle] = [worthOf(past, reference.setting.history.usual, past.cost), weightedMean(departure, counts)];
  let [along, spread, squares, sizes, total] = [0, 0, 0, 0, 0];
  for (let i = 0; i < counts.length; i++) {
    const stake = worth[i] * change[i];
    along += counts[i] * change[i] * (departure[i] - middle);
    spread += counts[i] * (departure[i] - middle) ** 2;
    squares += counts[i] * demand[i] * stake ** 2;
    sizes += counts[i] * demand[i] * Math.abs(stake);
    total += counts[i] * demand[i] * stake;
  }
  const undoing = along / (spread + 1e-12);
  const size = (total < 0 ? -1 : 1) * TUNING.strongChange * plausibleSlopes(reference);
  const scale = squares > 0 ? (size * sizes) / squares : 0;
  const raw = tabulate(counts.length, (i) => scale * worth[i] * (change[i] - undoing * (departure[i] - middle)));
  const centre = weightedMean(raw, counts);
  return { values: mix(1, raw, -centre, filled(raw.length, 1)), scale, centre };
}

/**
 * The unlearnt rule may follow demand more closely for the exposed, which would pass for their response to price. So the
 * exposure multiplies the control function as well as the departure.
 */
function columnsOf(
  reference: Reference,
  { price, reference: revenue }: JointSummary["target"],
  exposure: Vector,
  { departure, control }: Pick<Described, "departure" | "control">,
): { values: Vector; doubt: Doubt }[] {
  const { family, prior, confoundedShare } = reference;
  const tangent = tabulate(price.length, (i) => price[i] * Math.max(0, family.variance(revenue[i] / price[i]) || 0));
  const confounded = scaled(control, Math.min(1, prior.deviations[CONTROL] / plausibleSlopes(reference)));
  const level = product(exposure, tangent);
  return [
    { values: product(level, departure), doubt: "customer-response" as const },
    ...(confoundedShare > 0 ? [{ values: product(level, confounded), doubt: "confounding" as const }] : []),
  ];
}

export function withColumns({ factor, rowNorms, ...rest }: Rows, columns: Vector[], threads: Threads): Rows {
  const squares = columns.reduce(
    (total, column) => mix(1, total, 1, product(column, column)),
    product(rowNorms, rowNorms),
  );
  const own = fromColumns(factor.rows, columns, threads.count > 1);
  return {
    ...rest,
    factor: beside(...("parts" in factor ? factor.parts : [factor]), own),
    rowNorms: squares.map(Math.sqrt),
  };
}

async function bordered(
  { history, information }: JointSummary,
  columns: Vector[],
  threads: Threads,
): Promise<Symmetric> {
  const [out, precision] = [zeroMatrix(information.size + columns.length), precisionOf(history)];
  addBlock(out, 0, 0, information);
  for (const [at, column] of columns.entries()) {
    const weighted = product(precision, column);
    const cross = await transposeTimesBySpans(threads, history.factor, weighted);
    const own = columns.slice(0, at + 1).map((other) => dot(weighted, other));
    [...cross, ...own].forEach((value, j) => addEntry(out, information.size + at, j, value));
  }
  return out;
}

export async function ownResponseOf(
  fitted: Fitted,
  target: Target,
  joint: JointSummary,
  earlier?: OwnResponse,
): Promise<OwnResponse> {
  const { past, reference, threads } = fitted;
  const change = target.sameCustomers ? changeOf(past, target, reference) : filled(past.price.length, 1);
  const exposure = exposureOf(fitted, change);
  if (earlier?.exposure.values.every((value, i) => Math.abs(value - exposure.values[i]) < 1e-6))
    return { ...earlier, exposure: { ...exposure, values: earlier.exposure.values } };

  const found = columnsOf(reference, joint.history, exposure.values, reference.history);
  const [columns, doubts] = [found.map((column) => column.values), found.map(({ doubt }) => doubt)];
  const [history, information] = [
    withColumns(joint.history, columns, threads),
    await bordered(joint, columns, threads),
  ];
  return { exposure, columns, joint: { history, information, doubts: [...joint.doubts!, ...doubts] } };
}

/** The same columns on the policy's own rows. */
export async function columnsOnTarget(
  { past, reference }: Fitted,
  target: Target,
  rows: JointSummary["target"],
  { exposure: { values: own, scale, centre } }: OwnResponse,
): Promise<Vector[]> {
  const { usual, control } = await reference.priced(target);
  const values = target.sameCustomers ? own : worthOf(past, usual, target.cost).map((worth) => scale * worth - centre);
  const departure = mix(1, logPrices(target.price, reference.setting.knee), -1, usual);
  return columnsOf(reference, rows, values, { departure, control }).map((column) => column.values);
}
