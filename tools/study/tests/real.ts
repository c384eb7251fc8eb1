// Five published experiments, each read as one command reads it, beside a plain difference of means.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compare, type Options } from "../../../shared/index.js";
import { normalQuantile } from "../../../shared/linalg/probability.js";
import { verdictOf } from "../../../shared/policy/verdict.js";
import { buildRequest, readTable } from "../../../shared/table/index.js";
import { table } from "../../markdown.js";
import { differenceOfMeans } from "./worlds.js";

const EXPERIMENTS: Record<string, { demand: string; options?: Options }> = {
  bednets: { demand: "bought" },
  charity_match: { demand: "gave", options: { measure: "conversion" } },
  exxon_valdez: { demand: "bought" },
  malaria_drug: { demand: "bought" },
  rand_hie: { demand: "visits", options: { outcome: "quantity", measure: "volume" } },
};

const spread = (estimate: number, reach: number): string => `${estimate.toPrecision(3)} ± ${reach.toPrecision(2)}`;

export async function real(folder: string): Promise<string> {
  const lines = [];
  for (const [name, { demand, options }] of Object.entries(EXPERIMENTS)) {
    const path = join(folder, "tests", `${name}.csv`);
    if (!existsSync(path)) continue;
    const spec = { price: "price", demand, options: { ...options, pricesSetBy: "test", compare: true } } as const;
    const { request } = buildRequest(await readTable(readFileSync(path)), spec);
    const { test, comparison } = await compare(request);
    const control = test!.arms.find((arm) => arm.name === test!.control)!;
    const errors = normalQuantile(comparison.confidencePerPolicy);
    for (const { name: arm, price, uplift } of test!.arms.filter((each) => each !== control)) {
      const history = request.history as Parameters<typeof differenceOfMeans>[0];
      const plain = differenceOfMeans(history, control.price!, price!, !options?.measure);
      const reach = errors * plain.error;
      lines.push([
        name,
        `${price} against ${control.price}${comparison.recommended === arm ? ", chosen" : ""}`,
        `${spread(uplift.estimate, uplift.estimate - uplift.lowerBound)}, ${verdictOf(uplift)}`,
        `${spread(plain.estimate, reach)}, ${verdictOf({ lowerBound: plain.estimate - reach, upperBound: plain.estimate + reach })}`,
      ]);
    }
  }
  return table(["Experiment", "Price", "Ours", "Difference of means"], lines);
}
