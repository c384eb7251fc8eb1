import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { logistic } from "../../shared/linalg/probability.js";
import { Random } from "../study/random.js";

const FEATURES = ["age", "income", "tenure", "score", "visits", "size", "region", "channel"];
const CHANNELS = ["web", "shop", "phone"];

export interface Offers {
  features: (number | string)[][];
  price: number[];
  demand: number[];
}

/**
 * Six numeric features and two of text. The price is a rule with a step and a product, and a test on top of it. An
 * `intricate` rule also has a wave that only the trees can follow, which is the slowest case.
 */
export function generatedOffers(rows: number, intricate = false): Offers {
  const random = new Random("bench");
  const offers: Offers = { features: [], price: [], demand: [] };
  const rounded = (value: number, digits = 0): number => Number(value.toFixed(digits));
  for (let row = 0; row < rows; row++) {
    const [age, income, score, size] = random.normals(4);
    const region = random.below(8);
    const wave = intricate ? 0.15 * Math.sin(2 * age + 3 * size) * Math.tanh(score) : 0;
    const change =
      0.1 * age + 0.08 * Number(income > 0.5) + 0.04 * score * size + region / 80 + wave + random.normal(0.1);
    offers.features.push([
      rounded(45 + 10 * age),
      rounded(40_000 * Math.exp(income / 2)),
      rounded(random.between(0, 12), 1),
      rounded(60 + 10 * score, 1),
      random.below(9),
      rounded(5 + size, 2),
      `region ${"ABCDEFGH"[region]}`,
      CHANNELS[random.below(3)],
    ]);
    offers.price.push(rounded(50 * Math.exp(change), 2));
    offers.demand.push(Number(random.unit() < logistic(0.3 * age + 0.2 * income - 2 * change)));
  }
  return offers;
}

/** Lends the work a CSV file of generated offers. */
export function withOffersFile<T>(rows: number, work: (file: string) => T, intricate = false): T {
  const { features, price, demand } = generatedOffers(rows, intricate);
  const lines = features.map((row, i) => [...row, price[i], demand[i]].join());
  return withFile([[...FEATURES, "price", "bought"].join(), ...lines], work);
}

export function withFile<T>(lines: string[], work: (file: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "counterprice-bench-"));
  try {
    const file = join(folder, "offers.csv");
    writeFileSync(file, lines.join("\n"));
    return work(file);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
