import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { answerFor, pathOf } from "../../tools/study/panels/files.js";
import { codesOf } from "./support.js";

function answerIfThere(file, spec, { skip }) {
  skip(!existsSync(pathOf(file)), `${pathOf(file)} is absent.`);
  return answerFor(file, spec);
}

// The figures are statsmodels', with the features in logs where they are positive.
it.for([
  ["tuna", {}, -3.721066],
  ["cigarette_states", { demand: "packs" }, -1.034873],
  ["cigarette_taxes", { demand: "packs_per_head", instrument: "real_excise_tax,real_sales_tax" }, -0.992486],
  ["fulton_fish", { instrument: "wave2,wave3" }, -0.815818],
])("answers for %s, beside the textbook's fit", async ([file, spec, elasticity], context) => {
  const result = await answerIfThere(`panels/${file}`, spec, context);
  expect(result.panel.textbook.elasticity).toBeCloseTo(elasticity, 3);
  expect(result.panel.elasticity.upperBound).toBeLessThan(0);
  expect(codesOf(result, "serious")).toEqual([]);
});

it("finds that cameras earn more when all their prices rise", async (context) => {
  const { policies, panel } = await answerIfThere(
    "tests/camera_conjoint",
    { demand: "bought", options: { pricesSetBy: "test", uplift: true } },
    context,
  );
  expect(policies[0].uplift.estimate).toBeGreaterThan(0);
  expect(panel.elasticity.lowerBound).toBeGreaterThan(-1);
  expect(panel.ownElasticity.upperBound).toBeLessThan(-1);
});
