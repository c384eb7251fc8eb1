import type { Dataset } from "../../data/dataset.js";
import { nameWords, suggests } from "../../data/names.js";
import { roundCuts } from "../../data/parts.js";
import type { Vector } from "../../linalg/vector.js";

/** A feature cut into ordered bins, or into its categories. */
export interface BinnedFeature {
  feature: number;
  bins: Uint16Array;
  /** Bins of values. One more, the last, holds the missing numbers. */
  size: number;
  /** For numbers: bin b holds the values up to and including cuts[b]. */
  cuts?: number[];
}

const MOST_BINS = 32;
/** A longer list of values is no rule that a manager can read. */
export const MOST_LISTED = 30;

const PROTECTED = new RegExp(
  "\\b(?:sex|gender|(?:fe)?male|wom[ae]n|m[ae]n|transgender|salutation|geschlecht|sexe|sexo|genero|" +
    "age[ds]?\\d*|age(?:band|group|range)|(?:date ?of ?)?birth\\w*|born|dob|yob|senior ?citizen|senior|elderly|pensioner|retired|alter|edad|" +
    "ethnic\\w*|race|racial|hispanic|latin[oa]|caste|nationality|national origin|citizen\\w*|immigra\\w+|migrant|" +
    "religio\\w+|faith|creed|muslim|jewish|christian|hindu|disab\\w+|handicap\\w*|pregnan\\w+|maternity|" +
    "marital|married|divorced|widow\\w*|sexual\\w*|lgbt\\w*|veteran|genetic\\w*)\\b",
);
const AGE_OF_A_THING =
  /\b(?:vehicle|veh|car|account|policy|contract|building|home|house|property|product|stock|device|lead|quote|listing|company|firm|business|pet) age\b|\bage of (?!(?:the )?(?:customer|client|driver|applicant|insured|holder))/;
const PROTECTED_VALUE =
  /^(?:(?:fe)?male|wom[ae]n|mrs|married|divorced|widowed|hispanic|caucasian|african american|muslim|jewish|christian|catholic|hindu)$/;

/** A guess from a feature's name and its values. It cannot find a proxy, such as a postcode. */
export function looksProtected({ name, categories = [] }: Dataset["columns"][number]): boolean {
  const values = categories.map(nameWords).filter(Boolean);
  return (
    PROTECTED.test(nameWords(name).replace(AGE_OF_A_THING, "")) ||
    values.some((value) => PROTECTED_VALUE.test(value)) ||
    values.toSorted().join() === "f,m"
  );
}

/** Every later offer lies past any cut in a date. */
export function looksLikeDate(name: string): boolean {
  return suggests(name, "period") || /\b(?:date|datetime|timestamp)\b|\w (?:at|on)$/.test(nameWords(name));
}

export function binned({ columns, features }: Dataset, feature: number): BinnedFeature {
  const [{ categories }, values] = [columns[feature], features[feature]];
  if (categories) return { feature, bins: Uint16Array.from(values), size: categories.length };
  const cuts = cutsOf(values.filter((value) => !Number.isNaN(value)).sort());
  const bins = new Uint16Array(values.length);
  for (let row = 0; row < values.length; row++) {
    let bin = 0;
    while (bin < cuts.length && values[row] > cuts[bin]) bin++;
    bins[row] = Number.isNaN(values[row]) ? cuts.length + 1 : bin;
  }
  return { feature, bins, size: cuts.length + 1, cuts };
}

/** Every value if they are few, or else round numbers near evenly spaced quantiles. */
function cutsOf(sorted: Vector): number[] {
  const distinct = sorted.filter((value, i) => value !== sorted[i + 1]);
  return distinct.length <= MOST_BINS ? [...distinct.subarray(0, -1)] : roundCuts(sorted, MOST_BINS, 0.5);
}
