import { spelt } from "../../../shared/phrase.js";
import { withAuditIfItFits } from "../../../shared/report/audit-columns.js";
import { countOf } from "../../../shared/report/figures.js";
import { listPolicies } from "../../../shared/api/request/policies.js";
import type { EvaluationRequest } from "../../../shared/api/request/schema.js";
import { validateRequest } from "../../../shared/api/request/validate.js";
import { buildRequest, type ReadingNote } from "../../../shared/table/index.js";
import { TEST_COLUMNS } from "../../../shared/table/planned-test.js";
import type { DeviceSettings } from "../../engine/index.js";
import type { Data, History } from "../data/read-data.js";
import { PANE_DIALECT } from "../dialect.js";
import { withUnusedCost } from "../setup/cost.js";
import { featureSpec } from "../setup/features.js";
import { badSetup } from "../setup/numbers.js";
import { optionsOf } from "../setup/options.js";
import { ruleTestedIn, testedArm } from "../setup/planned-test.js";
import { policiesOf } from "../setup/policies.js";
import { rolesOf } from "../setup/roles.js";
import type { Setup } from "../setup/setup.js";
import { asPlan, onlyPolicy, type Tested } from "../setup/tasks.js";
import type { RunRecord } from "./outcome.js";

export interface Inputs {
  setup: Setup;
  history: History;
  customers?: Data;
  device: DeviceSettings;
}

/** Builds the request, and the record that will turn its result into a report. */
export function prepareRun(
  { setup, history, customers, device }: Inputs,
  toTest?: Tested,
): {
  request: EvaluationRequest;
  record: RunRecord;
} {
  const rows = setup.skipHiddenRows ? visibleRows(history) : undefined;
  const { request: built, reading } = buildRequest(history.table, {
    ...setup.reading,
    ...rolesOf(setup, history.table),
    ...featureSpec(setup, history.proposal),
    ...policiesOf(setup, history.table, customers?.table),
    rows,
    options: optionsOf(setup),
  });
  const tested = setup.situation === "plan" ? onlyPolicy(built) : toTest;
  const request = tested ? asPlan(built, tested, setup) : built;
  request.history = withUnusedCost(request.history, setup, history.table);
  // Checked here, a bad option or a request beyond the limits fails before any data is sent.
  validateRequest(request);

  const notes = [
    ...rangeNotes(history, setup.skipHiddenRows),
    ...(customers ? rangeNotes(customers, false) : []),
    ...reading.notes.map((note) => spelt(note, PANE_DIALECT)),
  ];
  const settings: [string, string][] = [
    ["Computed", device.computeOn === "device" ? "On this computer" : "On the service"],
  ];
  if (customers) settings.push(["Other customers", customers.name]);
  const context = { source: history.name, reading: { ...reading, notes }, settings };
  return {
    request: withAuditIfItFits(request),
    record: {
      context,
      rowNumbers: request.history.rowNumbers ?? [],
      cells: history.cells,
      weightsAt: setup.weightsAt,
      ...(tested && { tested }),
      ...(setup.policyKind === "check" && { isCheck: true }),
      ...(setup.situation === "changes" && setup.pricesSetBy === "unknown" && { mayFollowDemand: true }),
      policies:
        setup.policyKind === "arms"
          ? testedArm(history.table, setup)
          : listPolicies(request).map(({ name, multiplier, amount, rule }) => ({
              name,
              multiplier,
              amount,
              rule: rule ?? (name === TEST_COLUMNS.policyPrice ? ruleTestedIn(history.table, setup) : undefined),
            })),
      listShare: request.plan?.listShare,
    },
  };
}

function visibleRows({ table, hiddenRows }: Data): number[] {
  const rows = [...table.rowNumbers.keys()].filter((index) => !hiddenRows.has(index));
  if (rows.length === 0)
    throw badSetup("Every row is filtered out or hidden. Show some rows, or include the hidden ones.");
  return rows;
}

function rangeNotes({ name, hiddenRows, continuesBelow }: Data, skipsHidden: boolean): ReadingNote[] {
  const notes: ReadingNote[] = [];
  if (hiddenRows.size > 0) {
    const rows = countOf(hiddenRows.size, "filtered-out or hidden row was", "filtered-out or hidden rows were");
    notes.push({
      code: "hidden-rows",
      severity: "caution",
      message: `In ${name}, ${rows} ${skipsHidden ? "left out" : "used"}.`,
    });
  }
  if (continuesBelow) {
    notes.push({
      code: "rows-below",
      severity: "caution",
      message: `The rows right below ${name} are not empty, and were not used.`,
    });
  }
  return notes;
}
