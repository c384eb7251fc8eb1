import { CounterpriceError } from "../../shared/errors.js";
import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import type { EvaluationResult, Warning } from "../../shared/api/result/schema.js";
import { gravestFirst, hasCode } from "../../shared/diagnostics/findings.js";
import { spelt } from "../../shared/phrase.js";
import { FORMULA_DIALECT } from "./dialect.js";
import type { Question } from "./input/question.js";
import type { FormulaSettings } from "./input/settings.js";

export interface FormulaWarning extends Warning {
  /** Whether the formula's `accept` setting names it. */
  accepted: boolean;
}

/** The pane shows these cautions about the data beside the answer. In a lone cell, nobody would see them. */
const SERIOUS_IN_A_FORMULA = [
  "zero-price",
  "decimal-assumed",
  "mixed-units",
  "rows-skipped",
  "data-type",
  "count-unused",
];

/** What the `accept` setting calls a rule that is not shown to gain. */
export const UNPROVEN = "unproven";

export function listWarnings({ request, reading, settings }: Question, result: EvaluationResult): FormulaWarning[] {
  // The reader's "zero-price" says the same, and names the cell.
  const fromResult = result.warnings.filter((warning) => !hasCode(warning, "zero-prices"));
  const warnings: Warning[] = [...reading.notes, ...suspectZeros(request), ...fromResult];
  return gravestFirst(warnings.map((warning) => asAccepted(warning, settings)));
}

export function isAccepted(code: string, { accept = [] }: FormulaSettings): boolean {
  return accept.some((name) => [code, "all"].includes(name.toLowerCase()));
}

/** A warning in a formula's words, with whether its settings accept it. */
export function asAccepted(warning: Warning, settings: FormulaSettings): FormulaWarning {
  return {
    ...spelt(warning, FORMULA_DIALECT),
    severity: severityInFormula(warning),
    accepted: isAccepted(warning.code, settings),
  };
}

function severityInFormula({ code, severity }: Warning): Warning["severity"] {
  return severity === "caution" && SERIOUS_IN_A_FORMULA.includes(code) ? "serious" : severity;
}

export function undermines({ severity, accepted }: FormulaWarning): boolean {
  return severity === "serious" && !accepted;
}

/** A number that flows into other cells takes no warning with it, so it is held back until the user has seen it. */
export function withholdIfUndermined(warnings: FormulaWarning[], areInDiagnostics = true): void {
  const [first, ...others] = warnings.filter(undermines);
  if (!first) return;
  const more = areInDiagnostics && others.length > 0 ? ` PRICING.DIAGNOSTICS lists ${others.length} more.` : "";
  // Excel for Mac shows only the first 255 characters, so the way out comes before the warning.
  const remedy = `Mend this, or add the setting "accept=${first.code}" to get the number anyway:`;
  throw new CounterpriceError("withheld", `${remedy} ${first.message}${more}`);
}

/** Excel on the desktop passes a blank cell as 0. The reader already warns of that in the logged prices. */
function suspectZeros({ history, policies = [] }: EvaluationRequest): Warning[] {
  const warn = (code: string, what: string, index: number, policy?: string): Warning[] => {
    if (index < 0) return [];
    const message = `The ${what} in row ${history.rowNumbers?.[index]} is 0 or blank. Fill it in if 0 is not meant.`;
    return [{ code, message, severity: "serious", policy }];
  };
  const costs = Array.isArray(history.unitCost) ? history.unitCost : [];
  const isPriced = (index: number): boolean => Boolean(history.price[index]);
  const firstZero = (values: (number | null)[]): number =>
    values.findIndex((value, row) => value === 0 && isPriced(row));
  return [
    ...policies.flatMap(({ name, price = [] }) =>
      warn("zero-price", "new price", Array.isArray(price) ? firstZero(price) : -1, name),
    ),
    ...warn("zero-cost", "cost", firstZero(costs)),
  ];
}
