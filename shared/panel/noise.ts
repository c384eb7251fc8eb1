import { filled, type Vector } from "../linalg/vector.js";
import type { Layout } from "./read.js";

/** The covariance of one series' log sales: white noise, a stationary AR(1) and a random walk. Series are independent. */
export interface Covariance {
  /** For each cell. */
  white: Vector;
  ar: number;
  /** The AR(1)'s correlation over one step. */
  persistence: number;
  /** The variance of one step of the walk. */
  walk: number;
  /** For each series, what all its variances are multiplied by. */
  scales?: Vector;
}

/** A shape over time, such as a level or a trend, that each series has in a size of its own. */
export interface Pattern {
  shape: Vector;
  /** For each series, the variance of that size. Without it any size is possible, and weights balance it exactly. */
  variances?: Vector;
}

/** A pattern that the earlier ones leave less than this share of adds nothing. */
const DEPENDENT = 1e-9;

/**
 * Applies Σ⁻¹ = Wᵀ(I − QQᵀ)W in one pass over each series. W is the Kalman filter, which turns values into their
 * standardised innovations, and Q holds the patterns after it, one Sherman–Morrison update each.
 */
export class Noise {
  /** For each cell: 1 / the innovation's deviation, the AR(1)'s decay since the last cell, and the two gains. */
  private readonly scale: Vector;
  private readonly decay: Vector;
  private readonly arGain: Vector;
  private readonly walkGain: Vector;
  private readonly basis: Vector[] = [];
  /** log det Σ, and for each series the cells less the patterns: the terms of a restricted likelihood. */
  logDeterminant = 0;
  readonly freedom: Vector;

  constructor(
    readonly layout: Layout,
    { white, ar, persistence, walk, scales }: Covariance,
    patterns: Pattern[],
  ) {
    const { starts, time } = layout;
    [this.scale, this.decay, this.arGain, this.walkGain] = [0, 1, 2, 3].map(() => filled(white.length, 0));
    this.freedom = filled(starts.length - 1, 0);
    for (let series = 0; series + 1 < starts.length; series++) {
      this.freedom[series] = starts[series + 1] - starts[series];
      const size = scales?.[series] ?? 1;
      // The state's covariance is [[aa, aw], [aw, ww]].
      let [aa, aw, ww] = [ar, 0, 0];
      for (let i = starts[series]; i < starts[series + 1]; i++) {
        const gap = time && i > starts[series] ? time[i] - time[i - 1] : 0;
        const decay = gap === 1 ? persistence : persistence ** gap;
        aa = decay * decay * (aa - ar) + ar;
        aw *= decay;
        ww += gap * walk;
        const withAr = aa + aw;
        const withWalk = aw + ww;
        const variance = withAr + withWalk + white[i];
        this.decay[i] = decay;
        this.arGain[i] = withAr / variance;
        this.walkGain[i] = withWalk / variance;
        this.scale[i] = 1 / Math.sqrt(size * variance);
        this.logDeterminant += Math.log(size * variance);
        aa -= withAr * this.arGain[i];
        aw -= withAr * this.walkGain[i];
        ww -= withWalk * this.walkGain[i];
      }
    }
    for (const pattern of patterns) this.add(pattern);
  }

  private add({ shape, variances }: Pattern): void {
    const { starts } = this.layout;
    const whole = this.filter(shape);
    const rest = this.withoutPatterns(whole);
    for (let series = 0; series + 1 < starts.length; series++) {
      let [all, left] = [0, 0];
      for (let i = starts[series]; i < starts[series + 1]; i++) {
        all += whole[i] * whole[i];
        left += whole[i] * rest[i];
      }
      const counts = left > DEPENDENT * all;
      const scale = counts ? 1 / Math.sqrt(left + (variances ? 1 / variances[series] : 0)) : 0;
      for (let i = starts[series]; i < starts[series + 1]; i++) rest[i] *= scale;
      if (!counts) continue;
      this.logDeterminant += Math.log(left);
      this.freedom[series]--;
    }
    this.basis.push(rest);
  }

  /** Wv. */
  filter(values: Vector): Vector {
    const { scale, decay, arGain, walkGain } = this;
    const { starts } = this.layout;
    const out = new Float64Array(values.length);
    for (let series = 0; series + 1 < starts.length; series++) {
      for (let i = starts[series], ar = 0, walk = 0; i < starts[series + 1]; i++) {
        ar *= decay[i];
        const innovation = values[i] - ar - walk;
        ar += arGain[i] * innovation;
        walk += walkGain[i] * innovation;
        out[i] = innovation * scale[i];
      }
    }
    return out;
  }

