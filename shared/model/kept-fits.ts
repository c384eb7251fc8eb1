import type { Dataset } from "../data/dataset.js";
import type { Threads } from "../threads.js";
import { fitModel, type Fit, type ModelSettings } from "./fit.js";
import type { PriceSetting } from "./price-setting.js";

/** One fit is the answer's, and one the review's, with another answer to how prices were set. */
const MOST_FITS = 2;

/** All that a fit reads of the history. */
function fittedPart(past: Dataset): object {
  return { ...past, cost: null, today: null, measure: null, positions: null, rowNumbers: null };
}

/** All that it reads of the settings. The type makes a new setting fail to compile until it is here. */
function keyOf(settings: ModelSettings): string {
  const { kernel, gamma, elasticity, tolerance, hiddenShare } = settings;
  const evidence = settings.evidence.name;
  const read: Record<keyof ModelSettings, unknown> = { kernel, gamma, elasticity, tolerance, evidence, hiddenShare };
  return JSON.stringify(read);
}

function areEqual(a: unknown, b: unknown): boolean {
  if (a instanceof Float64Array && b instanceof Float64Array)
    return a.length === b.length && a.every((value, i) => Object.is(value, b[i]));
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return Object.is(a, b);
  const [own, other] = [a, b] as Record<string, unknown>[];
  return Object.keys({ ...own, ...other }).every((key) => areEqual(own[key], other[key]));
}

/**
 * The fits of the latest history, for evaluations that follow one another. A fit does not depend on the policies, the
 * measure or the confidence, and the usual price hardly on any setting. Results are the same as without it.
 */
export class KeptFits {
  private past?: Dataset;
  private setting?: PriceSetting;
  private fits = new Map<string, Fit>();
  /** A fit goes on working after it is made, and must then answer to the present evaluation. */
  private threads!: Threads;

  /** Starts an evaluation. A fit knows its own customers by their very list of features, so equal rows get that list. */
  recognise(past: Dataset): Dataset {
    if (this.past && areEqual(fittedPart(past), fittedPart(this.past)))
      return { ...past, features: this.past.features };
    [this.past, this.setting, this.fits] = [past, undefined, new Map()];
    return past;
  }

  readonly fit: typeof fitModel = async (past, settings, threads, onReference, known) => {
    if (past.features !== this.past?.features) return fitModel(past, settings, threads, onReference, known);
    this.threads = threads;
    const present: Threads = {
      count: threads.count,
      pause: () => this.threads.pause(),
      run: (job, input) => this.threads.run(job, input),
    };
    const key = keyOf(settings);
    const fit = this.fits.get(key) ?? (await fitModel(past, settings, present, onReference, known ?? this.setting));
    this.setting = fit.reference?.setting ?? this.setting;
    this.fits.delete(key);
    if (fit.model.fitted) this.fits.set(key, fit);
    this.fits = new Map([...this.fits].slice(-MOST_FITS));
    return fit;
  };
}
