import type { Control } from "../../../shared/progress.js";
import {
  checkFileSize,
  type Proposal,
  type ReadSettings,
  readTable,
  type Table,
  tableFromRanges,
} from "../../../shared/table/index.js";
import { describeArea } from "../../excel/area.js";
import { continuesBelow, locate } from "../../excel/locate.js";
import { type AreaCells, fingerprintOf, readCells } from "../../excel/read-cells.js";
import type { Choice } from "../../excel/selection.js";
import type { SourceCells } from "../../excel/source-cells.js";
import type { Origin } from "../setup/setup.js";

/** A table, with where it came from. */
export interface Data {
  /** The file's name or the cells' address. */
  name: string;
  table: Table;
  /** The table's rows that are filtered out or hidden, as indexes. */
  hiddenRows: Set<number>;
  cells?: SourceCells;
  /** For each of the areas of `cells`. */
  numberFormats?: string[][][];
  /** Whether there is more data right below the chosen range. */
  continuesBelow?: boolean;
}

/** The past offers, with a proposal for the role of each column. */
export interface History extends Data {
  proposal: Proposal;
}

export function readData(origin: Origin, settings: ReadSettings, control: Control): Promise<Data> {
  return origin instanceof File ? readFile(origin, settings) : readWorkbook(origin, settings, control);
}

async function readFile(file: File, settings: ReadSettings): Promise<Data> {
  checkFileSize(file.size);
  const table = await readTable(await file.arrayBuffer(), { ...settings, fileName: file.name });
  return { name: file.name, table, hiddenRows: new Set() };
}

async function readWorkbook(choices: Choice[], settings: ReadSettings, { signal, onProgress }: Control): Promise<Data> {
  const areas = await locate(choices);
  const read: AreaCells[] = [];
  for (const area of areas) {
    const onBlock = (done: number): void =>
      onProgress?.({ stage: "Reading the cells", fraction: (read.length + done) / areas.length });
    read.push(await readCells(area, { signal, onBlock }));
  }
  const ranges = read.map(({ area, values, numberFormats }) => ({
    cells: values,
    numberFormats,
    firstRow: area.top + 1,
    firstColumn: area.left + 1,
  }));
  const table = tableFromRanges(ranges, { ...settings, sheet: areas[0].sheetName });

  const hidden = new Set(read.flatMap(({ hiddenRows }) => hiddenRows.map((offset) => areas[0].top + 1 + offset)));
  return {
    name: areas.map(describeArea).join(", "),
    table,
    hiddenRows: new Set(table.rowNumbers.flatMap((row, index) => (hidden.has(row) ? [index] : []))),
    cells: { areas, fingerprint: fingerprintOf(read) },
    numberFormats: read.map(({ numberFormats }) => numberFormats),
    continuesBelow: await continuesBelow(choices[0]),
  };
}
