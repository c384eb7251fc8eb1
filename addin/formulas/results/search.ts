import { CounterpriceError } from "../../../shared/errors.js";
import { buildReport, type Cell } from "../../../shared/report/index.js";
import { chargedPrices, NEW_PRICE } from "../../../shared/report/price-grids.js";
import { ruleTable } from "../../../shared/report/search.js";
import type { Answer, Formula, SpilledCell } from "../formula.js";
import { isAccepted, UNPROVEN, withholdIfUndermined } from "../warnings.js";
import { besideRows, checkSpill, doubtsIn, rowsOf, withRemarks } from "./spill.js";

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
    if (answer.settings.show !== "text") return groupTable(answer);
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
  show: (answer) => spilled(answer, PLAN_HEADER, buildReport(answer.result).policies[0].rows),
};

/** The rule's groups. A price list's products also have their prices, after the columns that every rule has. */
function groupTable(answer: Answer): SpilledCell[][] {
  const search = answer.result.search!;
  const { header, rows } = ruleTable(answer.result, search);
  if (!search.list) return spilled(answer, header, rows);
  const prices = search.list.map(({ currentPrice, price }) => [currentPrice, price]);
  const priced = rows.map((row, index) => [...row, ...(prices[index] ?? ["", ""])]);
  return spilled(answer, [...header, "Price today", "New price"], priced);
}

/** A table, and under it the answer and whatever casts doubt on that. */
function spilled({ result, warnings }: Answer, header: string[], rows: (Cell | number)[][]): SpilledCell[][] {
  return withRemarks(
    [header, ...rows.map((row) => row.map((cell) => (typeof cell === "object" ? cell.value : cell)))],
    [...buildReport(result).answer, ...doubtsIn(warnings, "protected-not-used")],
  );
}
