import type { HistoryColumns } from "../../data/columns.js";
import { phrase, sentences, type Phrase } from "../../phrase.js";
import { findColumn } from "../columns/find.js";
import { statedOutcomeSettings } from "../columns/outcomes.js";
import { ReadError } from "../read-error.js";
import { countsPivot } from "../screen/count.js";
import { countsLosses, lossesBeside, offersMade } from "../screen/losses.js";
import { isYesOrNo, type Sales } from "../screen/sales.js";
import type { OutcomeSettings, ValueSettings } from "../settings.js";
import type { Column, Table } from "../table.js";
import { quote } from "../text.js";
import type { ColumnReader } from "./column-reader.js";
import type { RequestSpec } from "./spec.js";

type Roles = Sales & { price: Column; demand: Column };

/** Refuses settings that describe two different shapes of table. */
export function checkShape(roles: Roles, settings: OutcomeSettings): void {
  const refuse = (message: Phrase): never => {
    throw new ReadError("invalid-setting", message);
  };
  const [offers, count] = [{ setting: "offers" }, { setting: "count" }];
  if (roles.offers && roles.count)
    refuse(phrase`Give ${offers} where demand counts the sales, or ${count} where it is a yes or a no, but not both.`);
  if (roles.isQuantity && (roles.count ?? roles.offers))
    refuse(
      phrase`With ${roles.count ? count : offers}, demand says which offers sold, and is no quantity. Remove that or ${{ setting: "outcome" }}.`,
    );
  const [setting] = statedOutcomeSettings(settings);
  if (setting && !isYesOrNo(roles))
    refuse(
      phrase`Column ${quote(roles.demand.name)} is read as numbers sold, so ${{ setting }} cannot apply. Remove it.`,
    );
}

/** The column of losses that goes with a count of wins, where the user has said nothing else of either. */
export function unnamedLosses(
  table: Table,
  roles: Roles,
  spec: RequestSpec,
  settings: ValueSettings,
): Column | undefined {
  if (roles.count || spec.options?.outcome === "quantity" || statedOutcomeSettings(settings).length > 0)
    return undefined;
  const losses = lossesBeside(table, roles.demand, settings);
  const spoken = [...(spec.features ?? []), ...(spec.exclude ?? [])].map((name) => findColumn(table, name));
  return losses && ![...Object.values(roles), ...spoken].includes(losses) ? losses : undefined;
}

/** What each row sold, and from how many offers if it stands for several. */
export function readSales(reader: ColumnReader, roles: Roles): Pick<HistoryColumns, "demand" | "offers"> {
  const counts = roles.offers ?? roles.count;
  const offers = counts && reader.numbers(counts, (value) => (isCount(value) ? undefined : NO_COUNT));
  if (roles.isQuantity) return { demand: reader.numbers(roles.demand, objectToQuantity) };
  if (roles.offers && countsLosses(roles.offers)) return readWinsAndLosses(reader, roles, roles.offers, offers!);
  if (roles.offers) return { demand: readSalesCounts(reader, roles, roles.offers), offers };
  const sold = reader.demand(roles.demand);
  return { demand: offers ? sold.map((flag, row) => flag && flag * (offers[row] ?? 1)) : sold, offers };
}

const NO_COUNT = ", which is not a number of offers. Write a whole number from 0 up.";

function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 0;
}

function objectToQuantity(value: number): string | undefined {
  if (value >= 0) return undefined;
  return value < 0
    ? ", but a quantity is 0 or more. Leave returns out, or set them against the sale that they undo."
    : ", which is not a quantity. Correct the cell, or clear it if the quantity is unknown.";
}

function readWinsAndLosses(
  reader: ColumnReader,
  { demand }: Roles,
  losses: Column,
  lost: (number | null)[],
): Pick<HistoryColumns, "demand" | "offers"> {
  const objection = ", which is not a number of sales. Write a whole number from 0 up.";
  const won = reader.numbers(demand, (value) => (isCount(value) ? undefined : objection));
  const message = `it was read as the offers that were lost, so each row made ${quote(demand.name)} plus ${quote(losses.name)} offers.`;
  reader.note(losses, "wins-and-losses", "note", message);
  return {
    demand: won,
    offers: lost.map((count, row) => (count === null || won[row] === null ? null : count + won[row])),
  };
}

function readSalesCounts(reader: ColumnReader, roles: Roles, offers: Column): (number | null)[] {
  const made = offersMade(reader.table, offers, roles.demand, reader.settings);
  const usePivot = phrase`If each row has a yes or a no, name ${quote(offers.name)} in ${{ setting: "count" }} instead of ${{ setting: "offers" }}.`;
  const sold = reader.numbers(roles.demand, (value, row) => {
    if (Number.isNaN(value)) return sentences(", which is not a number of sales.", usePivot);
    if (!isCount(value)) return ", which is not a number of sales. Give how many offers sold, not their share.";
    if (!(value > made[row])) return undefined;
    return phrase`, which is more than the row's ${made[row]} offers. If these are units, set ${{ setting: "outcome" }} to quantity instead.`;
  });
  if (sold.some((value) => Number(value) > 1) || !countsPivot(reader.table, offers, roles, reader.settings))
    return sold;
  const cause = `The rows come in pairs, one with 1 in ${quote(roles.demand.name)} and one with 0, as in a pivot.`;
  throw new ReadError("invalid-setting", sentences(cause, usePivot), { column: offers.name });
}
