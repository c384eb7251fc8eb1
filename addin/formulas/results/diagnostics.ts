import { rowNameOf } from "../../../shared/messages/sentences.js";
import type { Range } from "../../../shared/policy/verdict.js";
import { SEVERITY_LABELS } from "../../../shared/report/index.js";
import { capitalise } from "../../../shared/report/measure.js";
import type { Answer, Formula, SpilledCell } from "../formula.js";

type Row = [name: string, value: SpilledCell];

const MOST_ROWS_IN_A_LIST = 100;

/** Names and values. Other formulas look values up by name, so the names must stay. */
export const DIAGNOSTICS: Formula<SpilledCell[][]> = {
  showsWarnings: true,
  show: (answer) => [
    ...headline(answer),
    ...figures(answer),
    ...capped(answer.warnings.map(({ severity, code, message }) => [`${SEVERITY_LABELS[severity]}: ${code}`, message])),
    ...capped(answer.reading.columns.map(({ name, role, how }) => [`Column: ${name}`, `${role}: ${how}`])),
    ...capped(unusedRows(answer)),
    ...capped(balance(answer)),
    ...shape(answer),
    ...sensitivity(answer),
    ...moves(answer),
    ...money(answer),
    ...overTime(answer),
  ],
};

function headline({ result, warnings }: Answer): Row[] {
  const serious = warnings.filter(({ severity }) => severity === "serious");
  return [
    ["Answer", result.policies[0].summary],
    ["Serious warnings", serious.map(({ message }) => message).join(" ") || "None"],
    ["Rests on", result.assumptions.summary],
  ];
}

function figures({ result }: Answer): Row[] {
  const { rows, options, assumptions, current } = result;
  const [{ diagnostics, uplift, ...policy }] = result.policies;
  return [
    ["Measure", options.measure],
    ["Today", current.estimate],
    ["Estimate", policy.estimate],
    ["Lower bound", policy.lowerBound],
    ["Upper bound", policy.upperBound],
    ["Confidence", options.confidence],
    ["Bound", assumptions.bound],
    ["Rows used", rows.used],
    ["Rows skipped", rows.skipped.length],
    ["Effective sample size", diagnostics.effectiveSampleSize],
    ["Largest weight", diagnostics.largestWeight],
    ["Negative weights", diagnostics.negativeWeights],
    ["Share of prices outside history", diagnostics.outsidePriceShare],
    ["Bound width", diagnostics.boundWidth.total],
    ["Width from bias", diagnostics.boundWidth.bias],
    ["Width from noise", diagnostics.boundWidth.noise],
    ["Elasticity", assumptions.priceEffect?.elasticity ?? ""],
    ["Price effect from", assumptions.priceEffect?.source ?? ""],
    ["Method", result.panel ? "" : options.method],
    ["Gamma", result.panel ? "" : options.gamma],
    ["Duality gap", Math.max(policy.gap, uplift?.gap ?? 0)],
    ["Converged", policy.converged && uplift?.converged !== false],
  ];
}

function shape({ result: { rows, options } }: Answer): Row[] {
  return [
    ["Per", rowNameOf(options)],
    ["Offers used", rows.offers ?? ""],
    ["Customers", rows.customers ?? ""],
    ["Interval", options.interval ?? ""],
  ];
}

function sensitivity({ result: { sensitivity: found } }: Answer): Row[] {
  return [
    ["Sensitivity", found?.summary ?? ""],
    ["Hidden share that flips it", found ? (found.flipShare ?? "None") : ""],
    ...(found?.features ?? []).map(({ name, share }): Row => [`For scale: ${name}`, share]),
  ];
}

function moves({ result }: Answer): Row[] {
  const moved = result.policies[0].audit?.moved;
  if (!moved) return [];
  return [
    ["Estimate moved", moved.estimate],
    ["Uplift moved", moved.uplift ?? ""],
  ];
}

/** Like the other amounts, these are per row or offer. A volume turns them into totals. */
function money({ result: { policies, volume } }: Answer): Row[] {
  const measured = Object.entries(policies[0].measures ?? {}).flatMap(([name, { current, uplift }]): Row[] => [
    [`${capitalise(name)} today`, current],
    ...withBounds(`${capitalise(name)} uplift`, uplift),
  ]);
  return [...measured, ["History volume", volume?.history ?? ""], ["Yearly volume", volume?.yearly ?? ""]];
}

function withBounds(name: string, range?: Range): Row[] {
  return [
    [name, range?.estimate ?? ""],
    [`${name} lower bound`, range?.lowerBound ?? ""],
    [`${name} upper bound`, range?.upperBound ?? ""],
  ];
}

function overTime({ result: { panel } }: Answer): Row[] {
  if (!panel) return [];
  const { change, textbook, placebo, instrument } = panel;
  return [
    ["Compared", panel.summary],
    ["Did it work", change?.summary ?? ""],
    ...withBounds("Changes earned", change),
    ["Changes earned, as a share", change?.relativeEstimate ?? ""],
    ["Forecast, as a share", change?.forecast?.relativeEstimate ?? ""],
    ...withBounds("Elasticity of all prices", panel.elasticity),
    ...withBounds("Elasticity of one price", panel.ownElasticity),
    ["Textbook elasticity", textbook?.elasticity ?? ""],
    ["Textbook standard error", textbook?.standardError ?? ""],
    ["Placebo elasticity", placebo?.typical ?? ""],
    ["Instrument strength", instrument?.strength ?? ""],
  ];
}

function unusedRows({ reading, result }: Answer): Row[] {
  return [
    ...result.rows.skipped.map(({ row, reason }): Row => [`Skipped: row ${row}`, reason]),
    ...reading.ignoredRows.map(({ row, lastRow, reason }): Row => {
      return [`Ignored: ${row === lastRow ? `row ${row}` : `rows ${row} to ${lastRow}`}`, reason];
    }),
  ];
}

function balance({ result }: Answer): Row[] {
  return result.policies[0].diagnostics.balance.flatMap(({ name, before, after }): Row[] => [
    [`Balance before: ${name}`, before],
    [`Balance after: ${name}`, after],
  ]);
}

function capped(rows: Row[]): Row[] {
  const more = rows.length - MOST_ROWS_IN_A_LIST;
  return more > 0 ? [...rows.slice(0, MOST_ROWS_IN_A_LIST), ["More like these", more]] : rows;
}
