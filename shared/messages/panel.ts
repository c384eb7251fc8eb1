import type { FindingCode, WhyDifferent } from "../diagnostics/findings.js";
import { phrase } from "../phrase.js";
import { verdictOf, type Range } from "../policy/verdict.js";
import { amount, counted, listed, percent, rounded } from "../wording.js";
import { rangeInWords } from "./assumptions.js";
import { whatIf } from "./price-effect.js";
import { quoted, type Wording } from "./wording.js";

/** What must be true of a schedule, in words that follow "if". */
export const SCHEDULE_CONDITION =
  "the price changes were not timed to how well each product was selling, or was expected to";

const DIFFERENCES: Record<WhyDifferent, string> = {
  drift: "series drift apart and stay high or low for long spells",
  "later-periods": "sales go on answering to a price in later periods",
  products: "products differ, and take sales from each other",
};

export const PANEL_FINDINGS = {
  "schedule-undeclared": ({ ifSchedule }) =>
    phrase`Were these price changes planned without regard to how well each product or store was selling, or was expected to? A hotel's or an airline's are not: they follow demand, and the data cannot tell which yours are.${ifSchedule ? ` If they were, ${whatIf(ifSchedule)}.` : ""} If so, set ${{ setting: "pricesSetBy" }} to schedule. If not, name a cost that moved them (${{ setting: "instrument" }}).`,
  "changes-show-nothing": ({ changed, range }) =>
    `${changed === 0 ? "No series ever changed its price, so the data cannot show its effect" : "The history is too short, or its price changes too small, to show their effect, or something else always changed with them"}. The answer rests on ${rangeInWords(range)}. Change prices in some markets, and leave the others as they are for comparison.`,
  "weak-instrument": ({ columns, strength, range }) =>
    `${quoted(columns)} moved prices ${range ? "too little to show their effect" : "only a little"}: the strength (F) is ${rounded(strength)}, and below 10 is weak. ${range ? `The answer rests on ${rangeInWords(range)}` : "The bounds are widened for that"}. A longer history, or a cost that is passed on more fully, would help.`,
  "sales-moved-before": ({ share }) =>
    phrase`Sales had already moved before prices changed, by ${percent(share)} of the effect that is put down to price. So prices may have followed sales, or buyers knew of the changes. The bounds are widened by that much. Use changes that were fixed in advance, or name a cost that moved prices (${{ setting: "instrument" }}).`,
  "no-control": ({ series, products }) =>
    `There was no control${products ? " for a change of all prices together, since no market kept prices of its own" : series === 1 ? ", since this is one lone series" : ", since all series changed price together"}. Sales could only be set against their own past, so anything else that changed on the same dates counts as the effect of price.`,
  "few-periods": ({ least }) =>
    `With fewer than ${least} periods to a series, nothing shows whether those that changed price were already growing or shrinking. Add earlier periods.`,
  "change-came-with": ({ columns }) =>
    `Price changes often came with a change in ${quoted(columns)}. The answer is for the price alone, with ${columns.length > 1 ? "those" : "that"} held as in the history.`,
  "mostly-promotions": ({ share, borrowed }) =>
    `${percent(share)} of the evidence comes from short-lived prices, such as promotions, and the answer is for a lasting change. ${borrowed >= 0.01 ? `About ${percent(Math.round(100 * borrowed) / 100)} of a promotion's extra sales was borrowed from later periods, and is not counted` : "No sales were found to be borrowed from later periods"}. A sign or a display that is not in the data would still make prices seem to matter more.`,
  "substitution-assumed": ({ allowed }) =>
    allowed
      ? "The data say little about how much these products take from each other, so the bounds allow for anything from none of a product's lost sales to nearly all. Changing several prices together, in some markets only, would show it."
      : phrase`No two products share a market and a period, so each is taken to sell by itself. If they compete, check ${{ setting: "market" }} and ${{ setting: "period" }}.`,
  "differs-from-textbook": ({ textbook, ours, why }) =>
    `A plain regression with a level for each series and period gives an elasticity of ${rounded(textbook)}, against ${rounded(ours)} here. It does not allow that ${listed(
      why.map((reason) => DIFFERENCES[reason]),
      "disjunction",
    )}.`,
  "not-on-sale": ({ count, firstRow }) =>
    phrase`In ${counted(count, "row")}, starting at ${{ row: firstRow }}, the product never sold in that market, or seems not to have been on sale, as before a launch or while out of stock. Those rows count in the totals, but not as evidence about price.`,
  "rows-share-period": ({ count, firstRow }) =>
    phrase`${counted(count, "row")}, starting at ${{ row: firstRow }}, share their series and period with another, and their quantities were averaged. If they are different stores or products, name that column (${{ setting: "market" }} or ${{ setting: "product" }}). If they are single orders, add them up by period first.`,
  "not-held-still": ({ column, why }) =>
    why === "cost"
      ? phrase`"${column}" was not held still, since a cost or a tax moves the price and not the wish to buy. It may serve as ${{ setting: "instrument" }}.`
      : `"${column}" was not held still, since it is the other products' prices, which change with yours.`,
  "options-unused": ({ names }) =>
    phrase`Not all settings were used. Sales over time have a method of their own, which does not use ${names.flatMap((setting, at) => [at > 0 ? " or " : "", { setting }])}.`,
} satisfies Partial<Wording<FindingCode>>;

