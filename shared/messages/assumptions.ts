import type { Fit } from "../model/fit.js";
import type { ElasticityRange, PriceEffect } from "../model/price-effect.js";
import type { PricesSetBy } from "../model/price-setting.js";
import { percent, rounded } from "../wording.js";

export function rangeInWords({ lowest, highest, stated }: ElasticityRange): string {
  return `${stated ? "your" : "the default"} range of elasticity, ${rounded(lowest)} to ${rounded(highest)}`;
}

function priceEffectInWords({ range, source, elasticity }: PriceEffect): string {
  if (source === "assumption") return `The price effect came from ${rangeInWords(range)}, not from the data.`;
  const from = source === "data" ? "from the data" : `partly from the data and partly from ${rangeInWords(range)}`;
  return `The price effect, an elasticity of about ${rounded(elasticity)}, came ${from}.`;
}

/** What the answer rests on. */
export function assumptionsInWords(
  { fitted, model }: Fit,
  priceEffect: PriceEffect | undefined,
  { hiddenShare, guaranteed, grouped }: { hiddenShare: number; guaranteed: boolean; grouped: boolean },
): string {
  const unproven = fitted.length > 0 ? "rests on a model fitted to these data" : "takes the noise to be normal";
  const rows = grouped
    ? "The answer allows for rows that belong together"
    : "The answer assumes that rows are independent";
  return [
    guaranteed
      ? "The bound is guaranteed if true revenue lies within gamma of your reference, and you chose neither from these sales."
      : `The bound ${unproven}, so how often it holds was measured by simulation, not proven.`,
    ...(priceEffect && fitted.includes("reference") ? [priceEffectInWords(priceEffect)] : []),
    hiddenShare > 0 && model.fitted
      ? `${rows}, and allows for something missing from the data behind ${percent(hiddenShare)} of the unexplained price.`
      : `${rows}${grouped ? ", and assumes" : " and"} that the data hold everything that drove the price.`,
  ].join(" ");
}

interface Robustness {
  policy: string;
  verdict: "gain" | "loss";
  flipShare: number | null;
  features: { name: string; share: number }[];
}

/** How strong a missing feature would have to be, beside the strongest that is present. */
export function summariseSensitivity(
  { policy, verdict, flipShare, features }: Robustness,
  pricesSetBy: PricesSetBy,
): string {
  const subject = `The ${verdict} from "${policy}"`;
  if (flipShare === null) return `${subject} stands however the past prices were set, within the range of elasticity.`;
  if (flipShare === 1)
    return `${subject} would be unproven only if a rule, or something missing from the data, set every price.`;
  const about = (share: number): string => percent(Number(share.toPrecision(2)));
  const [strongest] = features.filter(({ share }) => share >= 0.001);
  return [
    `${subject} would be unproven if something missing from the data lay behind about ${about(flipShare)} of the price differences between similar customers.`,
    ...(strongest
      ? [`For scale, the strongest column present, "${strongest.name}", lies behind ${about(strongest.share)}.`]
      : []),
    ...(pricesSetBy === "unknown"
      ? ["It would also be unproven if a rule set every price, so say how they were set."]
      : []),
  ].join(" ");
}
