import { changesPrices } from "../data/dataset.js";
import type { Finding } from "../diagnostics/findings.js";
import { EVIDENCE } from "../evidence/index.js";
import { verdictOf } from "../policy/verdict.js";
import type { Analysis, Evaluated } from "./analysis.js";
import { whatIfOf } from "./second-opinions.js";

/**
 * For a user who has not said how prices were set: gives each change the answer that it would have under each kind of
 * evidence that the rows look like. Returns a finding if one of those would settle an open verdict.
 */
export async function addConditionals(analysis: Analysis, evaluated: Evaluated[]): Promise<Finding[]> {
  const { past, fit } = analysis.fitted;
  const changes = evaluated.filter(({ target, figures }) => figures.uplift && changesPrices(past, target));
  if (analysis.evidence !== EVIDENCE.unknown || !fit.model.fitted || changes.length === 0) return [];
  for (const kind of Object.values(EVIDENCE).filter((each) => each.looksLike(fit.reference!.setting))) {
    const told = await analysis.under(kind);
    for (const { target, confidence, figures } of changes) {
      const uplift = await told.upliftOf(target, confidence);
      (figures.conditional ??= []).push({ pricesSetBy: kind.name, condition: kind.condition, uplift });
    }
  }
  const [settled] = changes
    .filter(({ target, figures }) => target.sameCustomers && verdictOf(figures.uplift!) === "unproven")
    .flatMap(({ figures: { name, conditional = [] } }) =>
      conditional.filter(({ pricesSetBy }) => pricesSetBy === "test").map(({ uplift }) => whatIfOf(name, uplift)),
    )
    .filter(({ verdict }) => verdict !== "unproven")
    .sort((a, b) => b.estimate - a.estimate);
  return settled ? [{ code: "answer-would-settle", severity: "caution", values: { ifTest: settled } }] : [];
}
