import { createPause, type Control } from "../../../shared/progress.js";
import { SAMPLES } from "../../../shared/sample/index.js";
import { type Proposal, proposeColumns, ReadError, type ReadSettings } from "../../../shared/table/index.js";
import { ROLE_LIST, type RoleName } from "../../../shared/table/roles.js";
import { chooseSelection } from "../../excel/selection.js";
import type { Pane, PaneState } from "../pane.js";
import { explain } from "../problem.js";
import { CONTROLLED, fieldsOf } from "../setup/entry-fields.js";
import { defaultSetup, forAnotherTable, type Origin, type Setup, type SituationName } from "../setup/setup.js";
import { proposedShape, withoutOutcomeValues } from "../setup/shape.js";
import { ownerOf, proposeSituation, situationOf, SITUATIONS } from "../setup/situations.js";
import { anchorSetup } from "./places.js";
import { type Data, type History, readData } from "./read-data.js";
import { placeSample } from "./samples.js";

export function takeSelection(pane: Pane): Promise<void> {
  return pane.perform("Reading the selection", async (control) => adopt(pane, await chooseSelection(), control));
}

/** Joins the selection to the ranges already chosen, as further columns. */
export function addSelection(pane: Pane): Promise<void> {
  return pane.perform("Reading the selection", async (control) => {
    const { history, situation } = pane.state.setup;
    const origin = [...(Array.isArray(history) ? history : []), ...(await chooseSelection())];
    await adopt(pane, origin, control, { isSameTable: true, situation });
  });
}

export function takeFile(pane: Pane, file: File): Promise<void> {
  return pane.perform("Reading the file", (control) => adopt(pane, file, control));
}

/** Takes the sample of the situation that is chosen. */
export function takeSample(pane: Pane): Promise<void> {
  const situation = situationOf(pane.state.setup);
  return pane.perform("Making the sample data", async ({ signal, onProgress }) => {
    // Once the sheet is there, it is too late to cancel.
    await adopt(pane, await placeSample(pane, SAMPLES[situation], signal), { onProgress }, { situation });
  });
}

/** What only another situation asks is forgotten, so that nothing out of sight shapes the answer. */
export function changeSituation(pane: Pane, situation: SituationName): void {
  changeColumns(pane, settingsFor(situation, { ...pane.state.setup, policyKind: undefined }));
}

function settingsFor(situation: SituationName, { policyKind, pricesSetBy }: Partial<Setup>): Partial<Setup> {
  const { kinds, asks } = SITUATIONS[situation];
  const foreign = CONTROLLED.filter((entry) => (ownerOf(entry) ?? situation) !== situation).flatMap(fieldsOf);
  const blank = defaultSetup();
  return {
    ...Object.fromEntries(foreign.map((field) => [field, blank[field]])),
    situation,
    policyKind: kinds.find((kind) => kind === policyKind) ?? kinds[0] ?? blank.policyKind,
    pricesSetBy: !asks || (pricesSetBy && pricesSetBy in asks.answers) ? pricesSetBy : undefined,
  };
}

/** A situation that the user chose for the table to come stands. One that was about another table does not. */
function situationFor({ table, proposal }: History, { setup, outcome }: PaneState): SituationName {
  const { situation, history, rule } = setup;
  const isAwaited = !history || (situation === "plan" && !outcome) || (situation === "list" && !proposal.demand);
  return situation && isAwaited && !proposal.usualPrice ? situation : proposeSituation(table, proposal, rule);
}

/** Reads the data again under other settings. They may rename the columns, and then the roles are proposed afresh. */
export function changeReading(pane: Pane, changes: ReadSettings): Promise<void> {
  return pane.perform("Reading the data", async (control) => {
    const { history, reading } = pane.state.setup;
    pane.changeSetup({ reading: { ...reading, ...changes } });
    if (!history) return;
    const { proposal } = await refreshHistory(pane, history, control).catch((error: unknown) => {
      // The data on show was read with the old settings, so they must stay on show too.
      pane.changeSetup({ reading });
      throw error;
    });
    if (!hasRoles(proposal, pane.state.setup)) pane.changeSetup(rolesFrom(proposal));
  });
}

