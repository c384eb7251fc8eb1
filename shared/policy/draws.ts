import { randomBinomial } from "d3-random";

/**
 * Numbers in (0, 1) that one seed always repeats: a Weyl sequence through MurmurHash3's finaliser. A seed decides who
 * is in which arm of a test that may still be running, so this sequence can never be swapped for another.
 */
export function seededUniforms(seed: number): () => number {
  let state = Math.imul(seed, 0x2545f491);
  return () => {
    let bits = (state = (state + 0x9e3779b9) | 0);
    bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  };
}

/** An exact draw of the number of successes. Its time grows as the logarithm of the trials, at most. */
export function binomial(trials: number, chance: number, uniform: () => number): number {
  return randomBinomial.source(uniform)(trials, chance)();
}