  /** W⁻¹u. Of whitened residuals, it gives the residuals themselves, less the series' patterns. */
  unfilter(whitened: Vector): Vector {
    const { scale, decay, arGain, walkGain } = this;
    const { starts } = this.layout;
    const out = new Float64Array(whitened.length);
    for (let series = 0; series + 1 < starts.length; series++) {
      for (let i = starts[series], ar = 0, walk = 0; i < starts[series + 1]; i++) {
        ar *= decay[i];
        const innovation = whitened[i] / scale[i];
        out[i] = innovation + ar + walk;
        ar += arGain[i] * innovation;
        walk += walkGain[i] * innovation;
      }
    }
    return out;
  }

  /** Wᵀu. */
  back(whitened: Vector): Vector {
    const { scale, decay, arGain, walkGain } = this;
    const { starts } = this.layout;
    const out = new Float64Array(whitened.length);
    for (let series = 0; series + 1 < starts.length; series++) {
      for (let i = starts[series + 1] - 1, ar = 0, walk = 0; i >= starts[series]; i--) {
        out[i] = whitened[i] * scale[i] + arGain[i] * ar + walkGain[i] * walk;
        ar = (ar - out[i]) * decay[i];
        walk -= out[i];
      }
    }
    return out;
  }

  private withoutPatterns(filtered: Vector): Vector {
    const { starts } = this.layout;
    const out = filtered.slice();
    for (const column of this.basis) {
      for (let series = 0; series + 1 < starts.length; series++) {
        let along = 0;
        for (let i = starts[series]; i < starts[series + 1]; i++) along += column[i] * filtered[i];
        for (let i = starts[series]; i < starts[series + 1]; i++) out[i] -= along * column[i];
      }
    }
    return out;
  }

  /** (I − QQᵀ)Wv. Of residuals, these are uncorrelated and of unit variance if the covariance is right. */
  whiten(values: Vector): Vector {
    return this.withoutPatterns(this.filter(values));
  }

  /** Σ⁻¹v. */
  precise(values: Vector): Vector {
    return this.back(this.whiten(values));
  }

  /** DᵀΣ⁻¹D, row by row, where D says which of `size` levels each cell has. It costs the square of each series' length. */
  between(levelOf: Int32Array, size: number): Float64Array {
    const { scale, decay, arGain, walkGain } = this;
    const { starts } = this.layout;
    const out = new Float64Array(size * size);
    const patterns = this.basis.map((column) => this.back(column));
    const [arAhead, walkAhead] = this.ahead();
    const entries = new Float64Array(scale.length > 0 ? longest(starts) : 0);
    for (let series = 0; series + 1 < starts.length; series++) {
      const to = starts[series + 1];
      for (let s = starts[series]; s < to; s++) {
        for (let t = s, ar = 0, walk = 0; t < to; t++) {
          ar *= decay[t];
          const innovation = (t === s ? 1 : 0) - ar - walk;
          ar += arGain[t] * innovation;
          walk += walkGain[t] * innovation;
          entries[t - s] = innovation * scale[t] * scale[t] + arAhead[t] * ar + walkAhead[t] * walk;
        }
        for (const pattern of patterns) {
          for (let t = s, own = pattern[s]; t < to; t++) entries[t - s] -= own * pattern[t];
        }
        entries[0] /= 2;
        for (let t = s, row = levelOf[s] * size; t < to; t++) out[row + levelOf[t]] += entries[t - s];
      }
    }
    for (let a = 0; a < size; a++) {
      for (let b = a; b < size; b++) out[a * size + b] = out[b * size + a] = out[a * size + b] + out[b * size + a];
    }
    return out;
  }

  /** N·gain for each cell, where mᵀNm is the sum of squares that a state m adds to all later innovations. */
  private ahead(): [Vector, Vector] {
    const { scale, decay, arGain, walkGain } = this;
    const { starts } = this.layout;
    const [ar, walk] = [filled(scale.length, 0), filled(scale.length, 0)];
    for (let series = 0; series + 1 < starts.length; series++) {
      for (let i = starts[series + 1] - 1, aa = 0, aw = 0, ww = 0; i >= starts[series]; i--) {
        ar[i] = aa * arGain[i] + aw * walkGain[i];
        walk[i] = aw * arGain[i] + ww * walkGain[i];
        const own = scale[i] ** 2 + ar[i] * arGain[i] + walk[i] * walkGain[i];
        aa = decay[i] ** 2 * (aa - 2 * ar[i] + own);
        aw = decay[i] * (aw - ar[i] - walk[i] + own);
        ww += own - 2 * walk[i];
      }
    }
    return [ar, walk];
  }
}

export function longest(starts: Int32Array): number {
  return starts.reduce((most, start, series) => Math.max(most, series > 0 ? start - starts[series - 1] : 0), 0);
}

/** Independent cells with these variances, and a level for each series. */
export function whiteNoise(layout: Layout, white: Vector): Noise {
  return new Noise(layout, { white, ar: 0, persistence: 0, walk: 0 }, [{ shape: filled(white.length, 1) }]);
}
