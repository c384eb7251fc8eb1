import { refreshCustomers } from "./data/customers.js";
import { refreshHistory } from "./data/history.js";
import { anchorSetup } from "./data/places.js";
import { followExcelLocale } from "./locale.js";
import { Pane } from "./pane.js";
import { resume } from "./run/run.js";
import { hasJob } from "./run/waiting-job.js";
import { defaultSetup } from "./setup/setup.js";
import { loadSetup } from "./setup/stored-setup.js";

export function createPane(inExcel: boolean): Pane {
  return new Pane(inExcel, inExcel ? loadSetup() : { setup: defaultSetup() });
}

/** Takes up where the user left off: with the workbook's set-up, and with a job that was still running. */
export async function restore(pane: Pane): Promise<void> {
  // It waits while a cell is being edited, and nothing need wait for it.
  if (pane.inExcel) void followExcelLocale().then(() => pane.update({}));
  if (pane.state.setup.history) {
    await pane.perform("Reading the data", async (control) => {
      await anchorSetup(pane);
      const { history, customers, policyKind } = pane.state.setup;
      if (history) await refreshHistory(pane, history, control);
      if (customers && policyKind === "customers") await refreshCustomers(pane, customers, control);
    });
  }
  if (pane.owner && hasJob(pane.owner)) await resume(pane);
}
