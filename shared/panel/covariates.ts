import type { FeatureCells, HistoryColumns } from "../data/columns.js";
import { describeFeature, imputed, readFeature, type Feature } from "../data/features.js";
import { nameWords } from "../data/names.js";
import type { Places } from "../data/places.js";
import { featuresOfRole, SERIES_ROLES } from "../data/series.js";
import { correlation, deviation, extent, filled, scaled, type Vector } from "../linalg/vector.js";
import type { Term } from "./equations.js";
import { FREE } from "./price-terms.js";
import { cellMeans, centredBy, labelsOf, ranked, totalsBy, type Panel } from "./read.js";

/** A feature or an instrument as columns of the regression. It has none if it never changes within a series. */
export interface Covariate {
  feature: Feature;
  columns: Vector[];
}

export type WhyUnused = "cost" | "rival-price";

export interface Features {
  held: Covariate[];
  unused: { column: string; why: WhyUnused }[];
}

/** A text feature gets a column for each of this many values, the commonest. */
export const MOST_CATEGORIES = 12;
/** These move the price and not the wish to buy, so holding them still would only hide the price's changes. */
const MOVES_PRICE = /\b(?:costs?|cogs|kosten|wholesale|tax|taxes|excise|duty)\b/;
/** A feature that follows the other products' prices this closely is those prices. */
const SAME_AS_RIVALS = 0.9;

function covariateOf(panel: Panel, cells: FeatureCells, at: number, places: Places, inLogs: boolean): Covariate {
  const { used } = panel.rows;
  const feature = describeFeature(cells, used, at, places);
  const given = readFeature(feature, cells, used, at, places);
  const values = imputed(feature, given);
  let byRow = [inLogs && extent(values)[0] > 0 ? values.map(Math.log) : values];
  if (feature.missing > 0) byRow.push(given.map((value) => Number(Number.isNaN(value))));
  if (feature.categories) {
    const codes = Int32Array.from(values);
    const sizes = totalsBy(codes, panel.rows.counts);
    const isFixed = codes.every(
      (code, i) => panel.rows.cell[i] < 0 || code === codes[panel.row[panel.starts[panel.series[panel.rows.cell[i]]]]],
    );
    const commonest = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(1, isFixed ? 1 : MOST_CATEGORIES + 1);
    byRow = commonest.map((code) => values.map((own) => Number(own === code)));
  }
  const columns = byRow.flatMap((column) => {
    const within = centredBy(panel.series, cellMeans(panel, column));
    const [spread, size] = [deviation(within), Math.max(...extent(column).map(Math.abs))];
    return spread > 1e-9 * size ? [scaled(within, 1 / spread)] : [];
  });
  return { feature, columns };
}

/** The log of the mean price of the other products on each cell's shelf, those that never sold included. */
function rivalPrices(panel: Panel, { period }: HistoryColumns): Vector | undefined {
  if (!panel.shelf) return undefined;
  const { price, market, used } = panel.rows;
  const periods = labelsOf(period, used);
  const shelf = ranked(price.map((_, i) => market.of[i] * periods.names.length + periods.of[i]));
  const [totals, sizes] = [price, filled(price.length, 1)].map((values) => totalsBy(shelf, values));
  const others = price.map((own, i) =>
    Math.log(sizes[shelf[i]] > 1 ? (totals[shelf[i]] - own) / (sizes[shelf[i]] - 1) : own),
  );
  return centredBy(panel.series, cellMeans(panel, others));
}

/** The features that are held still, and those that must not be. A positive amount enters as its log, as sales do. */
export function readFeatures(panel: Panel, history: HistoryColumns): Features {
  const roles = SERIES_ROLES.flatMap((role) => (history[role] ? featuresOfRole(history, role) : []));
  const taken = [history.columnNames?.unitCost, ...(history.instrumentNames ?? [])];
  const others = history.features?.columns.length ? rivalPrices(panel, history) : undefined;
  const out: Features = { held: [], unused: [] };
  history.features?.columns.forEach((cells, at) => {
    const column = panel.places.column(at);
    if (roles.includes(at) || taken.includes(column)) return;
    if (MOVES_PRICE.test(nameWords(column))) return void out.unused.push({ column, why: "cost" });
    const covariate = covariateOf(panel, cells, at, panel.places, true);
    const isRivals = others && covariate.columns.some((own) => correlation(own, others) > SAME_AS_RIVALS);
    if (isRivals) out.unused.push({ column, why: "rival-price" });
    else out.held.push(covariate);
  });
  return out;
}

/** Products differ in the size of their costs, so among several an amount enters as its log. */
export function readInstruments(panel: Panel, { instrument, instrumentNames }: HistoryColumns): Covariate[] {
  const nameOf = (at: string | number): string => instrumentNames?.[Number(at)] ?? `instrument ${Number(at) + 1}`;
  const places: Places = {
    ...panel.places,
    column: nameOf,
    error: (code, row, at, problem) => panel.places.error(code, row, nameOf(at), problem),
  };
  return (instrument?.[0] ?? []).map((_, at) =>
    covariateOf(
      panel,
      instrument!.map((row) => row[at] ?? null),
      at,
      places,
      panel.rows.product.names.length > 1,
    ),
  );
}

export function freeTerms(covariates: Covariate[]): Term[] {
  return covariates.flatMap(({ columns }) =>
    columns.map((column): Term => ({ column, mean: 0, deviation: FREE, doubt: "noise" })),
  );
}
