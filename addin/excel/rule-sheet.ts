import { ruleTextPieces } from "../../shared/api/rule-file.js";
import { ruleText } from "../../shared/messages/search.js";
import { columnsNeeded, type Rule } from "../../shared/policy/rule/rule.js";
import { listed } from "../../shared/wording.js";
import { type Area, rangeOf } from "./area.js";
import { applyStyle, HEADER_STYLE } from "./cell-style.js";
import { withNewSheet } from "./new-sheet.js";
import { ifExcelAllows } from "./run.js";
import { writeCells } from "./write-cells.js";

const WIDTHS = [110, 520];
/** A cell holds 32,767 characters, so a long price list takes several. */
const CELL_LENGTH = 30_000;

/** Puts a rule on a sheet that no run will change, and gives the cells with the text that formulas and files take. */
export function writeRuleSheet(rule: Rule, signal: AbortSignal): Promise<Area> {
  return withNewSheet("Saved rule", async (corner) => {
    const used = columnsNeeded({ ...rule, columns: {} }).map((name) => `"${name}"`);
    const features = used.length > 0 ? `The features must include ${listed(used)}.` : 'Give "" for the features.';
    const pieces = ruleTextPieces(rule, CELL_LENGTH);
    const cells = pieces.length > 1 ? `$B$2:$B$${pieces.length + 1}` : "$B$2";
    const grid = [
      ["The rule", ruleText(rule)],
      ...pieces.map((piece, at) => [at === 0 ? "Its text" : "", piece]),
      [
        "Recommended",
        rule.evidence ? `${rule.evidence.recommended ? "Yes" : "No"}. ${rule.evidence.summary}` : "Unknown",
      ],
      [
        "In a formula",
        `PRICING.APPLY('${corner.sheetName}'!${cells}, features, prices), beside the header of your list. ${features}`,
      ],
      [
        "As a file",
        `Copy ${cells.replaceAll("$", "")} into a text file whose name ends in .json. The pane and the command both read it.`,
      ],
    ];
    const area = await writeCells(corner, grid);
    await ifExcelAllows(async (context) => {
      WIDTHS.forEach((width, left) => (rangeOf(context, { ...corner, left }).format.columnWidth = width));
      applyStyle(rangeOf(context, { ...area, columns: 1 }), HEADER_STYLE);
      const { format } = rangeOf(context, area);
      format.wrapText = true;
      format.verticalAlignment = "Top";
    });
    signal.throwIfAborted();
    return { ...corner, top: 1, left: 1, rows: pieces.length };
  });
}
