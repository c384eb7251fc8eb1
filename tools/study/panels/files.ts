import { readFileSync } from "node:fs";
import { join } from "node:path";
import { evaluateColumns } from "../../../shared/api/evaluate.js";
import type { Range } from "../../../shared/policy/verdict.js";
import { buildColumns, readTable, type RequestSpec } from "../../../shared/table/index.js";
import { table } from "../../markdown.js";
import { DATA } from "./real.js";

const SCHEDULE = { outcome: "quantity", pricesSetBy: "schedule", uplift: true } as const;

/** What each file needs beyond its price and its units. The reader finds the series by itself. */
const FILES: [string, Partial<RequestSpec>][] = [
  ["panels/orange_juice", {}],
  ["panels/tuna", {}],
  ["panels/cigarette_states", { demand: "packs" }],
  ["panels/cigarette_taxes", { demand: "packs_per_head" }],
  ["panels/cigarette_taxes", { demand: "packs_per_head", instrument: "real_excise_tax,real_sales_tax" }],
  ["panels/fulton_fish", { instrument: "wave2,wave3" }],
  ["tests/camera_conjoint", { demand: "bought", options: { pricesSetBy: "test", uplift: true } }],
];

export const pathOf = (file: string): string => join(DATA, `${file}.csv`);

export async function answerFor(file: string, spec: Partial<RequestSpec>): ReturnType<typeof evaluateColumns> {
  const columns = { price: "price", demand: "units", policies: [{ multiplier: 1.05 }], options: SCHEDULE, ...spec };
  return evaluateColumns(buildColumns(await readTable(readFileSync(pathOf(file))), columns).request);
}

export async function files(): Promise<string> {
  const ranged = ({ estimate, lowerBound, upperBound }: Range): string =>
    `${estimate.toFixed(2)} (${lowerBound.toFixed(2)} to ${upperBound.toFixed(2)})`;
  const lines = [];
  for (const [file, spec] of FILES) {
    const { panel, policies } = await answerFor(file, spec);
    const { elasticity, ownElasticity, immediateElasticity, textbook } = panel!;
    lines.push([
      `${file}${spec.instrument ? ", instrumented" : ""}`,
      ranged(ownElasticity ?? elasticity),
      immediateElasticity.toFixed(2),
      textbook ? `${textbook.elasticity.toFixed(2)} (${textbook.standardError.toFixed(2)})` : "",
      ownElasticity ? ranged(elasticity) : "",
      (100 * policies[0].uplift!.relativeEstimate!).toFixed(1),
    ]);
  }
  return table(["File", "Own, lasting", "At once", "Textbook", "All together", "Revenue at +5%"], lines);
}
