// The words for a price test that is read by its arms.
import type { FindingCode } from "../diagnostics/findings.js";
import { phrase } from "../phrase.js";
import { verdictOf, type Range } from "../policy/verdict.js";
import { amount, counted, listed, percent } from "../wording.js";
import { quoted, type Wording } from "./wording.js";

interface Test {
  control: string;
  drawnBy: "offer" | "customer" | "row";
  stratum?: string;
  arms: { name: string; uplift: Range }[];
  ongoing?: { stop: boolean; moreOffers: number | null; moreDays?: number };
}

/** Beyond this many, arms are counted and not named. */
const MOST_NAMED = 3;

function progressInWords({ stop, moreOffers, moreDays }: NonNullable<Test["ongoing"]>): string {
  if (stop) return "You can stop the test.";
  if (moreOffers === null) return "The arms are so close that going on is unlikely to settle it.";
  const days = moreDays === undefined ? "" : `, or ${counted(moreDays, "day")}`;
  return `Go on: if the difference lasts, a verdict needs about ${counted(moreOffers, "more offer")}${days}.`;
}

export function summariseTest({ control, arms, ongoing }: Test, doubted: boolean): string {
  if (doubted) return "This test cannot be trusted as it stands: see the warnings.";
  const having = (verdict: string): string[] =>
    arms.filter(({ uplift }) => verdictOf(uplift) === verdict).map(({ name }) => name);
  const clause = (names: string[], one: string, many: string): string[] =>
    names.length === 0
      ? []
      : [
          `${names.length > MOST_NAMED ? counted(names.length, "arm") : quoted(names)} ${names.length > 1 ? many : one}`,
        ];
  const clauses = [
    ...clause(having("gain"), "does better", "do better"),
    ...clause(having("loss"), "does worse", "do worse"),
    ...clause(having("unproven"), "could do better or worse", "could do better or worse"),
  ];
  return `Against "${control}", ${listed(clauses)}.${ongoing ? ` ${progressInWords(ongoing)}` : ""}`;
}

export function chargeEveryone(price: number): string {
  return `Of the tried prices, charge everyone ${amount(price)}.`;
}

export function testBasis({ drawnBy, stratum, ongoing }: Test): string {
  return [
    `The arms were compared directly${stratum === undefined ? "" : ` within each "${stratum}"`}, with no model of price.`,
    `The answer assumes that chance gave each ${drawnBy} its arm.`,
    ongoing
      ? "The bounds hold however often you read the test."
      : "The bounds hold if you fixed the test's size beforehand, and did not stop it for its results.",
  ].join(" ");
}

export const TEST_FINDINGS = {
  "split-broken": ({ shares, planned, stated }) =>
    phrase`The arms got ${listed(shares.map(percent))} of the draws, which chance would not give from ${listed(planned.map(percent))}. Rows may have been lost from one arm, and the rest would then mislead. ${
      stated
        ? "Find the cause before you use this test."
        : phrase`If another split was planned, say so (${{ setting: "plannedShares" }}).`
    }`,
  "arms-differ": ({ column, isDate, compared }) => {
    const seen = isDate
      ? `The arms did not run alike over time ("${column}")`
      : `The arms differ in "${column}" by more than chance`;
    return compared
      ? phrase`${seen}, so they were compared within each of its values. That is right if the arms were drawn within them: then say so (${{ setting: "stratum" }}).`
      : phrase`${seen}, so their difference may not be the price's doing. ${
          isDate
            ? "Keep only the dates on which every arm ran."
            : phrase`If whole accounts or stores were drawn, name them (${{ setting: "customerId" }}). If "${column}" was recorded after the draw, or names the arm, leave it out.`
        }`;
  },
  "arms-not-everywhere": ({ column }) =>
    `Not every arm was tried in every "${column}", so a price is taken to make the same difference to sales in all of them.`,
  "customer-in-two-arms": ({ count, row }) =>
    phrase`${counted(count, "customer was", "customers were")} in more than one arm, the first in row ${{ row }}. Someone who has seen both prices may answer differently, so check how that happened.`,
  "arm-too-small": ({ draws }) =>
    phrase`One arm has only ${counted(draws, "draw")}, too few to show its noise. Let the test run on, or remove that arm's rows. If prices were drawn from a range, name the prices to evaluate instead.`,
  "looks-like-test": ({ prices }) =>
    `These rows look like a test of ${prices} prices. This answer changes every logged price, a mixture that nobody charges. To learn which price is best, compare the tried prices with each other.`,
  "read-as-test": () =>
    phrase`These prices were compared as the arms of a test, which is right only if chance chose who got which. If it did, say so (${{ setting: "pricesSetBy" }}).`,
  "control-assumed": ({ control }) =>
    phrase`Gains are measured from "${control}". If today's price is another, give it (${{ setting: "currentPrice" }}).`,
  "round-number-untried": ({ first, share }) =>
    `The new prices pass a round number, such as ${first.toLocaleString("en-US")}, for ${percent(share)} of the offers, and the history has no prices just above it. Sales can drop there at once, and the lower bound allows for that. Keep prices under the round number, or test them.`,
} satisfies Partial<Wording<FindingCode>>;
