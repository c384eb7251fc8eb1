// Where a user starts from. A situation decides what the pane asks and shows. It never answers anything about the data.
import { OPTIONS } from "../../../shared/api/options/table.js";
import type { ControlledEntry } from "./entry-fields.js";
import type { PolicyKind, Setup, SituationName } from "./setup.js";

type Answer = NonNullable<Setup["pricesSetBy"]>;

export interface Situation {
  /** In the user's words. */
  label: string;
  /** What its table must hold, and an example under a header. */
  needs: string;
  example: string[][];
  /** What to do once that table is chosen. */
  steps: string[];
  /** How it asks the way in which prices were set. */
  asks: { question?: string; answers: Partial<Record<Answer, string>> };
  /** What can be tried. The first is where it starts. */
  kinds: PolicyKind[];
  /** The button that gives its answer. */
  action: string;
}

const OFFERS = [
  ["Region", "Tenure", "Price", "Bought"],
  ["North", "4", "129.99", "yes"],
  ["South", "1", "154.99", "no"],
  ["West", "7", "149.99", "yes"],
];

const { rule, test } = OPTIONS.pricesSetBy.value.choices;
const OF_OFFERS: Situation["asks"] = { answers: { rule, test } };

export const SITUATIONS: Record<SituationName, Situation> = {
  test: {
    label: "I ran a price test",
    needs: "A row for each visitor or customer, with the price that they saw and whether they bought.",
    example: [
      ["Device", "Price", "Bought"],
      ["Phone", "39", "yes"],
      ["Desktop", "49", "no"],
      ["Phone", "49", "yes"],
    ],
    steps: ["Say whether chance decided the prices.", "Choose Run to see which price won, and by how much."],
    asks: {
      question: "Did chance decide who got which price?",
      answers: { test: "Yes, they were drawn at random", rule: "No, a rule decided", unknown: "I am not sure" },
    },
    kinds: ["arms", "sweep", "percent", "amount", "price", "columns", "search", "rule"],
    action: "Run",
  },
  changes: {
    label: "We changed prices over time",
    needs: "A row for each day, week or month of each product in each store, with its price and the units sold.",
    example: [
      ["Week", "Store", "Product", "Price", "Units"],
      ["1", "Leeds", "Coffee", "3.20", "412"],
      ["2", "Leeds", "Coffee", "3.40", "398"],
      ["2", "York", "Coffee", "3.20", "530"],
    ],
    steps: [
      "Say whether the changes were planned.",
      "Choose Run to compare changes, or Find prices for a price list.",
      'After your next change, come back and try "Did it work?".',
    ],
    asks: {
      question:
        "Were the changes planned without regard to each store's own sales? A hotel's or an airline's are not: they follow demand.",
      answers: {
        schedule: "Yes, whatever was selling",
        unknown: "No, or I do not know",
        test: "Chance chose where and when",
      },
    },
    kinds: ["sweep", "percent", "amount", "columns", "search", "rule", "check"],
    action: "Run",
  },
  quotes: {
    label: "I have quotes, won and lost",
    needs: "A row for each quote or offer, with what you knew of the customer. Include those that were turned down.",
    example: OFFERS,
    steps: [
      "Choose Run to compare changes for everyone.",
      "Choose Find prices for a change for each group of customers.",
      "Price a list with the answer, or plan a test of it.",
    ],
    asks: OF_OFFERS,
    kinds: ["sweep", "percent", "amount", "price", "columns", "customers", "search", "rule"],
    action: "Run",
  },
  plan: {
    label: "I want to plan a test",
    needs: "Recent offers, won and lost, to show how often you sell. They may all have had one price.",
    example: OFFERS,
    steps: [
      "Give the change to test and the elasticity that you expect, and choose Plan the test.",
      "Draw the test from a list of the customers who are due an offer.",
      "Fill in who bought, and come back with that sheet.",
    ],
    asks: OF_OFFERS,
    kinds: ["percent", "amount", "columns", "rule"],
    action: "Plan the test",
  },
  list: {
    label: "I want to price a list",
    needs: "A row for each customer or product, with today's price and the columns that your saved rule uses.",
    example: [
      ["Customer", "Region", "Price"],
      ["C-101", "North", "129.99"],
      ["C-102", "South", "154.99"],
    ],
    steps: ["Check the rule, or choose its file.", "Choose Price the list. Today's prices stay as they are."],
    asks: { answers: {} },
    kinds: [],
    action: "Price the list",
  },
};

/** A set-up that was stored before there were situations has the one that its answers imply. */
export function situationOf({ situation, policyKind }: Setup): SituationName {
  return situation ?? (policyKind === "arms" ? "test" : "quotes");
}

/** The one situation that has any use for a role or an option, if the others have none. */
export function ownerOf({ name, control }: ControlledEntry): SituationName | undefined {
  return control.place === "test" ? "test" : ["instrument", "changedFrom"].includes(name) ? "changes" : undefined;
}
