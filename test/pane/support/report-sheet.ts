export const REPORT = "Pricing report";

export const textOf = (sheet) => sheet.values().flat().join("\n");

/** The rows of the table under a heading in column A, without its header and its note. */
export function tableUnder(sheet, heading) {
  const rows = sheet.values();
  const body = rows.slice(rows.findIndex(([first]) => heading.test(first)) + 2);
  return body.slice(
    0,
    body.findIndex((row) => row[1] === ""),
  );
}

/** The column with this header, as a map from the sheet's row number to the value. Blanks are left out. */
export function columnUnder(sheet, header) {
  const rows = sheet.values();
  const top = rows.findIndex((row) => row.includes(header));
  const column = rows[top].indexOf(header);
  return new Map(rows.flatMap((row, index) => (index > top && row[column] !== "" ? [[index + 1, row[column]]] : [])));
}

/** The same map for the weights of a result, by the row numbers that were sent. */
export const weightsByRow = ({ history }, weights) =>
  new Map(history.rowNumbers.map((row, index) => [row, weights[index]]));
