import { spawnSync } from "node:child_process";
import { on } from "node:events";
import { closeSync, existsSync, openSync, truncateSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { LIMITS } from "../../shared/limits.js";
import { COLUMNS, COMMAND, createFolder, csvOf, offers } from "./support.js";

const { path, read, run, start, write } = createFolder();
const RISE = [...COLUMNS, "--multiplier", "1.05"];
const nodeFlags = ["--import", "data:text/javascript,process.stderr.isTTY=true;process.env.TERM='xterm'"];

describe("the progress bar", () => {
  it("rises on a terminal, and is wiped at the end", async () => {
    const { stderr } = await start(["evaluate", "sales.csv", ...RISE], { nodeFlags }).finished;
    const percents = [...stderr.matchAll(/[█░] +(\d+)%/g)].map(([, percent]) => Number(percent));
    expect(percents.length).toBeGreaterThan(1);
    expect(percents).toEqual(percents.toSorted((a, b) => a - b));
    expect(stderr.split("\r").at(-1)).not.toMatch(/[█░]/);
  });

  it("stays out of a log", async () => {
    expect((await run("evaluate", "sales.csv", ...RISE)).stderr).not.toMatch(/[█░\r]/);
  });
});

describe("the process", () => {
  it.each([
    ["normal", 6_000],
    ["bernstein", 400],
  ])("gives the same %s result on several threads as on one", async (interval, rows) => {
    write("threads.csv", csvOf(offers(rows)));
    const args = ["compare", "threads.csv", ...COLUMNS, "--multiplier", "0.95,1.05", "--interval", interval, "--json"];
    const [one, three] = await Promise.all(["1", "3"].map((threads) => start(args, { threads }).finished));
    expect(one.code).toBe(0);
    expect(three).toEqual(one);
  });

  it.skipIf(process.platform === "win32").each(["1", "2"])("stops at Ctrl-C on %s threads", async (threads) => {
    write("long.csv", csvOf(offers(4_000)));
    const args = ["compare", "long.csv", ...COLUMNS, "--sweep", "0.6:1.5:0.01", "--out", "long.html"];
    const { child, finished } = start(args, { nodeFlags, threads });
    for await (const [text] of on(child.stderr, "data")) if (text.includes("option")) break;
    child.kill("SIGINT");
    expect(await finished).toEqual({ code: 130, stdout: "", stderr: expect.stringMatching(/Cancelled\.\n$/) });
    expect(existsSync(path("long.html"))).toBe(false);
  });

  it("ends quietly, with its files written, when nobody reads its output", async () => {
    const { child, finished } = start(["evaluate", "sales.csv", ...RISE, "--out", "piped.json"]);
    child.stdout.destroy();
    const { code, stderr } = await finished;
    expect([code, stderr]).toEqual([0, expect.not.stringMatching(/EPIPE|Error/)]);
    expect(JSON.parse(read("piped.json")).rows.used).toBe(80);
  });

  it("gives its result when nobody reads its messages", async () => {
    const { child, finished } = start(["evaluate", "sales.csv", ...RISE, "--json", "--out", "quiet.csv"]);
    child.stderr.destroy();
    const { code, stdout } = await finished;
    expect([code, JSON.parse(stdout).rows.used]).toEqual([0, 80]);
  });

  it("says a warning once when both streams go to one place", () => {
    write("leak.csv", csvOf(offers().map((row) => ({ ...row, revenue: row.price * row.bought }))));
    const log = openSync(path("log.txt"), "w");
    spawnSync(process.execPath, [COMMAND, "evaluate", path("leak.csv"), ...RISE], { stdio: ["ignore", log, log] });
    closeSync(log);
    expect(read("log.txt").match(/Caution: Column "revenue"/g)).toHaveLength(1);
  });

  it("says a warning once on a terminal", async () => {
    write("leak.csv", csvOf(offers().map((row) => ({ ...row, revenue: row.price * row.bought }))));
    const terminal = "process.stdout.isTTY=process.stderr.isTTY=true;process.stdout.hasColors=()=>false";
    const options = { nodeFlags: ["--import", `data:text/javascript,${terminal}`] };
    const { stdout, stderr } = await start(["evaluate", "leak.csv", ...RISE], options).finished;
    expect((stdout + stderr).match(/Caution: Column "revenue"/g)).toHaveLength(1);
  });

  it("refuses a file over the limit", async () => {
    write("huge.csv", "price,bought\n");
    truncateSync(path("huge.csv"), LIMITS.fileBytes + 1);
    const { code, stdout } = await run("evaluate", "huge.csv", ...RISE, "--json");
    expect([code, JSON.parse(stdout).error.code]).toEqual([2, "limit-exceeded"]);
  });
});
