import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { normalQuantile } from "../linalg/probability.js";
import { cholesky, solveLower, submatrix, type Symmetric } from "../linalg/symmetric.js";
import { dot, sum, tabulate, type Vector } from "../linalg/vector.js";
import { STANDARD_CONFIDENCE } from "./priors.js";
import { TUNING } from "./tuning.js";

/** The linearised likelihood of θ: exp(scoreᵀθ − ½ θᵀ·information·θ). */
export interface Evidence {
  information: Symmetric;
  score: Vector;
}

/** The evidence about some columns that is left once the first `leading` columns have explained all they can. */
export function evidenceBeyond({ information, score }: Evidence, leading: number): (columns: number[]) => Evidence {
  const factor = cholesky(submatrix(information, [...Array(leading).keys()]), () => 1);
  const explainedScore = solveLower(factor, score.subarray(0, leading));
  return (columns) => {
    const explained = columns.map((j) =>
      solveLower(factor, information.data.subarray(j * information.size, j * information.size + leading)),
    );
    const left = submatrix(information, columns);
    explained.forEach((a, i) => explained.forEach((b, j) => (left.data[i * left.size + j] -= dot(a, b))));
    return {
      information: left,
      score: tabulate(columns.length, (i) => score[columns[i]] - dot(explained[i], explainedScore)),
    };
  };
}

/**
 * The root of the posterior mean of the squared amplitude. The mode would be 0 whenever the data are too few to show
 * a departure from the reference, which is just when the bound must allow for one. The prior is log-normal.
 */
export function fitAmplitude({ information, score }: Evidence, priorMedian: number): number {
  const { size, data } = information;
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    Matrix.from1DArray(size, size, Array.from(data)),
    {
      assumeSymmetric: true,
    },
  );
  const modes = realEigenvalues.map((value, j) => ({
    strength: Math.max(0, value),
    signal: dot(Float64Array.from(eigenvectorMatrix.getColumn(j)), score) ** 2,
  }));
  const grid = Array.from({ length: 61 }, (_, step) => {
    const deviations = (step - 24) / 6;
    const variance = (priorMedian * Math.exp(TUNING.amplitudeSpread * deviations)) ** 2;
    const logLikelihood = modes.reduce(
      (total, { strength, signal }) =>
        total + (signal * variance) / (1 + strength * variance) - Math.log1p(strength * variance),
      0,
    );
    return { variance, logPosterior: (logLikelihood - deviations ** 2) / 2 };
  });
  const peak = Math.max(...grid.map(({ logPosterior }) => logPosterior));
  const weights = Float64Array.from(grid, ({ logPosterior }) => Math.exp(logPosterior - peak));
  const variances = Float64Array.from(grid, ({ variance }) => variance);
  return Math.sqrt(dot(weights, variances) / sum(weights));
}

/**
 * The amplitude that the sample bears out beyond chance, when this is one of `among` sets of columns that were tried.
 * With information I, E‖score‖² = tr I + amplitude²·tr I², and by chance ‖score‖² is nearly a scaled χ².
 */
export function supportedAmplitude({ information: { size, data }, score }: Evidence, among: number): number {
  const [trace, squares] = [sum(tabulate(size, (j) => data[j * (size + 1)])), dot(data, data)];
  if (!(trace > 1e-9)) return 0;
  const errors = normalQuantile(1 - (1 - STANDARD_CONFIDENCE) / among);
  // Wilson and Hilferty's quantile, at Satterthwaite's degrees of freedom.
  const spread = (2 * squares) / (9 * trace ** 2);
  const byChance = trace * (1 - spread + errors * Math.sqrt(spread)) ** 3;
  return Math.sqrt(Math.max(0, dot(score, score) - byChance) / squares);
}
