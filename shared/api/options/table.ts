import { listEntries, type Entry } from "./entry.js";

export interface OptionEntry extends Entry {
  /** Its field in the request's `options.kernel`, if it stands there. */
  inKernel?: string;
}

/**
 * Every option of a request. The schema, the flags, the formula settings, the run file, the pane's controls and its
 * stored set-up all derive from this table, in this order. Programs and workbooks hold the names, so none may change.
 */
export const OPTIONS = {
  outcome: {
    value: { kind: "choice", choices: { sale: "Bought or not", quantity: "A quantity" } },
    description: "What demand holds: whether the offer sold, or any number of units from 0 up.",
    default: "sale",
    flag: "columns",
    formula: true,
    control: { place: "shape", label: "Each row is" },
  },
  rowName: {
    value: { kind: "text", filled: true },
    description: "What one row is, for the sentences: customer, week, store-week.",
    flag: "columns",
    formula: true,
    control: { place: "shape", label: "Your name for a row", unset: "Such as week or customer" },
  },
  pricesSetBy: {
    value: {
      kind: "choice",
      choices: {
        unknown: "I am not sure",
        rule: "By a rule or a model, from these columns",
        test: "Partly at random, in a price test",
        schedule: "Changed over time, on a plan that did not follow sales",
      },
    },
    description:
      "How the past prices were set: by a rule of the features, with a random test on top of whatever they explain, or on a schedule that was not timed to a series' own demand.",
    default: "unknown",
    flag: "question",
    formula: true,
    control: {
      place: "pricing",
      label: "How were these prices set?",
      hint: "The data cannot prove that prices were random.",
      unset: "I am not sure",
    },
  },
  measure: {
    value: {
      kind: "choice",
      choices: { revenue: "Revenue", profit: "Profit", conversion: "Conversion", volume: "Volume" },
    },
    description:
      "What to evaluate, per row. Conversion is for sales and volume for quantities; either gives the one that applies.",
    default: "revenue",
    flag: "question",
    formula: true,
    control: { place: "question", label: "Judge by" },
  },
  confidence: {
    value: { kind: "share", min: 0.5, below: 1, example: 0.95 },
    description: "The confidence of each one-sided bound.",
    default: 0.9,
    flag: "question",
    formula: true,
    control: { place: "advanced", label: "Confidence", hint: "How sure each bound must be." },
  },
  elasticity: {
    value: { kind: "range", example: [-3, -0.5] },
    description: "The plausible range of price elasticity, such as -3,-0.5.",
    flag: "question",
    formula: true,
    control: {
      place: "advanced",
      label: "Elasticity",
      hint: "The range you find plausible, such as -3 to -0.5. At -2, a 1% rise loses 2% of sales.",
    },
  },
  hiddenShare: {
    value: { kind: "share", min: 0, max: 1, example: 0.2 },
    description: "How much of the price that the features leave unexplained may follow a feature that is missing.",
    default: 0,
    flag: "question",
    formula: true,
    control: {
      place: "advanced",
      label: "Hidden share",
      hint: "How much of the unexplained price may follow something that is not in the data.",
    },
  },
  fixedInAdvance: {
    value: { kind: "boolean" },
    description: "The policies were chosen without a look at these rows' sales, so nothing is allowed for tuning.",
    flag: "question",
    formula: true,
    control: { place: "advanced", label: "I chose the new prices before I saw these sales" },
  },
  changedFrom: {
    value: { kind: "text", filled: true, orPosition: true },
    description:
      "The first period of the change to judge, as a date such as 2024-03-31 or as the period's number. By default, all lasting changes are judged.",
    flag: "question",
    formula: true,
    control: { place: "time", label: "Judge the change made from", unset: "All lasting changes" },
  },
  breakdown: {
    value: { kind: "text", filled: true },
    description:
      "Also give the share, the elasticity and the uplift of each value of this column: a feature, product or market.",
    flag: "question",
    formula: true,
    control: { place: "advanced", label: "Break down by", hint: "A feature, the product or the market." },
  },
  yearlyVolume: {
    value: { kind: "number", above: 0, max: 1e15 },
    description:
      "How many offers you make in a year, or for quantities how many such rows a year has. By default it follows from the dates.",
    flag: "question",
    formula: true,
    control: {
      place: "advanced",
      label: "Yearly volume",
      hint: "How many offers you make in a year, or for quantities how many such rows a year has.",
      unset: "From the dates",
    },
  },
  ongoing: {
    value: { kind: "boolean" },
    description: "The test is still running. Its bounds then hold however often you read it, and are wider.",
    flag: "question",
    formula: true,
    control: { place: "test", label: "Still running?", unset: "No" },
  },
  plannedOffers: {
    value: { kind: "number", whole: true, min: 10, max: 1e12 },
    description:
      "How many offers a running test is meant to reach. Keep it the same at every reading. By default 10,000.",
    flag: "question",
    formula: true,
    control: { place: "test", label: "Offers planned", unset: "10,000", half: true },
  },
  plannedShares: {
    value: { kind: "numbers", above: 0 },
    description: "The split that was planned between a test's arms, from the lowest price up, such as 80,20.",
    flag: "question",
    formula: true,
    control: { place: "test", label: "Split planned", unset: "Such as 80; 20", half: true },
  },
  method: {
    value: { kind: "choice", choices: { auto: "Automatic", mse: "MSE", bernstein: "Bernstein", balanced: "Balanced" } },
    description:
      "What the weights minimise. auto takes the estimate from mse weights, and under Bernstein's interval the bound from bernstein's.",
    default: "auto",
    flag: "advanced",
    formula: true,
    control: { place: "advanced", label: "Method", unset: "Automatic", half: true },
  },
  interval: {
    value: { kind: "choice", choices: { normal: "Normal", bernstein: "Bernstein" } },
    description:
      "How the bounds allow for noise. By default normal with a fitted model and enough sales and refusals; bernstein is wider.",
    flag: "advanced",
    formula: true,
    control: { place: "advanced", label: "Interval", unset: "Automatic", half: true },
  },
  estimator: {
    value: { kind: "choice", choices: { residual: "Residual", plain: "Plain" } },
    description: "What is weighted.",
    default: "residual",
    flag: "advanced",
    formula: true,
    control: { place: "advanced", label: "Estimator", unset: "Automatic", half: true },
  },
  weights: {
    value: { kind: "choice", choices: { free: "Free", simplex: "Simplex" } },
    description: "Simplex weights are never negative. By default free, or simplex with the plain estimator.",
    flag: "advanced",
    formula: true,
    control: { place: "advanced", label: "Weights", unset: "Automatic", half: true },
  },
  kernelOn: {
    value: { kind: "choice", choices: { revenue: "Revenue", demand: "Demand" } },
    description: "What the kernel models.",
    inKernel: "on",
    flag: "advanced",
    formula: { setting: "kernel" },
    control: { place: "advanced", label: "Kernel on", unset: "Automatic", half: true },
  },
  gamma: {
    value: { kind: "number", min: 0, max: 1e15 },
    description: "How far true revenue may lie from the reference, in the kernel's norm.",
    flag: "advanced",
    formula: true,
    control: {
      place: "advanced",
      label: "Γ (gamma)",
      hint: "How wrong the demand model may be. More is more cautious.",
      unset: "Fitted",
    },
  },
  lengthScales: {
    value: { kind: "numbers", above: 0 },
    description: "One for each feature, then one for price, in the data's own units.",
    inKernel: "lengthScales",
    flag: "advanced",
    formula: true,
    control: {
      place: "advanced",
      label: "Length scales",
      hint: "One for each detail, then one for price.",
      unset: "Fitted",
    },
  },
  lambda: {
    value: { kind: "number", above: 0 },
    description: "The balanced method's penalty on squared weights.",
    flag: "advanced",
    formula: true,
    control: { place: "advanced", label: "λ (balanced)", unset: "Fitted", half: true },
  },
  tolerance: {
    value: { kind: "number", min: 1e-8, max: 0.5 },
    description: "The relative duality gap to reach.",
    default: 0.001,
    flag: "advanced",
    formula: true,
    control: { place: "advanced", label: "Tolerance", half: true },
  },
  // The pane has no control, since it asks for the audit wherever that fits on a sheet.
  audit: {
    value: { kind: "boolean" },
    description:
      "Also give each row's reference and uplift weight, from which sums reproduce the estimate and the uplift.",
    flag: "advanced",
    formula: true,
    control: false,
  },

  // These follow from the command, the function or the kind of policy that the user chose.
  omitWeights: {
    value: { kind: "boolean" },
    description: "Leave the weights out of the result. They are most of its size.",
    flag: false,
    formula: false,
    control: false,
  },
  uplift: {
    value: { kind: "boolean" },
    description: "Also evaluate the change from the logged prices.",
    default: false,
    flag: false,
    formula: false,
    control: false,
  },
  compare: {
    value: { kind: "boolean" },
    description: "Rank the policies by uplift, with confidence adjusted for their number.",
    default: false,
    flag: false,
    formula: false,
    control: false,
  },
} as const satisfies Record<string, OptionEntry>;

export type OptionName = keyof typeof OPTIONS;

export const OPTION_LIST = listEntries<OptionEntry, OptionName>(OPTIONS);
