import { describe, expect, test } from "vitest";
import { statedError } from "../../addin/engine/service-errors.js";
import { FORMULA_DIALECT } from "../../addin/formulas/dialect.js";
import { PANE_DIALECT } from "../../addin/pane/dialect.js";
import { explain } from "../../addin/pane/problem.js";
import { FLAG_DIALECT } from "../../cli/flags/dialect.js";
import { evaluate } from "../../shared/api/evaluate.js";
import { RUN_FILE_DIALECT } from "../../shared/batch/dialect.js";
import { errorSchema } from "../../shared/batch/job-status.js";
import { CounterpriceError, toErrorBody } from "../../shared/errors.js";
import { phrase, PLAIN, say, spelt } from "../../shared/phrase.js";
import { aboutCustomers, buildRequest, readTable } from "../../shared/table/index.js";
import { paneRun, ROWS, throughFlags, throughRunFile } from "./shells.js";

const DIALECTS = [PLAIN, RUN_FILE_DIALECT, FLAG_DIALECT, FORMULA_DIALECT, PANE_DIALECT];
const failure = (promise) => promise.then(expect.unreachable, (error) => error);

test.each([
  ["unitCost", 'the "unitCost" setting', 'the "cost" setting', "--cost", "the costs argument", '"Cost"'],
  [
    "headerRow",
    'the "headerRow" setting',
    'the "headerRow" setting',
    "--header-row",
    'the "header" setting',
    '"Header row"',
  ],
  [
    "measure",
    'the "measure" setting',
    'the "options.measure" setting',
    "--measure",
    'the "measure" setting',
    '"Judge by"',
  ],
])("each shell spells %s in its own way", (name, ...spellings) => {
  expect(DIALECTS.map(({ setting }) => setting(name))).toEqual(spellings);
});

test("a user's own words are never respelt", async () => {
  const name = 'the "sheet" setting, options.gamma';
  const { phrase: message } = await failure(throughFlags(["--cost", name]));
  for (const dialect of DIALECTS) expect(say(message, dialect)).toContain(name);
});

test("the other customers' sheet has a flag of its own", () => {
  const message = aboutCustomers(phrase`Use ${{ setting: "sheet" }} or ${{ setting: "decimal" }}.`);
  expect(say(message, FLAG_DIALECT)).toBe("Other customers: Use --customers-sheet or --decimal.");
});

describe("an error's phrase", () => {
  const request = { history: { price: [1, 2], demand: [1, 0] }, policies: [{ amount: 1 }] };

  test("survives a thread, a job's record and HTTP", async () => {
    const body = toErrorBody(await failure(evaluate({ ...request, options: { elasticity: [1, 2] } })));
    expect(body.error.message).toMatch(/^Change the "elasticity" setting\./);
    const sent = JSON.parse(JSON.stringify({ error: errorSchema.parse(structuredClone(body).error) }));
    expect(explain(statedError(sent)).message).toMatch(/^Change "Elasticity"\. It says that demand rises/);
  });

  test("is left out of a body that mentions nothing", () => {
    expect(new CounterpriceError("a-code", "Words.", { row: 3 }).toJSON()).toStrictEqual({
      error: { code: "a-code", message: "Words.", row: 3 },
    });
  });

  test.each([undefined, null, "Other words.", [null], [{ future: "mention" }]].map((given) => [given]))(
    "gives way to the message when it is %j",
    (given) => {
      const error = CounterpriceError.from({ error: { code: "a-code", message: "Words.", phrase: given } });
      expect(say(error.phrase, FLAG_DIALECT)).toBe("Words.");
    },
  );

  test("names the policy in a field, so that nobody looks for it in the text", async () => {
    const policies = [{ name: "leads", price: [1, -2] }];
    expect(toErrorBody(await failure(evaluate({ ...request, policies }))).error).toMatchObject({
      row: 2,
      policy: "leads",
    });
  });

  test("is spelt for a run file in what a batch run stores", async () => {
    await expect(throughRunFile({ options: { measure: "profit" } })).rejects.toThrow('(the "cost" setting)');
  });
});

describe("a note of the reader", () => {
  test("is spelt by each shell, and then holds no phrase", () => {
    const rows = ROWS.map((row, index) => ({ "customer id": `C-${index}`, ...row }));
    const [note] = paneRun({}, rows).record.context.reading.notes;
    expect(note).toEqual({
      ...{ code: "id", severity: "note", column: "customer id" },
      message: expect.stringContaining('name it in "Details".'),
    });
  });

  test("names the flag when it is about the file itself", async () => {
    const table = await readTable(Buffer.from("town,price,bought\nZ\xfcrich,10,1\nBern,12,0\n", "latin1"));
    const { notes } = buildRequest(table, { price: "price", demand: "bought" }).reading;
    expect(notes.map((note) => spelt(note, FLAG_DIALECT).message).join()).toContain("use --encoding.");
  });
});
