import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll } from "vitest";

export const COMMAND = resolve("dist/cli/main.js");
export const COLUMNS = ["--price", "price", "--demand", "bought"];

/** Offers whose demand falls with price, spread by irrational steps rather than by chance. */
export function offers(count = 80) {
  const spread = (row, step) => (row * step) % 1;
  return Array.from({ length: count }, (_, row) => {
    const income = Math.round(20 + 60 * spread(row, Math.SQRT2));
    const price = Math.round(80 + 40 * spread(row, Math.PI));
    const bought = spread(row, Math.E) < 1 / (1 + Math.exp((price - 90 - income / 4) / 12)) ? 1 : 0;
    return { income, region: ["north", "south", "west"][row % 3], price, bought };
  });
}

export function csvOf(rows) {
  return [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join(",")}\n`).join("");
}

export function historyOf(rows) {
  return {
    features: rows.map(({ income, region }) => [income, region]),
    featureNames: ["income", "region"],
    price: rows.map(({ price }) => price),
    demand: rows.map(({ bought }) => bought),
  };
}

/** A temporary folder that holds sales.csv, in which the built command is run. */
export function createFolder() {
  const folder = mkdtempSync(join(tmpdir(), "counterprice-cli-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name) => join(folder, name);
  const write = (name, content) => writeFileSync(path(name), content);
  const start = (args, { nodeFlags = [], threads = "" } = {}) => {
    const env = { ...process.env, COUNTERPRICE_THREADS: threads };
    const child = spawn(process.execPath, [...nodeFlags, COMMAND, ...args], { cwd: folder, env });
    const output = { stdout: "", stderr: "" };
    for (const name of Object.keys(output))
      child[name].setEncoding("utf8").on("data", (text) => (output[name] += text));
    const finished = new Promise((done) => child.on("close", (code) => done({ code, ...output })));
    return { child, finished };
  };
  write("sales.csv", csvOf(offers()));
  return {
    path,
    write,
    start,
    read: (name) => readFileSync(path(name), "utf8"),
    run: (...args) => start(args).finished,
  };
}
