import type { Vector } from "../numeric/vector.js";
import type { Region } from "./region.js";

const FIRST_STIFFNESS = 10;
const STIFFENING = 8;
const MOST_STIFFNESS = 1e9;

/** What the fence does to one shift. Only the rows that press on it are listed. */
export interface Contact {
  cost: number;
  rows: number[];
  /** The cost's slope in each listed row's shift: the next estimate of its multiplier. */
  force: number[];
  /** The cost's curvature there. */
  spring: number[];
}

/**
 * Holds a shift inside the box by the method of multipliers. Few rows ever touch it, and its multipliers turn any
 * approximate maximum into a proven upper bound.
 */
export class Fence {
  /** Positive where the upper edge binds, negative where the lower one does. */
  multipliers: Vector;
  private stiffness = FIRST_STIFFNESS;

  /** `scale` is the size of the objective that the cost is taken from. */
  constructor(
    private readonly region: Region,
    private readonly scale: number,
    multipliers?: Vector,
  ) {
    this.multipliers = multipliers ?? new Float64Array(region.below.length);
  }

  contact(shift: Vector): Contact {
    const { below, above, rowNorms, radius } = this.region;
    const { multipliers } = this;
    const contact: Contact = { cost: 0, rows: [], force: [], spring: [] };
    for (let i = 0; i < shift.length; i++) {
      if (multipliers[i] === 0 && shift[i] <= above[i] && shift[i] >= -below[i]) continue;
      const width = Math.max(1e-12, Math.min(radius * rowNorms[i], Math.max(below[i] + above[i], 0.01)));
      const spring = (this.stiffness * this.scale) / width ** 2;
      const pushed = shift[i] + multipliers[i] / spring;
      const force = spring * (pushed > above[i] ? pushed - above[i] : Math.min(0, pushed + below[i]));
      contact.cost += (force ** 2 - multipliers[i] ** 2) / (2 * spring);
      if (force === 0) continue;
      contact.rows.push(i);
      contact.force.push(force);
      contact.spring.push(spring);
    }
    return contact;
  }

  /** Takes the forces at an approximate maximum as the new multipliers, and stiffens if it is not yet met. */
  update(shift: Vector, met: boolean): void {
    const { rows, force } = this.contact(shift);
    this.multipliers = addAtRows(new Float64Array(shift.length), rows, force, 1);
    if (!met) this.stiffness = Math.min(MOST_STIFFNESS, this.stiffness * STIFFENING);
  }
}

/** Adds scale · values to the listed rows, in place. Returns `to`. */
export function addAtRows(to: Vector, rows: number[], values: number[], scale: number): Vector {
  for (let at = 0; at < rows.length; at++) to[rows[at]] += scale * values[at];
  return to;
}
