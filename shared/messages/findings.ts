import type { Finding, FindingCode } from "../diagnostics/findings.js";
import { phrase, type Phrase } from "../phrase.js";
import { amount, counted, listed, percent, rounded } from "../wording.js";
import { PANEL_FINDINGS } from "./panel.js";
import { PRICE_EFFECT_FINDINGS } from "./price-effect.js";
import { changeText, SEARCH_FINDINGS } from "./search.js";
import { quoted, type Wording } from "./wording.js";
import { TEST_FINDINGS } from "./test.js";

const tried = (amongSimilar: boolean): string =>
  amongSimilar ? "that similar customers were offered" : "in the history";

/** The English of every finding: what was found, and what to do about it. */
const CATALOGUE: Wording<FindingCode> = {
  "rows-skipped": ({ count, firstRow }) =>
    phrase`Skipped ${counted(count, "row")} with no price or no demand, starting at ${{ row: firstRow }}. If a blank means no sale, write 0 there.`,
  "features-imputed": ({ columns }) =>
    `Blanks in ${listed(columns.map(({ name, count }) => `"${name}" (${counted(count, "row")})`))} were treated as unknown, and those rows were still used. Fill them in if you know them.`,
  "zero-prices": ({ count }) =>
    `The logged price is 0 in ${counted(count, "row")}. Those count as free offers, which can distort the effect of price. If a 0 stands for an unknown price, leave it blank.`,
  "few-outcomes": ({ sales, refusals }) =>
    refusals === 0
      ? `All ${counted(sales, "offer")} in the history sold, so nothing shows when a price is too high. Lost offers are needed: add them, each with the price that was refused.`
      : `The history has ${counted(sales, "sale")} and ${counted(refusals, "refusal")}, too few to learn much from. Add rows, and check that it lists lost offers as well as won ones.`,
  "lost-offers-unpriced": ({ ofLost, ofSold }) =>
    `The price is 0 or blank for ${percent(ofLost)} of the lost offers, but for ${percent(ofSold)} of the sales. That overstates demand and distorts the effect of price. Give the price that each customer was offered, whether or not they bought.`,
  "price-is-discount": ({ column }) =>
    `The price column, "${column}", seems to hold a discount. A larger discount is a lower price, so every figure here would be wrong. Give the price that the customer was asked to pay.`,
  "few-customers": ({ count }) =>
    `The bounds may be too narrow: the rows belong to only ${counted(count, "customer")}, too few to show how much customers differ. Add customers: more rows for the same ones will not help.`,
  "rows-repeat": ({ share, copies }) =>
    copies
      ? phrase`The bounds may be too narrow: ${percent(share)} of the rows repeat another whole, outcome and all, and copies are no new evidence. Remove the copies, or name the column that says whose each row is (${{ setting: "customerId" }}).`
      : phrase`${percent(share)} of the rows repeat another's details and price. If the same customers come up again and again, the bounds are too narrow: name the column that says whose each row is (${{ setting: "customerId" }}).`,
  "zeros-missing": ({ least }) =>
    `No quantity is 0, and many are the least that can be bought, ${amount(least)}, so the rows look like purchases alone. Whoever a price put off is then missing, and a rise looks better than it is. Add a row with a quantity of 0 for each offer or period that sold nothing.`,
  "rows-over-time": ({ column }) =>
    `Rows that are close in "${column}" were taken to drift together, and the bounds allow for that.`,
  "stray-price": ({ prices, row, price, median }) =>
    phrase`The ${prices} price at ${{ row }} is ${amount(price)}, against a median of ${amount(median)}, and it dominates the answer. Correct it, or evaluate that row apart.`,
  "feature-gives-outcome-away": ({ column, share, outcome }) =>
    `"${column}" alone picks out ${percent(share)} of the ${outcome}. If it was not known when the offer was made, it hides the effect of price: leave that column out.`,
  "categories-pooled": ({ columns }) =>
    `Rare values of ${quoted(columns)} were pooled, so their customers are treated alike. Group them yourself to choose how.`,

  ...PRICE_EFFECT_FINDINGS,
  ...TEST_FINDINGS,
  ...PANEL_FINDINGS,

  "far-extrapolation": ({ share, amongSimilar }) =>
    `The answer is mostly a guess: ${percent(share)} of the new prices, by value, are far from any ${tried(amongSimilar)}. Try a smaller change, and check that a rise of 5% is written as 1.05.`,
  extrapolation: ({ share, amongSimilar }) =>
    `The answer is partly a guess: ${percent(share)} of the new prices, by value, lie beyond those ${tried(amongSimilar)}. A smaller change is safer.`,
  "isolated-price": ({ share }) =>
    `The data cannot show the effect of so small a change: for ${percent(share)} of the new prices, by value, the history has one price nearby and none to compare it with. State the range of elasticity that you find plausible, or test nearby prices.`,
  "target-rows-skipped": ({ count, firstRow }) =>
    phrase`Skipped ${counted(count, "customer")} with no new price, starting at ${{ row: firstRow }}. Give a price to include them.`,
  "target-features-imputed": ({ column, count }) =>
    `"${column}" is missing for ${counted(count, "customer")} to be priced, and was treated as unknown. Fill it in if you know it.`,
  "unfamiliar-customers": ({ column, share }) =>
    `For ${percent(share)} of the customers to be priced, "${column}" is unlike anything in the history, so the answer for them is a guess. Check its spelling and unit, or add history for such customers.`,
  "uplift-across-customers": () =>
    "These prices are never recommended, because they are for other customers: their change from today mixes new prices with new people. Compare their estimate with what those customers would give at today's prices.",
  "tuned-on-these-rows": () =>
    "The estimate may be too high: these prices seem to have been tuned on these very rows, since they follow who happened to buy. The lower bound allows for that. To be sure, judge them on other rows.",
  "gain-unless-tuned": () =>
    phrase`These prices would be shown to gain, but for the chance that they were picked by looking at these very sales. If they were chosen beforehand, or on other rows, say so (${{ setting: "fixedInAdvance" }}).`,
  "cost-changes": ({ logged, own }) =>
    `This option also changes the mean unit cost, from ${amount(logged)} to ${amount(own)}. Its profit includes that. Its change from today and its verdict count only what the prices do, with the new cost on both sides.`,

  "reference-contradicted": () =>
    "The sales lie further from the reference than gamma allows, so the bounds do not hold. Correct the reference, or raise gamma.",
  "impossible-estimate": ({ moved }) =>
    `Trust the bounds, not the estimate. It came out at a figure that no demand could produce${moved ? ", so the nearest possible value is shown" : ""}.`,
  "needs-rising-demand": ({ held }) =>
    held
      ? "The estimate was cut back to what unchanged sales would give, and the bound with it. Taken as they stand, the data say that a higher price sells more, which is chance, or the work of something that the data leave out."
      : "Do not count on this gain: it needs a higher price to sell more, which is chance, or the work of something that the data leave out. Add whatever drove the past prices, or run a price test.",
  "not-converged": ({ gap, tolerance }) =>
    `The bounds hold, but may be wider than they need be: the solver stopped at a gap of ${rounded(gap)}, above the tolerance of ${tolerance}. A larger tolerance or a smaller gamma is easier to reach.`,
  "kernel-truncated": ({ share }) =>
    `Your kernel's factor was cut short. The bound still holds for the whole kernel, and allowing for that is ${percent(share)} of its width. The duality gap does not count it. Longer length scales would lessen it.`,
  "best-at-edge": ({ change }) =>
    `The recommended option is the largest ${change} compared. A larger one may do better: extend the range to see.`,

  ...SEARCH_FINDINGS,

  "gamma-with-fitted-reference": ({ gamma }) =>
    `Your gamma of ${rounded(gamma)} must also cover the fitted reference's own error. If it is too small, the bound fails more often than stated. Leave it out to have it fitted.`,
  "kernel-on-demand": () => 'Your kernel was taken to be on demand. Set "on" to choose.',
  "lambda-unused": ({ method }) =>
    `Lambda was not used: only the balanced method has one, and the method was ${method}.`,
  "elasticity-unused": () =>
    "The range of elasticity was not used, because you fixed the reference, kernel and gamma. Leave one of them out to use it.",
  "no-allowance-in-kernel": ({ share }) =>
    `About ${percent(share)} of the price differences between similar customers may not be chance, and your own kernel has no allowance for that. Leave the kernel out to have one.`,
  "sweep-assumed": ({ from, to, isDeclaredTest }) =>
    `No new prices were named${isDeclaredTest ? ", and this test has no arms of a few prices each" : ""}, so changes from ${changeText(from)} to ${changeText(to)} were compared.`,
  "cost-unused": ({ measure }) =>
    phrase`The cost was not subtracted: these figures are ${measure}, not profit. For profit, set ${{ setting: "measure" }} to profit.`,
};

export const FINDING_CODES = Object.keys(CATALOGUE) as FindingCode[];

export function wordFinding<Code extends FindingCode>({ code, values }: Finding<Code>): string | Phrase {
  return CATALOGUE[code](values);
}
