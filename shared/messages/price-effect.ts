// The catalogue's part on whether the data show the effect of price, and on the columns that decide it.
import type { FindingCode, FindingValues, WhatIf, WhyAssumed } from "../diagnostics/findings.js";
import { phrase, type Phrase } from "../phrase.js";
import { amount, percent, rounded } from "../wording.js";
import { rangeInWords } from "./assumptions.js";
import { quoted, type Wording } from "./wording.js";

type Assumed = FindingValues["price-effect-assumed"];

const VERDICTS: Record<WhatIf["verdict"], string> = {
  gain: "a gain",
  loss: "a loss",
  unproven: "unproven",
  "no-change": "no change",
};

export function whatIf({ policy, estimate, relativeEstimate, verdict }: WhatIf): string {
  const size = relativeEstimate === null ? amount(Math.abs(estimate)) : percent(Math.abs(relativeEstimate));
  return `"${policy}" would be ${VERDICTS[verdict]}, at an estimated ${size} ${estimate < 0 ? "less" : "more"}`;
}

function cause({ why, columns }: Assumed): string {
  const causes: Record<WhyAssumed, string> = {
    "little-variation": "too few similar customers were offered different prices",
    "unlearnt-rule": "the past prices seem to follow a rule, so customers who paid more may simply have been keener",
    "stated-rule": "you said that a rule set the past prices",
    "hidden-share": "you allowed for much of the price to follow something that is not in the data",
    columns: `the price follows ${quoted(columns)} almost exactly`,
  };
  return causes[why];
}

function basis({ range, ownReference, why, columns }: Assumed): Phrase {
  const unstated = phrase`State the range that you find plausible (${{ setting: "elasticity" }})`;
  const remedies: Partial<Record<WhyAssumed, Phrase>> = {
    "unlearnt-rule": phrase`If prices were tested, say so (${{ setting: "pricesSetBy" }}), or better, give each offer's price before the test (${{ setting: "usualPrice" }}). ${unstated} if they were not.`,
    columns: phrase`${columns.length > 1 ? "Are they" : "Is it"} the arm of a test, or worked out from the price? Then leave ${pronounsFor(columns).it} out. ${unstated} if not.`,
  };
  const remedy = range.stated
    ? "Check that the range is wide enough."
    : (remedies[why] ?? phrase`${unstated}, or run a price test.`);
  return phrase`${ownReference ? "your reference, with bounds that also allow for " : ""}${rangeInWords(range)}. ${remedy}`;
}

function pronounsFor(columns: string[]): { it: string; is: string; s: string } {
  return columns.length > 1 ? { it: "them", is: "they are", s: "" } : { it: "it", is: "it is", s: "s" };
}

export const PRICE_EFFECT_FINDINGS = {
  "price-follows-features": ({ explained }) =>
    `These rows say less about price than their number suggests: the other columns explain ${percent(explained)} of the price, and only the rest shows how customers respond to it. A small test with random prices would show more.`,
  "demand-rises-with-price": ({ elasticity, price, demand, namedForLoss }) => {
    const seen = `Demand appears to rise with price (an elasticity of ${rounded(elasticity)}).`;
    const reverse = phrase`say which value is a sale (${{ setting: "saleValue" }}), or swap the ones and zeros`;
    return namedForLoss
      ? phrase`${seen} The coding of "${demand}" is probably reversed: its name says that a yes is a customer lost. If so, ${reverse}.`
      : phrase`${seen} If the coding of "${demand}" is reversed, ${reverse}. If "${price}" holds a discount, give the price paid instead. Otherwise a column is missing, and keener customers were charged more: add whatever drove the price.`;
  },
  "demand-may-rise-with-price": ({ elasticity }) =>
    `A rise may look better than it is. Demand appears to rise with price (an elasticity of ${rounded(elasticity)}), though chance could explain it. Check that the data hold everything that drove the price.`,
  "elasticity-conflicts-with-data": ({ elasticity, range }) =>
    `The data suggest an elasticity of ${rounded(elasticity)}, outside ${rangeInWords(range)}. Widen the range, or look for something that drove the price and is not in the data.`,
  "price-effect-assumed": (values) =>
    phrase`The data ${values.range.stated ? "add little about" : "cannot show"} the effect of price, because ${cause(values)}. The answer rests on ${basis(values)}`,
  "price-effect-partly-assumed": (values) =>
    phrase`The data say little about the effect of price, because ${cause(values)}. The answer leans on ${basis(values)}`,
  "steep-demand": ({ within }) =>
    `A small move by a rival would change this answer. Demand is nearly a step, as in sealed bids: a rise of ${percent(within)} takes an offer from very likely to very unlikely, and the answer rests on the few offers near that step.`,
  "test-not-random": ({ share, usualPriceGiven }) =>
    usualPriceGiven
      ? `The moves from the usual price do not look random: about ${percent(share)} of them follows the other columns. The bounds allow for that, but not for anything else that they followed. Check that chance alone chose each price, and that the usual price is the one before the test.`
      : phrase`You said that prices were tested, but about ${percent(share)} of what differs between customers looks like a rule, not chance. The bounds allow for it. To use the test in full, give each offer's price before the test (${{ setting: "usualPrice" }}).`,
  "answer-would-settle": ({ ifTest }) =>
    phrase`The verdict depends on how the past prices were set. If they were partly random, ${whatIf(ifTest)}. If you know that they were, say so (${{ setting: "pricesSetBy" }}), or give the price before the test (${{ setting: "usualPrice" }}).`,

  "columns-foretell-sale": ({ columns, share, without, withPrice }) => {
    const { it, is, s } = pronounsFor(columns);
    return `${quoted(columns)}${withPrice ? ", set beside the price," : ""} foretell${s} ${percent(share)} of the outcome. Without ${it}, ${whatIf(without)}. If ${is} recorded after the offer was made, leave ${it} out: such a column hides the effect of price.`;
  },
  "rows-dominate": ({ rows, quantity, next, share, without }) => {
    const places = rows.flatMap((row, at) => [at === 0 ? "" : at < rows.length - 1 ? ", " : " and ", { row }]);
    const [subject, size, it] =
      rows.length > 1
        ? [`${rows.length} rows dominate`, "quantities of up to", "them"]
        : ["One row dominates", "a quantity of", "it"];
    return phrase`${subject} the answer: ${places}, with ${size} ${amount(quantity)}, where no other has more than ${amount(next)}. That is ${percent(share)} of all that was sold. Without ${it}, ${whatIf(without)}. Correct any slip, or else remove ${it} and judge such large orders apart.`;
  },
  "columns-follow-price": ({ columns, without }) => {
    const { it, is, s } = pronounsFor(columns);
    return `${quoted(columns)} decide${s} the answer. Without ${it}, ${whatIf(without)}. Use that figure only if ${is} the arm of a test or worked out from the price, and leave ${it} out. If the price was set from ${it}, keep ${it}: that figure is then misleading.`;
  },
} satisfies Partial<Wording<FindingCode>>;
