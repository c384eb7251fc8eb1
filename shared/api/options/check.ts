import { CounterpriceError } from "../../errors.js";
import { phrase, type Phrase } from "../../phrase.js";
import type { Options } from "./schema.js";
import { withDefaults, type Settings } from "./settings.js";
import type { OptionName } from "./table.js";

/** What the checks need to know of the history. */
export interface HistoryFacts {
  featureCount: number;
  hasCost: boolean;
  hasOffers: boolean;
  hasCustomers: boolean;
  hasReference: boolean;
}

/** Checks what the schema cannot: that well-formed options make sense, and suit the history. */
export function checkOptions(options: Options | undefined, facts: HistoryFacts): void {
  const settings = withDefaults(options);
  const [{ kernel, measure, elasticity }, { featureCount, hasCost }] = [settings, facts];
  checkShape(settings, facts);
  const scales = kernel?.lengthScales;
  if (scales && scales.length !== featureCount + 1) {
    const cause = `It has ${scales.length} entries, not ${featureCount + 1}.`;
    throw badOption("lengthScales", `${cause} Give one per feature, then one for price.`);
  }
  if (measure === "profit" && !hasCost) {
    const remedy = phrase`Give a unit cost (${{ setting: "unitCost" }}), or measure revenue.`;
    throw new CounterpriceError("missing-cost", phrase`Profit needs the cost of each sale. ${remedy}`);
  }
  if (settings.audit && settings.omitWeights)
    throw badOption("audit", phrase`An audit needs the weights. Leave it out, or else ${{ setting: "omitWeights" }}.`);
  if (elasticity) checkElasticity(elasticity);
}

/** Refuses what cannot apply to quantities, or to rows that belong together. */
function checkShape(
  { outcome, method, interval, kernel }: Settings,
  { hasOffers, hasCustomers, hasReference }: HistoryFacts,
): void {
  const quantity = outcome === "quantity";
  const bernstein = interval === "bernstein" ? "interval" : method === "bernstein" ? "method" : undefined;
  if (bernstein && (quantity || hasCustomers)) {
    const needs = quantity
      ? "an outcome with an upper limit, and a quantity has none"
      : "independent rows, and a customer's rows are not";
    throw badOption(bernstein, `Bernstein's bound needs ${needs}. Leave it out, to get the normal interval.`);
  }
  if (!quantity) return;
  if (hasOffers) {
    throw badOption(
      "outcome",
      phrase`With ${{ setting: "offers" }}, demand counts how many of them sold, and is no quantity. Give one or the other.`,
    );
  }
  if (hasReference || kernel?.lengthScales || kernel?.on === "revenue") {
    throw badOption(
      "outcome",
      "Your own reference or kernel describes the chance of a sale, so it cannot apply to a quantity. Leave it out.",
    );
  }
}

function checkElasticity([lowest, highest]: [number, number]): void {
  if (lowest >= 0 && highest > 0) {
    throw badOption("elasticity", "It says that demand rises with price. Give negative numbers, such as -3 to -0.5.");
  }
  if (lowest < -100 || highest > 100) {
    const meaning = "It is the change in demand for a 1% rise in price, in percent.";
    throw badOption("elasticity", `${meaning} Keep it between -100 and 100.`);
  }
}

export function badOption(name: OptionName, cause: string | Phrase): CounterpriceError {
  return new CounterpriceError("invalid-option", phrase`Change ${{ setting: name }}. ${cause}`);
}
