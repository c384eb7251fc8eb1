import { suggests } from "../../data/names.js";
import { phrase, sentences } from "../../phrase.js";
import type { CellFault } from "../read-error.js";
import { OUTCOME_SETTINGS, type OutcomeSettings } from "../settings.js";
import type { Column } from "../table.js";
import { cellText, quote, quoteAll, textKey } from "../text.js";
import { parseWrittenNumber } from "../values/number.js";
import type { TypedColumn } from "./feature.js";
import { readOutcomes, statedOutcomeSettings, tallyOutcomes, type Outcome } from "./outcomes.js";
import { remember } from "./remember.js";

export interface DemandColumn extends TypedColumn {
  /** 1, 0, or NaN where a cell is missing, is to be skipped or is a stray. */
  values: Float64Array;
  outcomes: Outcome[];
}

const SOLD = { sale: 1, lost: 0, skip: NaN };

/** Reads bought or not. Strays are left for `strayOutcome` to explain, since only the rows in use matter. */
export function readDemand(column: Column, settings: OutcomeSettings): DemandColumn {
  return remember(column, `demand ${JSON.stringify(OUTCOME_SETTINGS.map((name) => settings[name]))}`, () => {
    const { keys } = tallyOutcomes(column);
    const outcomes = readOutcomes(column, settings);
    const meanings = new Map(outcomes.map(({ key, meaning }) => [key, meaning]));
    const values = new Float64Array(column.cells.length).fill(NaN);
    const strays: number[] = [];
    column.cells.forEach((cell, index) => {
      const key = keys.get(cell);
      if (key === undefined) return;
      const meaning = meanings.get(key);
      if (meaning) values[index] = SOLD[meaning];
      else strays.push(index);
    });
    const fault = strays.length === 0 ? blanksForNo(column, values) : undefined;
    return { kind: "boolean", values, strays, outcomes, fault };
  });
}

/** Explains why the cell in one of the `strays` rows is not an outcome. */
export function strayOutcome(column: Column, { outcomes }: DemandColumn, index: number): CellFault {
  const choices = outcomes.map(({ text }) => text);
  const isPair = outcomes.length <= 2;
  const remedy = isPair ? { setting: "saleValue" as const, choices } : {};
  const askForMeanings = isPair
    ? phrase`set ${{ setting: "saleValue" }} to the value that means a sale: ${choices.map(quote).join(" or ")}.`
    : sentences(
        phrase`put each value under ${{ setting: "saleValue" }}, ${{ setting: "lostValue" }} or ${{ setting: "skipValue" }}.`,
        phrase`To settle all the rest at once, use ${{ setting: "otherValues" }}.`,
      );
  if (parseWrittenNumber(cellText(column.cells[index]))) {
    const explanation = sentences(
      ", which looks like a quantity.",
      phrase`If these are units sold, set ${{ setting: "outcome" }} to quantity.`,
      phrase`If they count the sales among several offers, name the column of offers, or one called "lost", in ${{ setting: "offers" }}.`,
      phrase`If they are codes, ${askForMeanings}`,
    );
    return { code: "demand-quantity", index, explanation, ...remedy };
  }
  if (isPair)
    return {
      code: "ambiguous-demand",
      index,
      explanation: phrase`. To read this column, ${askForMeanings}`,
      ...remedy,
    };
  const explanation = phrase`, one of the values ${quoteAll(choices)}. Correct the cell if it is a slip, or else ${askForMeanings}`;
  return { code: "invalid-demand", index, explanation };
}

/** In a column such as "churned", a yes is a customer lost. Only "won" says for itself that it is a sale. */
export function doubtedCoding(column: Column, settings: OutcomeSettings): { yes: string; no: string } | undefined {
  if (!suggests(column.name, "noSale")) return undefined;
  if (statedOutcomeSettings(settings).some((name) => name === "saleValue" || name === "lostValue")) return undefined;
  const { outcomes } = tallyOutcomes(column);
  const [yes, no] = ["sale", "lost"].map((wanted) => outcomes.find(({ meaning }) => meaning === wanted)?.text);
  return yes && no && textKey(yes) !== "won" ? { yes, no } : undefined;
}

/** Skipping the blanks of a column that only ticks the sales would say that everybody buys. */
function blanksForNo(column: Column, values: Float64Array): CellFault | undefined {
  const index = column.cells.indexOf(null);
  if (index < 0 || values.includes(0) || !values.includes(1)) return undefined;
  const explanation =
    ", and every filled cell in the column is a sale. If a blank means no sale, fill the blanks with 0. " +
    "If the outcome is unknown, write NA.";
  return { code: "ambiguous-demand", index, explanation };
}
