import { pricesToday, type Dataset } from "../../data/dataset.js";
import { nameWords } from "../../data/names.js";
import { tabulate, weightedMean, type Vector } from "../../linalg/vector.js";
import { columnsOf, multipliersOf, type Rule } from "../rule/rule.js";

const LONGER =
  /\b(?:tenure|loyal\w*|seniority|renewals?|renewing|existing|returning|long ?standing|anciennete|antiguedad)\b|\b(?:account|policy|contract|customer|member\w*|subscription|relationship) (?:length|duration|years|months)\b|\b(?:account|policy|contract|membership|subscription) age\b|\b(?:years?|months?|days?|time) (?:as|with|insured|subscribed|active|since (?:join|sign|start|first)\w*)\b/;
const SHORTER =
  /^(?:is )?new$|\b(?:new (?:customer|client|business|member)|first time|(?:customer|member|client) since|(?:join|joined|signup|sign up) (?:year|date))\b/;
/** A price at renewal says nothing of how long the customer has stayed. */
const OF_MONEY = /\b(?:price|premium|fee|cost|discount)\b/;
const [OLD_VALUE, NEW_VALUE] = [/^(?:existing|renewal|renewing|returning|loyal)\b/, /^new\b/];
/** A weaker correlation between standing and the multiplier is a by-product of the other conditions. */
const LEAST_CORRELATION = 0.1;

/** How long each row's customer has stayed, on any scale that rises with it, if the feature seems to say. */
function standingIn({ name, categories }: Dataset["columns"][number], values: Vector): Vector | undefined {
  const words = nameWords(name);
  const sign = OF_MONEY.test(words) ? 0 : SHORTER.test(words) ? -1 : Number(LONGER.test(words));
  if (!categories) return sign === 0 ? undefined : values.map((value) => sign * value);
  const labels = categories.map(nameWords);
  const isSplit = labels.some((label) => OLD_VALUE.test(label));
  const ranks = labels.map((label) => {
    if (isSplit) return OLD_VALUE.test(label) ? 1 : NEW_VALUE.test(label) ? 0 : NaN;
    // Bands such as "3-5 years" go by their first number.
    return sign * (/^(?:yes|true|y)$/.test(label) ? 1 : Number(/\d+/.exec(label)?.[0] ?? 0));
  });
  return values.map((code) => ranks[code]);
}

/** The feature by which a rule gives customers of longer standing a higher multiplier. It is a guess from names. */
export function raisesWithTenure(past: Dataset, { rule, group }: { rule: Rule; group: Vector }): string | undefined {
  const [used, multipliers] = [columnsOf(rule), multipliersOf(rule)];
  return past.columns.find((column, j) => {
    const standing = used.includes(column.name) && standingIn(column, past.features[j]);
    if (!standing) return false;
    const today = pricesToday(past);
    const weights = past.counts.map((count, row) => (Number.isNaN(standing[row]) || today[row] === 0 ? 0 : count));
    const [x, y] = [standing.map((value) => value || 0), group.map((position) => multipliers[position])].map(
      (values) => {
        const centre = weightedMean(values, weights);
        return values.map((value) => value - centre);
      },
    );
    const moment = (a: Vector, b: Vector): number =>
      weightedMean(
        tabulate(a.length, (row) => a[row] * b[row]),
        weights,
      );
    return moment(x, y) > LEAST_CORRELATION * Math.sqrt(moment(x, x) * moment(y, y)) + 1e-12;
  })?.name;
}
