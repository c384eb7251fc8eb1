import type { Reference } from "../model/reference.js";
import { extent, mean } from "../numeric/vector.js";
import type { Past, Target } from "../request/offers.js";
import { rangeInWords } from "./assumptions.js";
import type { PolicyResult, PriceEffect, Warning } from "./schema.js";
import { counted, percent, rounded } from "./wording.js";

/** A price is far from those tried when it lies this far beyond them, in log price: about a quarter. */
const FAR = Math.log(1.25);
/** The share of target rows beyond the tried prices that is worth a warning. */
const MANY = 0.25;

export function changesPrices(past: Past, target: Target): boolean {
  return !target.sameCustomers || target.price.some((price, i) => price !== past.price[i]);
}

export function* assumedEffectWarnings(effect: PriceEffect): Generator<Warning> {
  if (effect.source === "data") return;
  const remedy = effect.rangeStated
    ? "Check that the range is wide enough."
    : "State the range that you find plausible, or run a price test.";
  yield effect.source === "mixed"
    ? {
        code: "price-effect-partly-assumed",
        severity: "caution",
        message: `The data say little about the effect of price, so the answer leans on ${rangeInWords(effect)}. ${remedy}`,
      }
    : {
        code: "price-effect-assumed",
        severity: effect.rangeStated ? "caution" : "serious",
        message: `${effect.rangeStated ? "The data add little about the effect of price" : "The data cannot show the effect of price, because similar customers were offered too few different prices"}. The answer rests on ${rangeInWords(effect)}. ${remedy}`,
      };
}

/** Warns of prices beyond those that similar customers were offered or, with nothing fitted, beyond all logged ones. */
export async function extrapolationWarnings(
  past: Past,
  target: Target,
  reference: Reference | undefined,
): Promise<Warning[]> {
  if (!changesPrices(past, target)) return [];
  const [least, most] = reference?.tried ?? extent(past.price).map(Math.log);
  const positions = reference ? await reference.departureOf(target) : target.price.map(Math.log);
  const shareBeyond = (margin: number): number =>
    mean(positions.map((value) => Number(value < least - margin || value > most + margin)));
  const tried = reference ? "that similar customers were offered" : "in the history";
  const [far, outside] = [shareBeyond(FAR), shareBeyond(1e-3)];
  if (far > 0.5) {
    const message = `${percent(far)} of the new prices are far from any ${tried}, so the data cannot support this extrapolation. Try a smaller change, and check that a rise of 5% is written as 1.05.`;
    // With the user's own uncertainty set, the bound holds at any price.
    return [{ code: "far-extrapolation", severity: reference ? "serious" : "caution", message }];
  }
  if (outside <= MANY) return [];
  const message = `${percent(outside)} of the new prices lie beyond those ${tried}, so the answer extrapolates. A smaller change is safer.`;
  return [{ code: "extrapolation", severity: "caution", message }];
}

/** Warnings about customers other than the history's. */
export function* customerWarnings(past: Past, target: Target, uplift: boolean): Generator<Warning> {
  if (target.sameCustomers) return;
  const { skipped, features, price } = target;
  if (skipped.length > 0) {
    const message = `Skipped ${counted(skipped.length, "customer")} with no new price, starting at row ${skipped[0].row}. Give a price to include them.`;
    yield { code: "target-rows-skipped", severity: "caution", message };
  }
  for (const [j, { name, categories }] of past.columns.entries()) {
    const missing = features[j].filter(Number.isNaN).length;
    if (missing > 0) {
      const message = `"${name}" is missing for ${counted(missing, "customer")} of this policy, and was imputed. Fill it in if you know it.`;
      yield { code: "target-features-imputed", severity: "note", message };
    }
    const [least, most] = categories ? [0, categories.length - 1] : extent(past.features[j]);
    const margin = categories ? 0 : (most - least) / 4;
    const unlike = features[j].filter((value) => value < least - margin || value > most + margin).length / price.length;
    if (unlike === 0) continue;
    yield {
      code: "unfamiliar-customers",
      severity: unlike > 0.5 ? "serious" : "caution",
      message: `For ${percent(unlike)} of this policy's customers, "${name}" is unlike anything in the history, so the answer extrapolates. Check its spelling and unit, or add history for such customers.`,
    };
  }
  if (uplift) {
    const message =
      "This policy prices other customers, so its uplift mixes the change of prices with the change of customers. Compare it with a policy that gives them today's prices.";
    yield { code: "uplift-across-customers", severity: "caution", message };
  }
}

export function* solveWarnings(
  { gap, converged, uplift, diagnostics }: Omit<PolicyResult, "summary">,
  tolerance: number,
): Generator<Warning> {
  if (!converged || uplift?.converged === false) {
    yield {
      code: "not-converged",
      severity: "caution",
      message: `The solver stopped at a duality gap of ${rounded(Math.max(gap, uplift?.gap ?? 0))}, above the tolerance of ${tolerance}. The bounds hold, but better weights may exist. A larger tolerance or a smaller gamma is easier to reach.`,
    };
  }
  const { truncation, total } = diagnostics.boundWidth;
  if (truncation > tolerance * Math.abs(total)) {
    yield {
      code: "kernel-truncated",
      severity: "note",
      message: `Your kernel's factor was cut short. The bound still holds for the whole kernel, and allowing for that is ${percent(truncation / Math.abs(total))} of its width. Longer length scales would lessen it.`,
    };
  }
}
