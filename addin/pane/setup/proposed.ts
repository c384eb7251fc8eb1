// What the pane fills in for the user to confirm: the columns' roles, and the situation with what goes with it.
import { MOST_ARMS } from "../../../shared/data/arms.js";
import { LEAST_OFFERS } from "../../../shared/evidence/test.js";
import { columnNamed } from "../../../shared/table/columns/find.js";
import { type Proposal, proposeColumns, type Table } from "../../../shared/table/index.js";
import { plannedTestIn } from "../../../shared/table/planned-test.js";
import { ROLE_LIST, type RoleName } from "../../../shared/table/roles.js";
import { findLayout, type LayoutSearch } from "../../../shared/table/screen/series.js";
import { CONTROLLED, fieldsOf } from "./entry-fields.js";
import { columnsIn, fitsRule, joinColumns } from "./roles.js";
import { defaultSetup, type PolicyKind, type Setup, type SituationName } from "./setup.js";
import { isYesOrNo } from "./shape.js";
import { ownerOf, SITUATIONS } from "./situations.js";

type Series = Pick<Setup, "product" | "market" | "period">;

const NO_SERIES: Series = { product: "", market: "", period: "" };

/** A role that the proposal leaves open is cleared, since its column belonged to other data. */
export function rolesFrom(proposal: Proposal & Partial<Record<RoleName, string>>): Partial<Setup> {
  const roles = ROLE_LIST.filter(({ control }) => control).map(({ name }) => [name, proposal[name] ?? ""]);
  return {
    ...Object.fromEntries(roles),
    outcome: proposal.outcome,
    rowName: "",
    newPrices: proposal.newPrices,
    addedFeatures: [],
    removedFeatures: [],
  };
}

/** What the reader makes of the other columns, around those that the set-up names. What is `open` is proposed too. */
export function proposalFor(table: Table, setup: Setup, open?: "shape"): Proposal {
  const known = (name: string): string | undefined => table.columns.find((column) => column.name === name)?.name;
  const all = (names: string): string[] => columnsIn(names).filter(known);
  const [price, demand, offers, count] = [setup.price, setup.demand, setup.offers, setup.count].map(known);
  const shape = open || !demand ? undefined : { offers, count, outcome: setup.outcome, customerId: setup.customerId };
  const series = {
    product: known(setup.product),
    market: known(setup.market),
    period: all(setup.period),
    instrument: all(setup.instrument),
  };
  return proposeColumns(table, { ...setup.reading, price, demand, shape, series });
}

/** What a table looks like. It is never a wish to plan a test, which no data shows. */
export function proposeSituation(table: Table, setup: Setup): SituationName {
  if (plannedTestIn(table, setup.price).usualPrice) return "test";
  if (!setup.demand) return setup.rule && fitsRule(table, setup.rule) ? "list" : "quotes";
  if (!isYesOrNo(setup)) {
    if (seriesIn(table, setup).period) return "changes";
    // One row for each period is one series. Several, told apart by a person, are that person's offers.
    const lone = seriesIn(table, setup, "instrument");
    if (lone.period && !lone.market && !lone.product) return "changes";
  }
  // A test has a few prices, and many offers at each.
  const sizes = armSizes(table, setup);
  return sizes && (setup.offers || setup.count || Math.min(...sizes) >= LEAST_OFFERS) ? "test" : "quotes";
}

/** How many rows have each price, if there are only a few prices. */
function armSizes(table: Table, { price }: Setup): number[] | undefined {
  const rowsAt = new Map<unknown, number>();
  for (const cell of columnNamed(table, price)?.cells ?? []) {
    if (cell !== null) rowsAt.set(cell, (rowsAt.get(cell) ?? 0) + 1);
    if (rowsAt.size > MOST_ARMS) return undefined;
  }
  return rowsAt.size > 1 ? [...rowsAt.values()] : undefined;
}

/**
 * The changes that put a set-up in a situation. What only another situation asks is forgotten, so that nothing out of
 * sight shapes the answer. `kind` is what to go on trying, if the situation has it.
 */
export function inSituation(situation: SituationName, setup: Setup, table?: Table, kind?: PolicyKind): Partial<Setup> {
  const { kinds, asks } = SITUATIONS[situation];
  const blank = defaultSetup();
  const foreign = CONTROLLED.filter((entry) => (ownerOf(entry) ?? situation) !== situation).flatMap(fieldsOf);
  const series = table ? seriesFor(situation, table, setup) : NO_SERIES;
  // Where each customer chose among products, one product's price is no arm: the others' prices count too.
  const hasArms = !series.product && (!table || !setup.price || Boolean(setup.usualPrice || armSizes(table, setup)));
  const offered = kinds.filter((one) => one !== "arms" || hasArms);
  // Each situation's question has a "no" of its own.
  const answer = setup.pricesSetBy === "unknown" && situation !== setup.situation ? undefined : setup.pricesSetBy;
  const changes: Partial<Setup> = {
    ...Object.fromEntries(foreign.map((field) => [field, blank[field]])),
    ...series,
    situation,
    policyKind: offered.find((one) => one === kind) ?? offered[0] ?? blank.policyKind,
    pricesSetBy: answer && answer in asks.answers ? answer : undefined,
  };
  if (!table) return changes;
  if (situation === "test") changes.arm = setup.arm || (plannedTestIn(table, setup.price).arm ?? "");
  // A store that is no longer the market may be what holds rows together, and the reverse.
  if (series.market !== setup.market || series.product !== setup.product)
    changes.customerId = proposalFor(table, { ...setup, ...changes }, "shape").customerId ?? "";
  return changes;
}

function seriesFor(situation: SituationName, table: Table, setup: Setup): Series {
  if (situation === "plan" || situation === "list" || plannedTestIn(table, setup.price).usualPrice) return NO_SERIES;
  const found = seriesIn(table, setup);
  if (situation === "changes") return found.period ? found : seriesIn(table, setup, "schedule");
  return found.product && (situation === "test" || isYesOrNo(setup)) ? found : NO_SERIES;
}

/** `evidence` only tells the reader how hard to look. It says nothing to the run. */
function seriesIn(table: Table, setup: Setup, evidence?: LayoutSearch["evidence"]): Series {
  const [price, demand, offers, count] = [setup.price, setup.demand, setup.offers, setup.count].map((name) =>
    table.columns.find((column) => column.name === name),
  );
  const layout = findLayout(table, {
    candidates: table.columns.filter((column) => ![price, demand, offers, count].includes(column)),
    sales: { price, demand, offers, count, isQuantity: setup.outcome === "quantity" },
    settings: { ...table.settings, ...setup.reading },
    rows: [...table.rowNumbers.keys()],
    evidence,
  });
  return {
    product: layout?.product?.name ?? "",
    market: layout?.market?.name ?? "",
    period: joinColumns(layout?.period.map(({ name }) => name) ?? []),
  };
}
