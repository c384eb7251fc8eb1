import type { JSX } from "preact";
import type { NamesWith, PanePlace } from "../../../shared/api/options/entry.js";
import { READ_SETTING_LIST, type READ_SETTINGS, type ReadSettingName } from "../../../shared/table/read-settings.js";
import { type Option, SelectField } from "../controls/fields.js";
import { Fold } from "../controls/fold.js";
import { changeReading } from "../data/history.js";
import type { History } from "../data/read-data.js";
import type { Pane } from "../pane.js";
import { withoutOutcomeValues } from "../setup/shape.js";
import { Lines, type Placed } from "./lines.js";

const HEADER_ROWS_OFFERED = 50;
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

type Offer = (pane: Pane) => Option<string>[] | undefined;
type Open = Exclude<ReadSettingName, NamesWith<typeof READ_SETTINGS, { value: { kind: "choice" | "texts" } }>>;

const mayBeText = ({ inExcel, state }: Pane): boolean => !inExcel && state.history?.table.source.format !== "xlsx";

/** What to offer for each setting that has no fixed choices. Undefined hides a setting that does not apply. */
const OFFERS: Record<Open, Offer> = {
  sheet: ({ state }) => {
    const sheets = state.history?.table.source.sheets ?? [];
    return sheets.length > 1 ? asOptions(sheets) : undefined;
  },
  headerRow: ({ state }) => headerRows(state.history),
  delimiter: (pane) => (mayBeText(pane) ? Object.entries(DELIMITERS) : undefined),
  encoding: (pane) => (mayBeText(pane) ? asOptions(ENCODINGS) : undefined),
};

/** The settings that settle how to read data that could be read in two ways. */
export function ReadingFields({ pane }: { pane: Pane }): JSX.Element {
  const stated = Object.values(withoutOutcomeValues(pane.state.setup.reading)).filter(
    (value) => value !== undefined,
  ).length;
  return (
    <Fold title="How to read it" aside={stated === 0 ? "Detected" : `${stated} set by you`}>
      <Lines controls={controlsAt("reading", pane)} />
    </Fold>
  );
}

/** Which sheet of a workbook file to read, if it has several. */
export function SheetField({ pane }: { pane: Pane }): JSX.Element {
  return <Lines controls={controlsAt("history", pane)} />;
}

function controlsAt(place: PanePlace, pane: Pane): Placed[] {
  return READ_SETTING_LIST.flatMap(({ name, value, control }) => {
    if (!control || control.place !== place) return [];
    const options = value.kind === "choice" ? Object.entries(value.choices) : OFFERS[name as Open](pane);
    if (!options) return [];
    const parse = (text: string): string | number => (value.kind === "number" ? Number(text) : text);
    const field = (
      <SelectField
        key={name}
        label={control.label}
        hint={control.hint}
        options={[["", control.unset ?? "Detect"], ...options]}
        value={String(pane.state.setup.reading[name] ?? "")}
        onChange={(text) => changeReading(pane, { [name]: text === "" ? undefined : parse(text) })}
      />
    );
    return [{ control, field }];
  });
}

function headerRows(history?: History): Option<string>[] {
  const first = (history?.cells?.areas[0].top ?? 0) + 1;
  const rows = Array.from({ length: HEADER_ROWS_OFFERED }, (_, index) => String(first + index));
  return [["0", "No header"], ...asOptions(rows)];
}
