import type { JSX } from "preact";
import type { ReadSettings } from "../../../shared/table/index.js";
import { type Option, SelectField } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import { changeReading, type History } from "../data/history.js";
import type { Pane } from "../pane.js";
import { CHOICE_LABELS, SETTING_LABELS } from "../problem.js";

const HEADER_ROWS_OFFERED = 50;
const MOST_SALE_VALUES = 12;
const ENCODINGS = [
  "utf-8",
  "utf-16le",
  "windows-1250",
  "windows-1251",
  "windows-1252",
  "windows-1253",
  "windows-1254",
  "windows-1255",
  "windows-1256",
  "windows-1257",
  "macintosh",
  "shift_jis",
  "gb18030",
  "big5",
  "euc-kr",
];
const DELIMITERS = { ",": "Comma", ";": "Semicolon", tab: "Tab", "|": "Bar" };

const asOptions = (values: string[]): Option<string>[] => values.map((value) => [value, value]);

/** The settings that settle how to read data that could be read in two ways. */
export function ReadingFields({ pane }: { pane: Pane }): JSX.Element {
  const { setup, history } = pane.state;
  const source = history?.table.source;
  const field = (name: keyof ReadSettings, options: Option<string>[]): JSX.Element => (
    <SelectField
      label={SETTING_LABELS[name]}
      options={[["", "Detect"], ...options]}
      value={String(setup.reading[name] ?? "")}
      onChange={(text) =>
        changeReading(pane, { [name]: text === "" ? undefined : name === "headerRow" ? Number(text) : text })
      }
    />
  );
  const stated = Object.values(setup.reading).filter((value) => value !== undefined).length;
  return (
    <>
      {source?.sheets && source.sheets.length > 1 && field("sheet", asOptions(source.sheets))}
      <Fold title="How to read it" aside={stated === 0 ? "Detected" : `${stated} set by you`}>
        <div class="columns">
          {field("headerRow", headerRows(history))}
          {field("saleValue", asOptions(demandValues(history, setup.demand)))}
        </div>
        <div class="columns">
          {field("decimal", Object.entries(CHOICE_LABELS.decimal))}
          {field("dateOrder", Object.entries(CHOICE_LABELS.dateOrder))}
        </div>
        {!pane.inExcel && source?.format !== "xlsx" && (
          <div class="columns">
            {field("delimiter", Object.entries(DELIMITERS))}
            {field("encoding", asOptions(ENCODINGS))}
          </div>
        )}
      </Fold>
    </>
  );
}

function headerRows(history?: History): Option<string>[] {
  const first = (history?.cells?.areas[0].top ?? 0) + 1;
  const rows = Array.from({ length: HEADER_ROWS_OFFERED }, (_, index) => String(first + index));
  return [["0", "No header"], ...asOptions(rows)];
}

function demandValues(history: History | undefined, demand: string): string[] {
  const cells = history?.table.columns.find(({ name }) => name === demand)?.cells ?? [];
  const values = new Set(cells.slice(0, 2_000).flatMap((cell) => (cell === null ? [] : [String(cell).trim()])));
  return [...values].slice(0, MOST_SALE_VALUES);
}
