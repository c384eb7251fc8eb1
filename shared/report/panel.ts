// What a report shows of sales over time, or of an instrument: what the changes earned, and the evidence for it.
import type { PanelResult } from "../api/result/panel.js";
import type { EvaluationResult } from "../api/result/schema.js";
import { isUndermined } from "../diagnostics/findings.js";
import { normalQuantile } from "../linalg/probability.js";
import type { Range } from "../policy/verdict.js";
import { listed } from "../wording.js";
import { spanOf } from "./chart.js";
import { CHANGE, changeFormatFor, COUNT, countOf, figure, formatNumber, RATIO, SHARE } from "./figures.js";
import { confidenceText, isMoneyMeasure, showsElasticity, totalName } from "./measure.js";
import type { Cell, Chart, NumberFormat, ReportTable, Section } from "./model.js";
import { totalFormat } from "./money.js";
import { ifScheduled } from "./schedule.js";

export const DID_IT_WORK = "Did it work?";
/** The usual rule for a first stage's F. */
const WEAK_BELOW = 10;

function cellsOf({ estimate, lowerBound, upperBound }: Range, format: NumberFormat): Cell[] {
  return [estimate, lowerBound, upperBound].map((value) => figure(value, format));
}

/** Did it work? A forecast that a saved rule made stands beside what happened. */
export function changeSection(result: EvaluationResult, currency?: string): Section | undefined {
  const change = result.panel?.change;
  if (!change) return undefined;
  const { forecast } = change;
  const sharesOf = (own: typeof change | NonNullable<typeof forecast>): Range => ({
    estimate: own.relativeEstimate,
    lowerBound: own.relativeLowerBound,
    upperBound: own.relativeUpperBound,
  });
  const share = changeFormatFor(Object.values(sharesOf(change)), 2);
  const total = totalFormat([change.lowerBound, change.upperBound], isMoneyMeasure(result) ? currency : undefined);
  const doubt = isUndermined("", result.warnings) ? " (in doubt)" : "";
  return {
    id: "change",
    title: DID_IT_WORK,
    text: [change.summary],
    table: {
      id: "change",
      title: `What the price changes did to ${totalName(result)}${doubt}`,
      note: `Against keeping the old prices, in the ${countOf(change.rows, "row")} that had new ones. Each bound holds with ${confidenceText(result.options.confidence)} confidence.`,
      header: [`Change in ${totalName(result)}${doubt}`, "Estimate", "At least", "At most"],
      rows: [
        ["In all", ...cellsOf(change, { ...total, signed: true })],
        ["As a share", ...cellsOf(sharesOf(change), share)],
        ...(forecast ? [[`Forecast for "${forecast.policy}"`, ...cellsOf(sharesOf(forecast), share)]] : []),
      ],
    },
  };
}

export function evidenceSection(result: EvaluationResult): Section | undefined {
  const { panel } = result;
  if (!panel) return undefined;
  return {
    id: "evidence",
    title: "How sales answered to price",
    text: [panel.summary, instrumentInWords(panel), placeboInWords(panel)].filter((text) => text !== undefined),
    ...(showsElasticity(result) && { table: elasticityTable(result, panel) }),
  };
}

function instrumentInWords({ instrument }: PanelResult): string | undefined {
  if (!instrument) return undefined;
  const { names, strength } = instrument;
  const [subject, size] = [listed(names.map((name) => `"${name}"`)), formatNumber(strength, { ...RATIO, decimals: 1 })];
  return `${subject} moved prices ${strength < WEAK_BELOW ? "only weakly" : "clearly"}: the strength (F) is ${size}, where below ${WEAK_BELOW} is weak.`;
}

function placeboInWords({ placebo }: PanelResult): string | undefined {
  if (!placebo) return undefined;
  const { count, typical, asLarge } = placebo;
  const many = asLarge === 0 ? "none" : formatNumber(Math.round(asLarge * count), COUNT);
  return (
    `As a check, the same changes were moved to dates on which they never happened, in ${countOf(count, "way")}. ` +
    `That gave elasticities of about ±${formatNumber(typical, RATIO)}, and ${many} as large as the real one.`
  );
}

function elasticityTable(result: EvaluationResult, panel: PanelResult): ReportTable {
  const { elasticity, ownElasticity, immediateElasticity, diverted, textbook, instrument, periods } = panel;
  const reach = textbook ? normalQuantile(result.options.confidence) * textbook.standardError : 0;
  const plain = textbook && {
    estimate: textbook.elasticity,
    lowerBound: textbook.elasticity - reach,
    upperBound: textbook.elasticity + reach,
  };
  const rows: (Cell[] | false | undefined)[] = [
    ownElasticity && ["One product's price alone", ...cellsOf(ownElasticity, RATIO)],
    [ownElasticity ? "All prices together" : "A lasting change", ...cellsOf(elasticity, RATIO)],
    periods > 1 &&
      formatNumber(immediateElasticity, RATIO) !== formatNumber((ownElasticity ?? elasticity).estimate, RATIO) && [
        `${ownElasticity ? "One product, in" : "In"} the first period`,
        figure(immediateElasticity, RATIO),
        "",
        "",
      ],
    plain && ["The textbook's regression", ...cellsOf(plain, RATIO)],
    diverted && ["Lost sales that go to other products", ...cellsOf(diverted, { ...SHARE, decimals: 0 })],
  ];
  const notes = [
    "At an elasticity of -2, a rise of 1% loses 2% of sales.",
    plain &&
      `The textbook's is ${instrument ? "two-stage " : ""}least squares on logs${ownElasticity ? ", for one product's price" : ""}.`,
    ifScheduled(result),
  ];
  return {
    id: "elasticities",
    title: "Elasticities",
    note: notes.filter(Boolean).join(" "),
    header: ["Elasticity", "Estimate", "From", "To"],
    rows: rows.filter((row) => row !== undefined && row !== false),
  };
}

export function beforeAndAfterChart({ picture, controlled }: PanelResult): Chart | undefined {
  if (!picture || picture.points.length === 0) return undefined;
  const { changes, priceChange, points } = picture;
  const size = formatNumber(priceChange, CHANGE);
  return {
    kind: "plot",
    title: `Sales before and after ${countOf(changes, "price change")} of ${changes > 1 ? "about " : ""}${size}`,
    // The change comes between the last period at the old price and the first at the new.
    x: { title: "Periods since the change", format: COUNT, guide: { value: -0.5, name: `Price ${size}` } },
    y: {
      title: `Sales, against ${controlled ? "the unchanged" : "their own past"}`,
      format: CHANGE,
      guide: { value: 0, name: "Before" },
    },
    series: [
      {
        name: "Seen",
        mark: "points",
        tone: "main",
        points: points.map((point) => ({ x: point.period, ...spanOf(point) })),
      },
    ],
  };
}
