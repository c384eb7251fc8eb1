import { createPause, type Control } from "../../../shared/progress.js";
import { SAMPLES } from "../../../shared/sample/index.js";
import { proposeColumns, ReadError, type ReadSettings, type Table } from "../../../shared/table/index.js";
import type { RoleName } from "../../../shared/table/roles.js";
import { chooseSelection } from "../../excel/selection.js";
import type { Pane, PaneState } from "../pane.js";
import { explain } from "../problem.js";
import { inSituation, proposalFor, proposeSituation, rolesFrom } from "../setup/proposed.js";
import { forAnotherTable, type Origin, type PolicyKind, type Setup, type SituationName } from "../setup/setup.js";
import { proposedShape, withoutOutcomeValues } from "../setup/shape.js";
import { situationOf } from "../setup/situations.js";
import { anchorSetup } from "./places.js";
import { type Data, type History, readData } from "./read-data.js";
import { placeSample } from "./samples.js";

export function takeSelection(pane: Pane): Promise<void> {
  return pane.perform("Reading the selection", async (control) => adopt(pane, await chooseSelection(), control));
}

/** Joins the selection to the ranges already chosen, as further columns. */
export function addSelection(pane: Pane): Promise<void> {
  return pane.perform("Reading the selection", async (control) => {
    const { history } = pane.state.setup;
    const situation = pane.state.isSituationProposed ? undefined : pane.state.setup.situation;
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

export function changeSituation(pane: Pane, situation: SituationName, kind?: PolicyKind): void {
  const { setup, history } = pane.state;
  pane.update({ isSituationProposed: false });
  changeColumns(pane, inSituation(situation, setup, history?.table, kind));
}

/** A check offers the periods to choose from, and the user has just added the latest to the sheet. */
export async function changeKind(pane: Pane, policyKind: PolicyKind): Promise<void> {
  pane.changeSetup({ policyKind });
  const { history } = pane.state.setup;
  if (policyKind === "check" && Array.isArray(history))
    await pane.perform("Reading the data", (control) => refreshHistory(pane, history, control));
}

/** Reads the data again under other settings. They may rename the columns, and then the roles are proposed afresh. */
export function changeReading(pane: Pane, changes: ReadSettings): Promise<void> {
  return pane.perform("Reading the data", async (control) => {
    const { history, reading } = pane.state.setup;
    pane.changeSetup({ reading: { ...reading, ...changes } });
    if (!history) return;
    const { table, proposal } = await refreshHistory(pane, history, control).catch((error: unknown) => {
      // The data on show was read with the old settings, so they must stay on show too.
      pane.changeSetup({ reading });
      throw error;
    });
    const { setup } = pane.state;
    if (proposal.price === setup.price && proposal.demand === setup.demand) return;
    pane.changeSetup(rolesFrom(proposal));
    changeColumns(pane, afresh(table, pane.state));
  });
}

export function changeRoles(pane: Pane, roles: Partial<Record<RoleName, string>>): void {
  const { setup } = pane.state;
  // A cost that the user names gives profit, as in the command and the formulas. One that was only proposed does not.
  const measure = roles.cost && !setup.measure ? { measure: "profit" as const } : {};
  if ("demand" in roles)
    changeColumns(pane, { ...roles, reading: withoutOutcomeValues(setup.reading), rowName: "" }, "shape");
  else changeColumns(pane, { ...roles, ...measure }, "price" in roles ? "situation" : undefined);
}

/**
 * Changes what the columns mean. Which of the others give the outcome away, or copy the price, depends on that. `anew`
 * is what to propose again: the situation, or the shape of a row and then the situation.
 */
export function changeColumns(pane: Pane, changes: Partial<Setup>, anew?: "shape" | "situation"): void {
  const { history } = pane.state;
  pane.changeSetup(changes);
  if (!history) return;
  const { table } = history;
  try {
    if (anew === "shape") pane.changeSetup(proposedShape(proposalFor(table, pane.state.setup, "shape")));
    if (anew) pane.changeSetup(afresh(table, pane.state));
    pane.update({ history: withProposal(history, pane.state.setup) });
  } catch (error) {
    pane.update({ ending: explain(error) });
  }
}

/** The situation that the columns now suggest, unless the user has chosen one or answered its question. */
function afresh(table: Table, { setup, isSituationProposed }: PaneState): Partial<Setup> {
  const situation = isSituationProposed && !setup.pricesSetBy ? proposeSituation(table, setup) : situationOf(setup);
  if (situation !== situationOf(setup)) return inSituation(situation, setup, table);
  return situation === "changes" && !setup.period ? inSituation(situation, setup, table, setup.policyKind) : {};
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
    const { table } = data;
    const setup = { ...pane.state.setup, ...fresh, ...rolesFrom(proposeColumns(table)) };
    const chosen = situation ?? awaited(setup, pane.state);
    const settled = chosen ?? proposeSituation(table, setup);
    // Some kinds of prices to try were the old table's own, and the sheet of a planned test is read by its arms.
    const isSpent = !isSameTable && (["columns", "customers"].includes(setup.policyKind) || setup.usualPrice !== "");
    const kind = settled === situationOf(pane.state.setup) && !isSpent ? setup.policyKind : undefined;
    Object.assign(setup, inSituation(settled, setup, table, kind));
    const history = withProposal(data, setup);
    pane.changeSetup(setup);
    pane.update({
      history,
      outcome: undefined,
      isSituationProposed: !chosen,
      ...(!isSameTable && { customers: undefined }),
    });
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

/** A situation that the user chose for the table to come stands. One that was about another table does not. */
function awaited({ demand, usualPrice }: Setup, { setup, outcome }: PaneState): SituationName | undefined {
  const { situation, history } = setup;
  const stands = !history || (situation === "plan" && !outcome) || (situation === "list" && !demand);
  return stands && !usualPrice ? situation : undefined;
}

function withProposal(data: Data, setup: Setup): History {
  return { ...data, proposal: proposalFor(data.table, setup) };
}
