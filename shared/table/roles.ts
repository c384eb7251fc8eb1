import { listEntries, type Entry, type NamesWith, type Stated } from "../api/options/entry.js";

export interface RoleEntry extends Entry {
  value: { kind: "column"; orAmount?: true; several?: true };
  /** The field of the request's history that the column fills, where that has another name. */
  field?: string;
  required?: true;
}

/**
 * The roles that a column can be given. Flags, formula settings, run-file fields and the pane's lists of columns derive
 * from this table, and each hands what was chosen to `buildRequest`.
 */
export const ROLES = {
  price: {
    value: { kind: "column" },
    description: "The price offered.",
    required: true,
    flag: "columns",
    formula: { argument: "prices" },
    control: { place: "history", label: "Price", half: true },
  },
  demand: {
    value: { kind: "column" },
    description: "Whether the offer sold (1/0, yes/no, won/lost), or else how many did.",
    required: true,
    flag: "columns",
    formula: { argument: "demands" },
    control: { place: "history", label: "What sold", half: true },
  },
  offers: {
    value: { kind: "column" },
    description:
      "How many offers each row stands for, or under a name such as lost, how many were lost. Demand is then how many sold.",
    flag: "columns",
    formula: true,
    control: {
      place: "shape",
      label: "Offers",
      hint: 'How many offers were made, or a column such as "lost". "What sold" is then a number too.',
    },
  },
  count: {
    value: { kind: "column" },
    description: "In a pivot, how many offers had the row's yes or no.",
    flag: "columns",
    formula: true,
    control: { place: "shape", label: "Count", hint: "How many offers had this row's outcome." },
  },
  cost: {
    value: { kind: "column", orAmount: true },
    description: "The cost of one sale: a column, or one amount for all rows.",
    field: "unitCost",
    flag: "columns",
    formula: { argument: "costs" },
    control: { place: "extras", label: "Cost", half: true },
  },
  customerId: {
    value: { kind: "column" },
    description: "Who got the offer. The bounds then allow for rows that belong together.",
    flag: "columns",
    formula: true,
    control: { place: "extras", label: "Customer id", half: true },
  },
  usualPrice: {
    value: { kind: "column" },
    description: "The price before a random test moved it.",
    flag: "columns",
    formula: true,
    control: {
      place: "pricing",
      label: "Usual price",
      hint: "The price before the test moved it, if you have it.",
    },
  },
  currentPrice: {
    value: { kind: "column", orAmount: true },
    description: "Today's price, if it is not the logged one: a column, one amount, or latest. Changes apply to it.",
    flag: "columns",
    formula: true,
    control: { place: "extras", label: "Today's price", unset: "The logged price" },
  },
  floor: {
    value: { kind: "column", orAmount: true },
    description: "The least that a rule may charge: a column, in which a blank is no limit, or one amount.",
    flag: "columns",
    formula: true,
    control: { place: "guardrails", label: "Price floor", half: true },
  },
  ceiling: {
    value: { kind: "column", orAmount: true },
    description: "The most that a rule may charge, such as a rival's price: a column or one amount.",
    flag: "columns",
    formula: true,
    control: { place: "guardrails", label: "Price ceiling", half: true },
  },
  futureValue: {
    value: { kind: "column", orAmount: true },
    description: "What a sale is worth later, such as its renewals: a column or one amount. It adds to profit.",
    flag: "columns",
    formula: true,
    control: {
      place: "extras",
      label: "Worth later",
      hint: "What a won customer earns you after this sale. It is added to the margin.",
    },
  },
  arm: {
    value: { kind: "column" },
    description: "Each row's arm of a test, where an arm is not simply one price.",
    flag: "columns",
    formula: true,
    control: { place: "test", label: "Arm", half: true },
  },
  stratum: {
    value: { kind: "column" },
    description: "The block, such as a store or an area, within which a test's arms were drawn.",
    flag: "columns",
    formula: true,
    control: { place: "test", label: "Drawn within", half: true },
  },
  product: {
    value: { kind: "column" },
    description: "What was sold. Each product is compared with itself.",
    flag: "columns",
    formula: true,
    control: { place: "time", label: "Product", half: true },
  },
  market: {
    value: { kind: "column" },
    description: "The store, region or channel. A series is a product in a market.",
    flag: "columns",
    formula: true,
    control: { place: "time", label: "Store or market", half: true },
  },
  period: {
    value: { kind: "column", several: true },
    description: "When it was sold: dates, years or week numbers, or a year and a week in two columns.",
    flag: "columns",
    formula: true,
    control: { place: "time", label: "Period", hint: "A date, a week, a month or a year." },
  },
  instrument: {
    value: { kind: "column", several: true },
    description: "What moved prices but not the wish to buy, such as a cost, a tax or an exchange rate.",
    flag: "columns",
    formula: true,
    control: {
      place: "time",
      label: "What moved the price",
      hint: "A cost, a tax or an exchange rate that reached customers only through the price.",
    },
  },
  // Every policy then needs a column of its own too, for which a formula and the pane have no place.
  reference: {
    value: { kind: "column" },
    description: "Your own expected revenue at the logged prices.",
    field: "referenceRevenue",
    flag: "advanced",
    formula: false,
    control: false,
  },
} as const satisfies Record<string, RoleEntry>;

export type RoleName = keyof typeof ROLES;
export type RequiredRole = NamesWith<typeof ROLES, { required: true }>;
/** Which column has each role, by name or by letter. */
export type RoleColumns = Stated<typeof ROLES> & Record<RequiredRole, string>;

export const ROLE_LIST = listEntries<RoleEntry, RoleName>(ROLES);