export function changeRoles(pane: Pane, roles: Partial<Record<RoleName, string>>): void {
  const { setup } = pane.state;
  // A cost that the user names gives profit, as in the command and the formulas. One that was only proposed does not.
  const measure = roles.cost && !setup.measure ? { measure: "profit" as const } : {};
  if (!("demand" in roles)) return changeColumns(pane, { ...roles, ...measure });
  changeColumns(pane, { ...roles, reading: withoutOutcomeValues(setup.reading), rowName: "" }, true);
}

/** Changes what the columns mean. Which of the others give the outcome away, or copy the price, depends on that. */
export function changeColumns(pane: Pane, changes: Partial<Setup>, proposesShape = false): void {
  const { history } = pane.state;
  pane.changeSetup(changes);
  if (!history) return;
  try {
    if (proposesShape) pane.changeSetup(proposedShape(withProposal(history, pane.state.setup, true).proposal));
    pane.update({ history: withProposal(history, pane.state.setup) });
  } catch (error) {
    pane.update({ ending: explain(error) });
  }
}

/** Reads the chosen data as it is now. */
export async function refreshHistory(pane: Pane, origin: Origin, control: Control): Promise<History> {
  const { setup } = pane.state;
  const pause = createPause(control.signal);
  const data = await readData(origin, withoutOutcomeValues(setup.reading), control);
  await pause();
  const history = withProposal(data, setup);
  pane.update({ history });
  await pause();
  return history;
}

interface Known {
  isSameTable?: boolean;
  situation?: SituationName;
}

/** Takes new data in place of the old, and forgets what was said of that. If it cannot be read, the old stays. */
async function adopt(
  pane: Pane,
  origin: Origin,
  control: Control,
  { isSameTable = false, situation }: Known = {},
): Promise<void> {
  const forgotten = isSameTable ? { reading: {}, skipHiddenRows: false } : forAnotherTable(pane.state.setup);
  const fresh = { ...forgotten, history: origin };
  const pause = createPause(control.signal);
  try {
    const data = await readData(origin, {}, control);
    await pause();
    const history = { ...data, proposal: proposeColumns(data.table) };
    const proposed = { ...fresh, ...rolesFrom(history.proposal) };
    const { setup } = pane.state;
    const chosen = situation ?? situationFor(history, pane.state);
    // Some kinds of prices to try were the old table's own, and the sheet of a planned test is read by its arms.
    const isSpent =
      !isSameTable && (["columns", "customers"].includes(setup.policyKind) || history.proposal.usualPrice);
    const policyKind = chosen === situationOf(setup) && !isSpent ? setup.policyKind : undefined;
    pane.changeSetup({ ...proposed, ...settingsFor(chosen, { ...setup, ...proposed, policyKind }) });
    pane.update({ history, outcome: undefined, ...(!isSameTable && { customers: undefined }) });
    await anchorSetup(pane);
  } catch (error) {
    // A setting can mend this one, so the data is kept for the user to try it on.
    if (error instanceof ReadError && error.setting) {
      pane.changeSetup({ ...fresh, price: "", demand: "" });
      pane.update({ history: undefined, outcome: undefined });
      await anchorSetup(pane);
    }
    throw error;
  }
}

function withProposal(data: Data, setup: Setup, proposesShape = false): History {
  const known = (name: string): string | undefined => data.table.columns.find((column) => column.name === name)?.name;
  const [price, demand, offers, count] = [setup.price, setup.demand, setup.offers, setup.count].map(known);
  const shape =
    proposesShape || !demand ? undefined : { offers, count, outcome: setup.outcome, customerId: setup.customerId };
  return { ...data, proposal: proposeColumns(data.table, { ...setup.reading, price, demand, shape }) };
}

function hasRoles(proposal: Proposal, { price, demand }: Setup): boolean {
  return proposal.price === price && proposal.demand === demand;
}

/** A role that the proposal leaves open is cleared, since its column belonged to other data. */
function rolesFrom(proposal: Proposal & Partial<Record<RoleName, string>>): Partial<Setup> {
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
