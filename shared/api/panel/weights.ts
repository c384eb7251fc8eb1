// A panel's weights act on log sales. To first order, those are weights on each row's revenue less its reference.
import { describeWeights } from "../../diagnostics/balance.js";
import { dot, product, scaled, type Vector } from "../../linalg/vector.js";
import type { Unknowns } from "../../panel/equations.js";
import { whitenedWeights } from "../../panel/error.js";
import { expectedSales, worthAt, type Repriced } from "../../panel/response.js";
import type { Audit } from "../result/audit-schema.js";
import { estimateSum, movedFrom, upliftSum } from "../result/audit-sums.js";
import type { PolicyResult, Uplift } from "../result/schema.js";
import type { Change, PanelAnalysis } from "./analysis.js";

type Weighed = Pick<PolicyResult, "objective" | "weights" | "boundWeights" | "diagnostics" | "audit">;

/** `gradient` and `level` are those of the policy's own mean. */
export async function weightsOf(
  analysis: PanelAnalysis,
  change: Change,
  gradient: Unknowns,
  level: Uplift,
  uplift?: Uplift,
): Promise<Weighed> {
  const { fit, size, settings, history, runner } = analysis;
  const { regression, panel, sales, whitened } = fit;
  const [{ rows }, { noise }] = [panel, regression.equations];
  const byCell = noise.unfilter(whitened).map((left, cell) => panel.counts[cell] * Math.exp(sales.values[cell] - left));
  const expected = expectedSales(fit, byCell);
  const perUnit = ({ price, factor }: Repriced): Vector => product(worthAt(change.worth, price), factor);
  const weightsFor = (direction: Unknowns, own: Vector): Vector => {
    const balancing = noise.back(whitenedWeights(regression, direction));
    return own.map(
      (value, i) => (value + (balancing[rows.cell[i]] / byCell[rows.cell[i]] || 0)) / (rows.price[i] * size),
    );
  };
  const inInputOrder = (values: Vector): number[] => {
    const out = new Array<number>(history.price.length).fill(0);
    rows.used.forEach((position, i) => (out[position] = values[i] + 0));
    return out;
  };

  const [after, before] = [perUnit(change.to), perUnit(change.from)];
  const weights = weightsFor(gradient, after);
  const listed = settings.omitWeights ? [] : inInputOrder(weights);
  const offers = { counts: rows.counts, features: [] };
  const described = await describeWeights(
    {
      past: { ...offers, price: rows.price, columns: [] },
      target: { ...offers, price: change.to.price, sameCustomers: true },
      weights: product(weights, rows.counts),
      targetShares: scaled(rows.counts, 1 / size),
    },
    runner.pause,
  );
  const total = level.estimate - level.lowerBound;
  const chance = level.allowances?.find(({ name }) => name === "noise")?.amount ?? 0;
  const diagnostics = {
    ...described,
    boundWidth: { total, bias: total - chance, noise: chance, truncation: 0 },
    boundEstimate: level.estimate,
    referenceEstimate: dot(after, expected) / size,
  };
  const weighed = { objective: total ** 2, weights: listed, boundWeights: listed.slice(), diagnostics };
  if (!settings.audit) return weighed;

  const ledger = {
    offers: inInputOrder(rows.counts),
    revenue: inInputOrder(product(rows.price, rows.sold)),
    reference: inInputOrder(product(rows.price, expected)),
    newReference: inInputOrder(product(after, expected)),
    baseline: uplift ? inInputOrder(product(before, expected)) : [],
    upliftWeights: uplift
      ? inInputOrder(
          weightsFor(
            change.figure.gradient,
            after.map((value, i) => value - before[i]),
          ),
        )
      : [],
  };
  const moved: Audit["moved"] = {
    estimate: movedFrom(estimateSum(ledger, listed, "residual"), level.estimate),
    ...(uplift && { uplift: movedFrom(upliftSum(ledger), uplift.estimate) }),
  };
  return { ...weighed, audit: { ...ledger, moved } };
}
