import { addOuter, solve, tryCholesky, type Cholesky, type Symmetric } from "../numeric/symmetric.js";
import { addScaled, dot, norm, type Vector } from "../numeric/vector.js";

const MAX_FACTORISATIONS = 40;

/** The θ in x: `count` blocks of `rank` entries, each confined to the unit ball. */
export interface Balls {
  count: number;
  rank: number;
  /** Each ball's Lagrange multiplier. The step updates them, for the next step to start from. */
  multipliers: number[];
}

/**
 * One step of sequential quadratic programming: maximises the quadratic model subject to the balls' tangent planes.
 * A ball's multiplier is also the model's extra curvature, so it is raised until the step is of a sensible length.
 */
export function newtonStep(x: Vector, gradient: Vector, curvature: Symmetric, balls: Balls): Vector | undefined {
  const { count, rank, multipliers } = balls;
  const part = (of: Vector, ball: number): Vector => of.subarray(ball * rank, (ball + 1) * rank);
  const normals = Array.from({ length: count }, (_, ball) => {
    const normal = new Float64Array(x.length);
    normal.set(part(x, ball), ball * rank);
    return normal;
  });
  const least = normals.map((_, ball) => 1e-6 * norm(part(gradient, ball)) + 1e-30);
  const damping = least.map((floor, ball) => Math.max(floor, multipliers[ball]));
  let rounding = 1e-14;
  let step: Vector | undefined;

  for (let attempt = 0, settled = 0; attempt < MAX_FACTORISATIONS; attempt++) {
    // Curvature across a binding ball's surface leaves the step unchanged, but can make the model definite.
    const model = { size: curvature.size, data: curvature.data.slice() };
    normals.forEach((normal, ball) => addOuter(model, 2 * multipliers[ball], part(normal, ball), ball * rank));
    const factor = tryCholesky(
      model,
      (i) => (i < count * rank ? damping[Math.floor(i / rank)] : 0) + rounding * model.data[i * model.size + i],
    );
    if (!factor) {
      damping.forEach((value, ball) => (damping[ball] = Math.max(4 * value, 1e4 * least[ball])));
      rounding = Math.min(1, rounding * 10);
      continue;
    }
    const found = (step = stepWithinTangents(factor, gradient, normals, multipliers));
    const wanted = damping.map((value, ball) => {
      const length = norm(part(found, ball));
      if (length > 1.5) return Math.max(multipliers[ball], value * length);
      // A multiplier far below the damping means the step is needlessly short, unless damping is what made it work.
      return attempt > 0 ? Math.max(value, multipliers[ball]) : Math.max(multipliers[ball], least[ball]);
    });
    const close = wanted.every((value, ball) => value < 1.5 * damping[ball] && value > damping[ball] / 3);
    if (close || ++settled > 6) break;
    wanted.forEach((value, ball) => (damping[ball] = value));
  }
  return step;
}

/** Solves for the tangent planes' multipliers, which are at least 0, by coordinate descent on the small dual. */
function stepWithinTangents(factor: Cholesky, gradient: Vector, normals: Vector[], multipliers: number[]): Vector {
  const step = solve(factor, gradient);
  const responses = normals.map((normal) => solve(factor, normal));
  const coupling = normals.map((normal) => responses.map((response) => dot(normal, response)));
  const excess = normals.map((normal) => dot(normal, step) - (1 - dot(normal, normal)) / 2);
  for (let sweep = 0; sweep < (normals.length > 1 ? 2000 : 1); sweep++) {
    let moved = false;
    coupling.forEach((row, ball) => {
      const left = row.reduce((rest, entry, other) => rest - entry * multipliers[other], excess[ball]);
      const next = row[ball] > 0 ? Math.max(0, multipliers[ball] + left / row[ball]) : 0;
      moved ||= Math.abs(next - multipliers[ball]) > 1e-12 * next;
      multipliers[ball] = next;
    });
    if (!moved) break;
  }
  responses.forEach((response, ball) => addScaled(step, -multipliers[ball], response));
  return step;
}
