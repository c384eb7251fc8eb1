import { Workbook } from "../office/workbook/index.js";
import { cellsOf } from "./specimens.js";

/** The workbook that the release's pane was used in, with the document settings that it saved. */
export function releasedWorkbook(settings = {}, file = "files/offers.csv") {
  const workbook = new Workbook({ sheets: { Data: cellsOf(file), Leads: cellsOf("files/leads.csv") } });
  workbook.settings = new Map(Object.entries(settings));
  return workbook;
}

/** A formula's arguments, where `{ file, columns }` stands for those columns under their headers. */
export function argumentsOf(args) {
  return args.map((argument) => {
    if (!argument?.columns) return argument;
    const cells = cellsOf(`files/${argument.file ?? "offers.csv"}`);
    return cells.map((row) => argument.columns.map((name) => row[cells[0].indexOf(name)]));
  });
}

/** Does something in a page, and gives its outcome and the result that the service sent meanwhile. */
export async function withResult(page, action) {
  const [reply, outcome] = await Promise.all([page.waitForResponse(/\/api\/(evaluate|compare)$/), action()]);
  return { result: await reply.json(), outcome };
}
