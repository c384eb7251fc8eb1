import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { table } from "../markdown.js";
import { draw, fiveFeatures } from "../study/worlds.js";

const FILE_ROWS = 30_000;

function secondsFor(args: string[], env: Record<string, string> = {}): number {
  const started = performance.now();
  execFileSync(process.execPath, ["dist/cli/main.js", ...args], { env: { ...process.env, ...env }, stdio: "ignore" });
  return (performance.now() - started) / 1000;
}

/** Times the built command from outside: its start, and a file on one thread and on all. */
export function commandReport(): string {
  const folder = mkdtempSync(join(tmpdir(), "counterprice-bench-"));
  try {
    const { features, price, demand } = draw(fiveFeatures, FILE_ROWS, "bench").history;
    const file = join(folder, "offers.csv");
    const lines = features.map((row, i) => [...row, price[i], demand[i]].join());
    writeFileSync(file, ["a,b,c,d,e,price,bought", ...lines].join("\n"));
    const evaluation = ["evaluate", file, "--price", "price", "--demand", "bought", "--multiplier", "1.05"];
    const starts = Array.from({ length: 5 }, () => secondsFor(["--help"])).sort((a, b) => a - b);
    const size = `${FILE_ROWS.toLocaleString("en-US")} rows of CSV, with uplift`;
    return table(
      ["Command", "Seconds"],
      [
        ["`--help`, median of 5", starts[2].toFixed(2)],
        [`${size}, one thread`, secondsFor(evaluation, { COUNTERPRICE_THREADS: "1" }).toFixed(1)],
        [`${size}, every core`, secondsFor(evaluation).toFixed(1)],
      ],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}