interface Compared {
  series: number;
  periods: number;
  changed: number;
  controlled: boolean;
  elasticity: Range;
  ownElasticity?: Range;
  diverted?: Range;
  instrument?: { names: string[] };
}

function withBounds({ estimate, lowerBound, upperBound }: Range): string {
  const [middle, low, high] = [estimate, lowerBound, upperBound].map((value) =>
    (Math.round(100 * value) / 100 + 0).toFixed(2),
  );
  return `${middle} (${low} to ${high})`;
}

/** What was compared with what, and the elasticities if the data show them. */
export function summarisePanel(
  { series, periods, changed, controlled, elasticity, ownElasticity, diverted, instrument }: Compared,
  isShown: boolean,
): string {
  const moved =
    series === 1
      ? `One series was followed over ${counted(periods, "period")}`
      : `${changed.toLocaleString("en-US")} of ${counted(series, "series", "series")} changed price, over ${counted(periods, "period")}`;
  const against =
    series === 1
      ? ""
      : ` Each was set against its own past${controlled ? ", and against the others in the same periods" : ""}.`;
  const sentences = [
    ...(periods > 1 ? [`${moved}.${against}`] : []),
    ...(instrument ? [`Only the differences in price that ${quoted(instrument.names)} caused were used.`] : []),
  ];
  if (isShown && !ownElasticity)
    sentences.push(`The elasticity${periods > 1 ? " of a lasting change" : ""} is ${withBounds(elasticity)}.`);
  if (isShown && ownElasticity) {
    sentences.push(
      `The elasticity is ${withBounds(ownElasticity)} when one product's price moves, and ${withBounds(elasticity)} when all move together.`,
    );
    if (diverted && diverted.lowerBound > 0)
      sentences.push(
        `About ${percent(Math.round(100 * diverted.estimate) / 100)} of what one product loses goes to the others.`,
      );
  }
  return sentences.join(" ");
}

/** What the user is vouching for. */
export function panelBasis(instruments: string[], isRandom: boolean): string {
  if (instruments.length > 0)
    return `The answer holds if ${quoted(instruments)} moved sales only by moving the price, and had nothing else to do with the wish to buy.`;
  return `The answer holds if ${isRandom ? "chance chose where and when prices changed" : SCHEDULE_CONDITION}.`;
}

interface Made extends Range {
  series: number;
  relativeEstimate: number;
  relativeLowerBound: number;
  relativeUpperBound: number;
  forecast?: { policy: string; relativeEstimate: number; relativeLowerBound: number };
}

const signed = (share: number): string => `${share > 0 ? "+" : ""}${percent(share)}`;

/** Did it work? */
export function summariseChange(made: Made, measure: string, isDoubted: boolean): string {
  const { estimate, lowerBound, upperBound, series, forecast } = made;
  const verdict = {
    gain: "The change worked",
    loss: "The change lost",
    unproven: "It is not yet clear whether the change worked",
    "no-change": "The change made no difference",
  }[verdictOf(made)];
  const total = (value: number): string => `${value > 0 ? "+" : ""}${amount(value)}`;
  const found = `against keeping the old prices in ${counted(series, "series", "series")}, it changed ${measure} by ${total(estimate)} in all (${total(lowerBound)} to ${total(upperBound)}), or ${signed(made.relativeEstimate)}`;
  const foretold = forecast
    ? ` The forecast for "${forecast.policy}" was ${signed(forecast.relativeEstimate)}, and at least ${signed(forecast.relativeLowerBound)}.`
    : "";
  return `${isDoubted ? "If the warning does not apply" : verdict}: ${found}.${foretold}`;
}
