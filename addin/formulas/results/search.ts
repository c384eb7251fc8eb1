import { CounterpriceError } from "../../../shared/errors.js";
import { buildReport, isFigure, type Report } from "../../../shared/report/index.js";
import { chargedPrices, NEW_PRICE } from "../../../shared/report/price-grids.js";
import type { Answer, Formula, SpilledCell } from "../formula.js";
import { isAccepted, undermines, UNPROVEN, withholdIfUndermined } from "../warnings.js";
import { besideRows, checkSpill, rowsOf } from "./spill.js";

export const OPTIMISE: Formula<SpilledCell[][]> = {
  task: "search",
  check: (question) => checkSpill(rowsOf(question), "prices"),
  show(answer) {
    const [search, today] = [answer.result.search!, answer.request.history.price];
    const { recommended, rule, uplift, price } = search;
    const keepsPrices = price.every((value, row) => value === (search.currentPrice ?? today)[row]);
    // A serious warning that got this far has been accepted.
    if (recommended || uplift.lowerBound > 0 || keepsPrices || isAccepted(UNPROVEN, answer.settings))
      return besideRows(rowsOf(answer), { [NEW_PRICE]: chargedPrices(search, today) });
    const remedy = `See PRICING.RULE, or add the setting "accept=${UNPROVEN}" to get its prices anyway.`;
    throw new CounterpriceError("withheld", `No rule is shown to gain. ${remedy} ${rule.evidence!.summary}`);
  },
};

export const RULE: Formula<SpilledCell[][]> = {
  task: "search",
  showsWarnings: true,
  show(answer) {
    if (answer.settings.show !== "text") return mainTable(answer);
    // The text goes on to PRICING.APPLY, which would show none of the warnings.
    withholdIfUndermined(answer.warnings);
    return [[JSON.stringify(answer.result.search!.rule)]];
  },
};

/** Other formulas find its columns by these names, whatever the report calls them. */
const PLAN_HEADER = ["Elasticity", "It would show", "Offers needed", "Power", "Cost"];

export const PLAN: Formula<SpilledCell[][]> = {
  task: "plan",
  showsWarnings: true,
  show: (answer) => mainTable(answer).with(0, PLAN_HEADER),
};

/** The report's first table, and under it the answer and whatever casts doubt on that. */
function mainTable({ result, warnings }: Answer): SpilledCell[][] {
  const { policies, answer }: Report = buildReport(result);
  const [{ header, rows }] = policies;
  const doubts = warnings
    .filter(({ severity, code }) => severity !== "note" || code === "protected-not-used")
    .map((warning) => `${undermines(warning) ? "Warning" : "Note"}: ${warning.message}`);
  return [
    header,
    ...rows.map((row) => row.map((cell) => (isFigure(cell) ? cell.value : cell))),
    ...[...answer, ...doubts].map((text) => header.map((_, column) => (column === 0 ? text : ""))),
  ];
}
