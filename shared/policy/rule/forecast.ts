// Readers of version 1 refuse a field that they do not know. So that a forecast alone does not shut them out, a rule of
// that version holds it as the last sentence of its summary, in a fixed form.
import type { Forecast, Rule } from "./rule.js";

type Shares = Record<Exclude<keyof Forecast, "measure">, number | null>;

const SHARE = String.raw`([+-]\d+\.\d\d)%`;
const SENTENCE = new RegExp(`Forecast for (revenue|profit|conversion|volume): ${SHARE} \\(${SHARE} to ${SHARE}\\)\\.$`);

function shareText(share: number): string {
  return `${share < 0 ? "" : "+"}${(100 * share).toFixed(2)}%`;
}

/** The rule as a search hands it over. There is no forecast where today's figure is not above 0. */
export function withEvidence(
  rule: Rule,
  { recommended, summary }: { recommended: boolean; summary: string },
  measure: Forecast["measure"],
  { relativeEstimate, relativeLowerBound, relativeUpperBound }: Shares,
): Rule {
  if (relativeEstimate === null || relativeLowerBound === null || relativeUpperBound === null)
    return { ...rule, evidence: { recommended, summary } };
  const forecast = { measure, relativeEstimate, relativeLowerBound, relativeUpperBound };
  if (rule.formatVersion > 1) return { ...rule, evidence: { recommended, summary, forecast } };
  const [estimate, lower, upper] = [relativeEstimate, relativeLowerBound, relativeUpperBound].map(shareText);
  const sentence = `Forecast for ${measure}: ${estimate} (${lower} to ${upper}).`;
  return { ...rule, evidence: { recommended, summary: `${summary} ${sentence}` } };
}

/** What the search expected of a rule, of either version. */
export function forecastOf({ evidence }: Rule): Forecast | undefined {
  const found = SENTENCE.exec(evidence?.summary ?? "");
  if (evidence?.forecast || !found) return evidence?.forecast;
  const [relativeEstimate, relativeLowerBound, relativeUpperBound] = found.slice(2).map((text) => Number(`${text}e-2`));
  return { measure: found[1] as Forecast["measure"], relativeEstimate, relativeLowerBound, relativeUpperBound };
}
