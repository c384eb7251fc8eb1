import { existsSync } from "node:fs";
import { join } from "node:path";
import { table } from "../markdown.js";
import { Random } from "../study/random.js";
import { runIn } from "./command.js";
import { withFile } from "./offers.js";

const COLUMNS = ["--price", "price", "--demand", "units", "--outcome", "quantity"];
const [RISE, DECLARED] = [
  ["--multiplier", "1.05"],
  ["--prices-set-by", "schedule"],
];
const WEEKS = 100;

/** Weekly sales with promotions, some of which come with a display. */
export function generatedPanel(products: number, stores: number): string[] {
  const [random, lines] = [new Random("bench"), ["product,store,week,display,price,units"]];
  for (let product = 0; product < products; product++) {
    const [listPrice, elasticity] = [random.between(2, 20), random.between(-3, -0.5)];
    for (let store = 0; store < stores; store++) {
      for (let week = 1, size = 50 * random.factor(0.5); week <= WEEKS; week++) {
        const cut = random.unit() < 0.2 ? random.between(0.05, 0.3) : 0;
        const display = Number(cut > 0 && random.unit() < 0.4);
        const units = Math.round(size * (1 - cut) ** elasticity * (1 + 0.3 * display) * random.factor(0.2));
        lines.push([`P${product}`, `S${store}`, week, display, (listPrice * (1 - cut)).toFixed(2), units].join());
      }
    }
  }
  return lines;
}

export function panels(data: string, release?: string): string {
  const rows: string[][] = [];
  const time = (name: string, words: string[], checkout = "."): void => {
    const { processorSeconds, peakMegabytes } = runIn(checkout, [...words, ...COLUMNS]);
    rows.push([name, processorSeconds.toFixed(1), peakMegabytes.toFixed(0)]);
  };
  const juice = join(data, "panels", "orange_juice.csv");
  if (existsSync(juice)) time("Orange juice", ["evaluate", juice, ...RISE, ...DECLARED]);
  if (existsSync(juice) && release) time("The same in the release", ["evaluate", juice, ...RISE], release);
  withFile(generatedPanel(1000, 1), (file) => {
    time("1,000 products over 100 weeks", ["evaluate", file, ...RISE, ...DECLARED]);
    time("A price list for them", ["optimise", file, ...DECLARED]);
  });
  withFile(generatedPanel(100, 100), (file) =>
    time("100 products in 100 stores", ["evaluate", file, ...RISE, ...DECLARED]),
  );
  withFile(generatedPanel(10_000, 1), (file) => time("10,000 products", ["evaluate", file, ...RISE, ...DECLARED]));
  return table(["Sales over time", "Processor, s", "Peak MB"], rows);
}
