import type { HistoryColumns } from "../../data/columns.js";
import type { Dataset } from "../../data/dataset.js";
import type { Finding } from "../../diagnostics/findings.js";
import { CounterpriceError } from "../../errors.js";
import { clamp } from "../../linalg/vector.js";
import { changeText } from "../../messages/search.js";
import { quoted } from "../../messages/wording.js";
import type { Reference } from "../../model/reference.js";
import { edgesOf } from "../../model/untried-prices.js";
import { phrase, type Phrase } from "../../phrase.js";
import { stepOf } from "../../policy/rule/prices.js";
import type { Limits } from "../../policy/rule/rule.js";
import { looksLikeDate, looksProtected, MOST_LISTED } from "../../policy/search/columns.js";
import type { Search } from "../options/search.js";
import { emptyRule, WIDEST } from "./pricing.js";

/** In percent: the least that a narrow history cuts the default change to. */
const NARROWEST = 3;

function conflict(message: Phrase): CounterpriceError {
  return new CounterpriceError("guardrails-conflict", message);
}

/** Refuses guardrails that contradict each other whatever the data. */
export function checkGuardrails(search: Search, hasCost: boolean): void {
  const { lowest = 0, highest = Infinity, minMargin, ending = 0 } = search;
  if (lowest > highest)
    throw conflict(
      phrase`The lowest change, ${changeText(lowest)} (${{ setting: "lowest" }}), is above the highest, ${changeText(highest)} (${{ setting: "highest" }}). Swap them.`,
    );
  if (minMargin !== undefined && !hasCost)
    throw new CounterpriceError(
      "missing-cost",
      phrase`A margin (${{ setting: "minMargin" }}) needs the cost of each sale (${{ setting: "unitCost" }}). Give it.`,
    );
  if (ending >= (stepOf(search) ?? Infinity))
    throw conflict(
      phrase`The ending (${{ setting: "ending" }}) must be less than the step (${{ setting: "roundTo" }}), as 0.99 is less than 1.`,
    );
}

/** An end that the user left open is no further from today's price than the tried prices were from each other. */
export function limitsOf(search: Search, reference: Reference, history: HistoryColumns): [Limits, Finding[]] {
  const [low, high] = edgesOf(reference);
  const span = low.scale === high.scale && !reference.rangeStated ? high.at - low.at : Infinity;
  return limitsWithin(search, span, history);
}

/** `span` is how far apart the tried prices were, in log price. */
export function limitsWithin(search: Search, span: number, history: HistoryColumns): [Limits, Finding[]] {
  const reach = clamp(Math.round(100 * span), NARROWEST, WIDEST);
  const { limits } = emptyRule(history, search, reach);
  const values = { lowest: limits.lowest, highest: limits.highest };
  const isNarrowed = reach < WIDEST && (search.lowest === undefined || search.highest === undefined);
  return [limits, isNarrowed ? [{ code: "search-narrowed", severity: "note", values }] : []];
}

/** The positions of the features that groups may be made from. To name a protected one is not yet to allow it. */
export function allowedFeatures({ by, allowProtected }: Search, past: Dataset): [number[], Finding[]] {
  const { columns } = past;
  const isUsable = (j: number): boolean =>
    !looksLikeDate(columns[j].name) &&
    (columns[j].categories ? columns[j].categories.length <= MOST_LISTED : !columns[j].isDate);
  const asked = by === undefined ? [...columns.keys()].filter(isUsable) : featuresNamed([by].flat(), past);
  // A rule names its columns, so of two with one name it could use only the last.
  const distinct = asked.filter((j) => columns.findLastIndex(({ name }) => name === columns[j].name) === j);
  const barred = allowProtected ? [] : distinct.filter((j) => looksProtected(columns[j]));
  const values = { columns: barred.map((j) => columns[j].name) };
  return [
    distinct.filter((j) => !barred.includes(j)),
    barred.length > 0 ? [{ code: "protected-not-used", severity: by === undefined ? "note" : "caution", values }] : [],
  ];
}

/** Each text is one feature's name, in any case, or several with commas between. */
function featuresNamed(texts: string[], { columns }: Dataset): number[] {
  const names = columns.map(({ name }) => name);
  const find = (text: string): number =>
    names.includes(text)
      ? names.indexOf(text)
      : names.findIndex((name) => name.toLowerCase() === text.trim().toLowerCase());
  const asked = texts.flatMap((text) => (find(text) < 0 ? text.split(",") : text)).filter((text) => text.trim() !== "");
  const unknown = asked.find((text) => find(text) < 0)?.trim();
  if (unknown === undefined) return [...new Set(asked.map(find))].sort((a, b) => a - b);
  const known = names.length > 0 ? `The features are ${quoted(names)}.` : "There are no features.";
  const message = phrase`Change ${{ setting: "by" }}. "${unknown}" is not a feature. ${known}`;
  throw new CounterpriceError("invalid-option", message, { column: unknown });
}
