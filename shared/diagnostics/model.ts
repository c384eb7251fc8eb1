import type { Dataset } from "../data/dataset.js";
import { METHODS, type Method } from "../inference/weights.js";
import type { Fit, ModelSettings } from "../model/fit.js";
import type { Finding } from "./findings.js";

/** A confounded share below this is within what a kernel allows for anyway. */
const WORTH_ALLOWING = 0.1;

/** What the fit did unasked, and which of the user's options it could not use. */
export function* checkModel(
  { columns }: Dataset,
  { reference, fitted, model }: Fit,
  {
    gamma,
    kernel,
    lambda,
    method,
    elasticity,
    evidence,
    hiddenShare,
  }: ModelSettings & { method: Method; lambda?: number },
): Generator<Finding> {
  if (reference?.setting.pooled.length) {
    const values = { columns: reference.setting.pooled.map((feature) => columns[feature].name) };
    yield { code: "categories-pooled", severity: "note", values };
  }
  if (gamma !== undefined && fitted.includes("reference")) {
    yield { code: "gamma-with-fitted-reference", severity: "caution", values: { gamma } };
  }
  if (kernel?.lengthScales && !kernel.on) yield { code: "kernel-on-demand", severity: "note", values: {} };
  if (lambda !== undefined && !METHODS[method].usesLambda) {
    yield { code: "lambda-unused", severity: "note", values: { method } };
  }
  const share = reference?.confoundedShare ?? (evidence.name === "rule" ? 1 : hiddenShare);
  if (!model.fitted && share >= WORTH_ALLOWING) {
    yield { code: "no-allowance-in-kernel", severity: reference ? "serious" : "caution", values: { share } };
  }
  if (elasticity && !reference) yield { code: "elasticity-unused", severity: "caution", values: {} };
}

/** Whoever gives a cost and names no measure may well expect profit. */
export function* checkCostUsed({ measure }: Dataset, costGiven: boolean, measureStated: boolean): Generator<Finding> {
  if (!costGiven || measure === "profit") return;
  yield { code: "cost-unused", severity: measureStated ? "note" : "caution", values: { measure } };
}
