import { ADVERSARY } from "./settings.js";

/**
 * What one solve may spend on the adversary's replies, in evaluations of their objective. The loops around a reply and
 * inside it each have a limit, but those multiply to hundreds of millions, so they all draw on this one count as well.
 * It runs out when Γ is thousands of times the revenue, or sooner at a tight tolerance. The primal bound then comes from
 * the guesses at hand, since any guess gives one.
 */
export class Effort {
  private evaluations = 0;

  spend(): void {
    this.evaluations++;
  }

  get exhausted(): boolean {
    return this.evaluations >= ADVERSARY.maxEvaluations;
  }
}
