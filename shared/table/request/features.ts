import { phrase, sentences, type Phrase } from "../../phrase.js";
import { findColumn } from "../columns/find.js";
import { ReadError } from "../read-error.js";
import { namesCustomers } from "../screen/customer.js";
import type { Sales } from "../screen/sales.js";
import { baseOfPricePart } from "../screen/price-part.js";
import { LEFT_OUT, screen, type LeftOutCode } from "../screen/screen.js";
import type { Column } from "../table.js";
import { quote } from "../text.js";
import type { ColumnReader } from "./column-reader.js";
import { listSeries, type SeriesColumns } from "./series.js";
import type { RequestSpec } from "./spec.js";

export interface Roles extends Sales, SeriesColumns {
  price: Column;
  demand: Column;
  cost?: Column;
  usualPrice?: Column;
  currentPrice?: Column;
  floor?: Column;
  ceiling?: Column;
  futureValue?: Column;
  arm?: Column;
  stratum?: Column;
  customerId?: Column;
  newPrices: Column[];
  references: Column[];
}

export interface FeatureChoice {
  features: Column[];
  leftOut: Map<Column, LeftOutCode>;
}

/** Leaving one of these out is a judgement about the data, and a wrong one changes the answer. */
const WEIGHTY: LeftOutCode[] = ["outcome-leak", "price-copy", "too-many-categories"];

/** The columns whose role keeps them from the default features. A cost may drive prices, and so may a store's id. */
export function takenColumns(roles: Roles): (Column | undefined)[] {
  const { price, demand, offers, count, usualPrice, currentPrice, arm, newPrices, references } = roles;
  return [
    price,
    demand,
    offers,
    count,
    usualPrice,
    currentPrice,
    arm,
    ...newPrices,
    ...references,
    ...listSeries(roles),
  ];
}

/** The user's own list is followed, with a caution where it looks unwise. Otherwise every sound column is a feature. */
export function chooseFeatures(reader: ColumnReader, roles: Roles, spec: RequestSpec): FeatureChoice {
  const { table } = reader;
  const objection = (column: Column): LeftOutCode | undefined =>
    reader.groups.has(column) ? undefined : screen(table, column, roles, reader.settings);
  if (spec.features) {
    const listed = new Set(spec.features.map((name) => findColumn(table, name)));
    const features = [...listed].filter((column) => !listSeries(roles).includes(column));
    for (const column of features) {
      refuseOwnRole(column, roles);
      const code = objection(column);
      if (code) reader.note(column, code, "caution", `used as you asked, although ${LEFT_OUT[code]}.`);
    }
    return { features, leftOut: new Map() };
  }

  const taken = [...takenColumns(roles), ...(spec.exclude ?? []).map((name) => findColumn(table, name))];
  const choice: FeatureChoice = { features: [], leftOut: new Map() };
  for (const column of table.columns.filter((candidate) => !taken.includes(candidate))) {
    const code = objection(column);
    if (column === roles.customerId && (code || namesCustomers(column))) continue;
    if (!code) {
      choice.features.push(column);
      continue;
    }
    choice.leftOut.set(column, code);
    const severity = WEIGHTY.includes(code) ? "caution" : "note";
    reader.note(column, code, severity, sentences(`left out, because ${LEFT_OUT[code]}.`, remedyFor(code)));
  }
  notePriceParts(reader, roles.price, choice.features);
  return choice;
}

/** These stay, since a customer's entitlement to a discount may have set the price, and only the user knows. */
function notePriceParts(reader: ColumnReader, price: Column, features: Column[]): void {
  for (const column of features) {
    const base = baseOfPricePart(reader.table, column, price, features, reader.settings);
    if (!base) continue;
    const message =
      `together with ${quote(base.name)} it fixes the price, which hides the effect of price. ` +
      "Unless it describes the customer, as an entitlement does, leave it out.";
    reader.note(column, "price-part", "caution", message);
  }
}

function remedyFor(code: LeftOutCode): Phrase | undefined {
  if (code === "empty" || code === "planned-test") return undefined;
  // Naming it would only meet the limit on categories.
  const action =
    code === "too-many-categories" ? "group its values in a new column" : phrase`name it in ${{ setting: "features" }}`;
  return phrase`If it helped to set the price, ${action}.`;
}

function refuseOwnRole(column: Column, roles: Roles): void {
  const role = (["price", "demand", "count"] as const).find((name) => roles[name] === column);
  if (!role) return;
  throw new ReadError(
    "invalid-feature",
    sentences(
      `Column ${quote(column.name)} is the ${role}, so it cannot be a feature too.`,
      phrase`Remove it from ${{ setting: "features" }}.`,
    ),
    { column: column.name, setting: "features" },
  );
}
