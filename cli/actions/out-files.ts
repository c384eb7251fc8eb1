import { extname, resolve } from "node:path";
import { CounterpriceError } from "../../shared/errors.js";
import {
  csvPieces,
  type Grid,
  renderBriefHtml,
  renderChartSvg,
  renderHtml,
  renderText,
  renderXlsx,
  type Report,
  summaryGrid,
  toCsv,
  weightsGrid,
  weightsRows,
} from "../../shared/report/index.js";
import { auditColumns } from "../../shared/report/audit-columns.js";
import type { EvaluationResult } from "../../shared/api/result/schema.js";
import type { ColumnarRequest } from "../../shared/api/request/columnar.js";
import { ruleFileText } from "../../shared/api/rule-file.js";
import { earlierOfferColumns, gridWith, searchColumns, testGrid, toCsvLike } from "../../shared/report/price-grids.js";
import { breakdownGrid, priceListGrid } from "../../shared/report/list-grids.js";
import type { Reading, Table } from "../../shared/table/index.js";
import { checkWritable, refuseToOverwrite, writeFileSafely } from "../files.js";
import type { TableFlags } from "../flags/table-flags.js";
import { withProgress } from "../progress-bar.js";

export interface Outcome {
  result: EvaluationResult;
  reading: Reading;
  report: Report;
  rowNumbers?: number[];
  request: ColumnarRequest;
  /** Kept for a search or a plan. */
  table?: Table;
  /** The customers to assign to a test, unless they are the history's. */
  assigned?: Table;
  /** Set if the weights are for their own file alone. */
  omitWeights?: boolean;
  /** The result with its audit. `result` has that only if the user asked for it, while a workbook takes it unasked. */
  audited: EvaluationResult;
}

type Render = (outcome: Outcome) => string | Iterable<string> | Promise<Uint8Array>;

export interface Output {
  path: string;
  render: Render;
}

const REPORT_FORMATS: Record<string, Render> = {
  ".html": ({ report }) => renderHtml(report),
  ".xlsx": ({ report, audited, rowNumbers, omitWeights }) =>
    renderXlsx(report, omitWeights ? undefined : weightsGrid(audited, rowNumbers), audited),
  ".csv": ({ result, reading }) => toCsv(summaryGrid(result, reading)),
  ".json": resultJson,
  ".txt": ({ report }) => renderText(report),
  ".svg": ({ report }) => renderChartSvg(report.chart),
};

const WEIGHT_FORMATS: Record<string, Render> = {
  ".csv": ({ result, rowNumbers }) => csvPieces(weightsRows(result, rowNumbers, auditColumns(result))),
};

/** The reports that hold the weights, unless told to omit them. */
const WITH_WEIGHTS = [".json", ".xlsx"];

export function needsWeights({ json, out = [], weightsOut, omitWeights, audit }: TableFlags): boolean {
  const holdsThem = json || out.some((path) => WITH_WEIGHTS.includes(extname(path).toLowerCase()));
  return Boolean(audit) || weightsOut !== undefined || (holdsThem && !omitWeights);
}

/** Whether a workbook with the weights is to be written. */
export function wantsFormulas({ out = [], omitWeights }: TableFlags): boolean {
  return !omitWeights && out.some((path) => extname(path).toLowerCase() === ".xlsx");
}

const NO_BREAKDOWN = "There is no breakdown to write. Name its column with --breakdown.";
const NO_LIST = "The search found no price list to write. Name the products with --product, or use --prices-out.";

function filled(grid: Grid, otherwise: string): Grid {
  if (grid.length > 1) return grid;
  throw new CounterpriceError("usage", otherwise);
}

/** The flags that each name one further file. */
const FILE_FLAGS = {
  weightsOut: WEIGHT_FORMATS,
  pageOut: { ".html": ({ report }) => renderBriefHtml(report) },
  breakdownOut: { ".csv": ({ result }) => toCsv(filled(breakdownGrid(result), NO_BREAKDOWN)) },
  listOut: { ".csv": ({ result }) => toCsv(filled(priceListGrid(result), NO_LIST)) },
  ruleOut: { ".json": ({ result }) => ruleFileText(result.search!.rule) },
  pricesOut: {
    ".csv": ({ result, request, table, rowNumbers }) =>
      toCsvLike(table!, gridWith(table!, rowNumbers!, searchColumns(result.search!, request.history.price))),
  },
  assignOut: {
    ".csv": ({ result: { plan }, table, assigned, rowNumbers, reading }) => {
      const list = assigned ?? table!;
      // The history's dates are those of offers that have been made.
      const dropped = [...earlierOfferColumns(reading), ...(!assigned && plan!.rate ? [plan!.rate.column] : [])];
      return toCsvLike(list, testGrid(list, assigned?.rowNumbers ?? rowNumbers!, plan!.assignment, dropped));
    },
  },
} satisfies Record<string, Record<string, Render>>;

export function resultJson({ result, reading, omitWeights }: Outcome): string {
  const policies = result.policies.map((policy) =>
    omitWeights ? { ...policy, weights: [], boundWeights: [], audit: undefined } : policy,
  );
  return `${JSON.stringify({ ...result, policies, reading })}\n`;
}

/** Checks every file to be written, so that a mistake costs no solve. */
export async function planOutputs(input: string, flags: TableFlags): Promise<Output[]> {
  const { out = [], customers, assign, rule = [] } = flags;
  if (flags.breakdownOut !== undefined && flags.breakdown === undefined && flags.task !== "search")
    throw new CounterpriceError("usage", NO_BREAKDOWN);
  const wanted = [
    ...out.map((path) => ({ path, formats: REPORT_FORMATS })),
    ...Object.entries(FILE_FLAGS).flatMap(([flag, formats]) => {
      const path = flags[flag as keyof typeof FILE_FLAGS];
      return path === undefined ? [] : [{ path, formats }];
    }),
  ];
  const paths = wanted.map(({ path }) => path);
  await refuseToOverwrite(
    paths,
    [input, customers, assign, ...rule].filter((path) => path !== undefined),
  );
  const outputs = wanted.map(({ path, formats }) => outputFor(path, formats));
  const repeated = paths.find((path, index) => paths.findIndex((other) => resolve(other) === resolve(path)) < index);
  if (repeated) throw new CounterpriceError("usage", `"${repeated}" is named for two outputs. Give each its own file.`);
  for (const path of paths) await checkWritable(path);
  return outputs;
}

function outputFor(path: string, formats: Partial<Record<string, Render>>): Output {
  const render = formats[extname(path).toLowerCase()];
  if (render) return { path, render };
  const endings = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(Object.keys(formats));
  throw new CounterpriceError("usage", `The name "${path}" does not say which format to write. End it in ${endings}.`);
}

/** Ctrl-C leaves no file half written. */
export function writeOutputs(outputs: Output[], outcome: Outcome): Promise<void> {
  return withProgress(async ({ signal, onProgress }) => {
    for (const [index, { path, render }] of outputs.entries()) {
      onProgress({ fraction: index / outputs.length, stage: `Writing ${path}` });
      const content = await render(outcome);
      signal.throwIfAborted();
      await writeFileSafely(path, content, signal);
    }
  });
}
