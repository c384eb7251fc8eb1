import { spelt, type Worded } from "../../../shared/phrase.js";
import { SAMPLES } from "../../../shared/sample/index.js";
import { kindOf } from "../../../shared/table/columns/feature.js";
import { findColumn, ReadError, type ReadSettings, type Table } from "../../../shared/table/index.js";
import { listed } from "../../../shared/wording.js";
import { chooseSelection } from "../../excel/selection.js";
import { type Data, readData } from "../data/read-data.js";
import { placeSample, sampleIn } from "../data/samples.js";
import { PANE_DIALECT } from "../dialect.js";
import { local } from "../locale.js";
import type { Pane, TaskControl } from "../pane.js";
import { explain, remediesFor } from "../problem.js";
import type { Origin } from "../setup/setup.js";

const [USE_SELECTION, USE_SAMPLE] = ["Use this list", "Use a sample list"];
const MOST_PRICE_CHOICES = 8;

/** What a list must have: the column of today's price, by the name that it is likely to have, and any others. */
export interface Needs {
  price: string;
  others: string[];
  /** The list and how to read it, if it is already chosen. */
  chosen?: { origin: Origin; reading: ReadSettings };
}

/**
 * Asks for a list of customers, reads it, and gives what `use` makes of it. Where the list could be read in two ways, or
 * its prices go by another name, it asks about that too.
 */
export async function withList<Used>(
  pane: Pane,
  needs: Needs,
  control: TaskControl,
  use: (list: Data, price: string) => Used,
): Promise<{ list: Data; used: Used }> {
  const origin = needs.chosen?.origin ?? (await askForList(pane, needs, control));
  let [reading, price]: [ReadSettings, string | undefined] = [needs.chosen?.reading ?? {}, undefined];
  for (;;) {
    const list = await readData(origin, reading, control);
    pane.updateTask({ list, hasAsked: false });
    price ??= await findPrice(pane, list, needs.price);
    try {
      return { list, used: use(list, price) };
    } catch (error) {
      const remedies = remediesFor(error)?.filter((remedy) => remedy.reading) ?? [];
      if (remedies.length === 0) throw error;
      const chosen = await pane.choose({ text: explain(error).message, choices: remedies.map(({ label }) => label) });
      reading = { ...reading, ...remedies.find(({ label }) => label === chosen)!.reading };
    }
  }
}

async function askForList(pane: Pane, { others }: Needs, { signal }: TaskControl): Promise<Origin> {
  const columns = listed([...others.map((name) => `"${name}"`), "today's price"]);
  const hasSample = [SAMPLES.quotes, SAMPLES.plan].some((sample) => sample === sampleIn(pane.state.history));
  const chosen = await pane.choose({
    text: `${pane.inExcel ? "Click any cell in" : "Choose the file with"} your list. It needs ${columns}.`,
    choices: [...(pane.inExcel ? [USE_SELECTION] : []), ...(hasSample ? [USE_SAMPLE] : [])],
    fileChoice: pane.inExcel ? undefined : "Choose the list",
    tone: "info",
  });
  if (chosen instanceof File) return chosen;
  return chosen === USE_SELECTION ? chooseSelection() : placeSample(pane, SAMPLES.list, signal);
}

async function findPrice(pane: Pane, { name, table }: Data, wanted: string): Promise<string> {
  try {
    return findColumn(table, wanted).name;
  } catch (error) {
    const choices = numberColumns(table);
    if (!(error instanceof ReadError) || choices.length === 0 || choices.length > MOST_PRICE_CHOICES) throw error;
    const text = `${name} has no column "${wanted}". Which one holds today's price?`;
    return String(await pane.choose({ text, choices }));
  }
}

function numberColumns({ columns }: Table): string[] {
  return columns.filter((column) => kindOf(column) === "number").map(({ name }) => name);
}

/** Nothing is written until the user has seen what is in doubt. Cancel is the other answer. */
export async function confirmDoubts(pane: Pane, notes: (Worded & { severity: string })[]): Promise<void> {
  const doubts = notes.filter(({ severity }) => severity !== "note").map((note) => spelt(note, PANE_DIALECT).message);
  if (doubts.length > 0) await pane.choose({ text: local(doubts.join("\n")), choices: ["Go on anyway"] });
}
