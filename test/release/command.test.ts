import { cpSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createFolder } from "../cli/support.js";
import { flagsIn } from "./help.js";
import {
  expectKept,
  expectSameBatch,
  expectSameColumns,
  expectSamePlan,
  expectSameQuestion,
  expectSameSearch,
  lost,
  questionOf,
} from "./kept.js";
import { ofEveryRelease, RELEASES, resultOfTask, specimen, specimenPath, specimenText } from "./specimens.js";

const released = specimen("command.json");
const folder = createFolder();
for (const release of RELEASES) cpSync(specimenPath(`${release}files`), folder.path("."), { recursive: true });

async function succeed(...args) {
  const { code, stdout, stderr } = await folder.run(...args);
  expect(code, stderr).toBe(0);
  return stdout;
}

describe("the released command", () => {
  const flagsByCommand = ofEveryRelease("command.json", "flags");

  test.each([...new Set(flagsByCommand.map(([command]) => command))])("keeps the flags of `%s`", async (command) => {
    const flags = flagsByCommand.flatMap(([name, own]) => (name === command ? Object.entries(own) : []));
    const today = flagsIn(await succeed(...command.split(" ").slice(1), "--help"));
    expect(
      lost(
        Object.keys(today),
        flags.map(([flag]) => flag),
      ),
    ).toEqual([]);
    for (const [flag, { takesValue, choices }] of flags) {
      expect(today[flag].takesValue, flag).toBe(takesValue);
      expect(lost(today[flag].choices, choices), flag).toEqual([]);
    }
  });

  test.each(ofEveryRelease("command.json", "runs"))(
    "keeps the meaning of $what",
    async ({ args, question, headers }) => {
      expectKept(questionOf(JSON.parse(await succeed(...args))), question);
      for (const [name, header] of Object.entries(headers)) expectSameColumns(folder.read(name), header);
    },
  );

  test("still runs a request file", async () => {
    const printed = await succeed("run", specimenPath("fixed.request.json"));
    expectSameQuestion(JSON.parse(printed), specimen("fixed.result.json"));
  });

  test.each(released.refusals)("keeps the exit code and the error for $what", async ({ args, code, error }) => {
    const outcome = await folder.run(...args);
    expect({ code: outcome.code, ...JSON.parse(outcome.stdout) }).toMatchObject({ code, error });
  });

  test("gives a released run file its meaning, and the same three files", async () => {
    await succeed("batch", "run", specimenPath("storage/runs/finished.run.json"), "--out", "out");
    const outputs = `storage/results/${specimen("storage/results/finished/status.json").outputs}`;
    expectSameBatch(JSON.parse(folder.read("out/result.json")), specimen(`${outputs}result.json`));
    for (const name of ["summary.csv", "weights.csv"]) {
      expectSameColumns(folder.read(`out/${name}`), specimenText(outputs + name));
    }
  });
});

describe("the released commands for rules and tests", () => {
  const { search, plan } = specimen("fcb26a6/command.json");

  test("`optimise` keeps its guardrails and its files", async () => {
    const result = JSON.parse(await succeed(...search.args));
    expectKept(JSON.parse(folder.read("found.json")).limits, specimen("fcb26a6/files/rule.json").limits);
    expectSameSearch(result, resultOfTask("search"));
    expectSameColumns(folder.read("prices.csv"), search.prices);
  });

  test("`apply` gives the same prices under a stored rule", async () => {
    const [today, stored] = [await succeed("apply", "rule.json", "customers.csv"), specimenText("fcb26a6/priced.csv")];
    const throughPrice = (text) => text.split(/\r?\n/).map((line) => line.split(",").slice(0, 4));
    expectSameColumns(today, stored);
    expect(throughPrice(today)).toEqual(throughPrice(stored));
  });

  test("`plan` writes the same arms for the same seed, under the paired draw", async () => {
    expectSamePlan(JSON.parse(await succeed(...plan.args, "--draw", "paired")), resultOfTask("plan"));
    const stored = specimenText("fcb26a6/assigned.csv").split(/\r?\n/);
    const today = folder.read("test.csv").split(/\r?\n/);
    expect(today.map((line, row) => line.slice(0, stored[row].length))).toEqual(stored);
  });

  test("a run file with a search keeps its files' columns", async () => {
    await succeed("batch", "run", "search.run.json", "--out", "found");
    for (const name of ["summary.csv", "weights.csv"]) {
      expectSameColumns(folder.read(`found/${name}`), specimenText(`fcb26a6/batch/${name}`));
    }
  });
});
