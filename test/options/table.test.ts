import { describe, expect, test } from "vitest";
import { evaluate } from "../../shared/api/evaluate.js";
import { withDefaults } from "../../shared/api/options/settings.js";
import { OPTION_LIST, OPTIONS } from "../../shared/api/options/table.js";
import { listPolicies } from "../../shared/api/request/policies.js";
import { READ_SETTING_LIST } from "../../shared/table/read-settings.js";
import { ROLE_LIST } from "../../shared/table/roles.js";
import {
  optionsWith,
  ROWS,
  STATE_OPTION,
  throughFlags,
  throughFormula,
  throughPane,
  throughRunFile,
} from "./shells.js";

const SHELLS = Object.keys(STATE_OPTION);
/** The shell decides these, from its command, its function, its outputs or its kind of policy. */
const DECIDED = ["uplift", "compare", "omitWeights", "audit"];
const USER_OPTIONS = OPTION_LIST.filter(({ name }) => !DECIDED.includes(name));

/** Values that an entry's own declaration allows, its ends among them. */
function allowed({ kind, choices, example, min, above, max, below }) {
  if (kind === "choice") return Object.keys(choices);
  if (kind === "boolean") return [true];
  if (kind === "text") return ["store-week"];
  if (kind === "range") return [example];
  const inside = (min ?? above) + 0.123 * ((max ?? below ?? 10) - (min ?? above));
  const numbers = [Number(inside.toPrecision(4)), min, max].filter((number) => number !== undefined);
  return kind === "numbers" ? numbers.map((number) => [number, 2 * number]) : numbers;
}

function forbidden({ kind, min, above, max, below }) {
  if (kind === "choice") return ["best"];
  if (kind === "boolean") return ["perhaps"];
  if (kind === "text") return [""];
  if (kind === "range") return [[-1]];
  const numbers = [min - 0.25, above, 2 * max, below].filter(Number.isFinite);
  return kind === "numbers" ? numbers.map((number) => [1, number]) : numbers;
}

describe.each(USER_OPTIONS)("the option $name", (entry) => {
  test.each(SHELLS)("reaches the core through the %s", async (shell) => {
    for (const given of allowed(entry.value)) {
      const { options } = await STATE_OPTION[shell](entry, given);
      expect(options).toMatchObject(optionsWith(entry, given));
    }
  });

  // To most shells, empty text is the same as none, and a yes or no is a switch.
  test.each(["text", "boolean"].includes(entry.value.kind) ? ["library", "run file"] : SHELLS)(
    "is held to its declared values by the %s",
    async (shell) => {
      const values = forbidden(entry.value);
      expect(values).not.toEqual([]);
      for (const given of values) {
        const code = expect.stringMatching(
          /^(invalid-(option|argument|run-file)|bad-setup|commander.invalidArgument)$/,
        );
        // A list in the pane offers nothing else, and a stored set-up that holds something else does not load.
        const refusal = shell === "pane" && entry.value.kind === "choice" ? { name: "ZodError" } : { code };
        await expect(STATE_OPTION[shell](entry, given), String(given)).rejects.toMatchObject(refusal);
      }
    },
  );
});

test("the core uses, and reports, every option that it is given", async () => {
  const options = {
    ...{ measure: "conversion", confidence: 0.8, elasticity: [-2, -1], method: "balanced", estimator: "plain" },
    ...{ weights: "free", gamma: 2, lambda: 3, tolerance: 0.01, kernel: { on: "revenue", lengthScales: [20, 10] } },
  };
  expect((await evaluate(await throughRunFile({ options }))).options).toMatchObject(options);
});

test.each([
  ["flags", () => throughFlags([]), { uplift: true, compare: false }],
  ["run file", () => throughRunFile({}), undefined],
  ["formula", () => throughFormula(null), { uplift: true }],
  ["pane", () => throughPane({}), { compare: true, audit: true }],
])("the %s states nothing that the user did not", async (_, ask, options) => {
  expect((await ask()).options).toEqual(options);
});

describe("a reversed range is put in order", () => {
  test.each(SHELLS)("as an elasticity, through the %s", async (shell) => {
    const { options } = await STATE_OPTION[shell]({ ...OPTIONS.elasticity, name: "elasticity" }, [-0.5, -3]);
    expect(withDefaults(options).elasticity).toEqual([-3, -0.5]);
  });

  test("before it is judged", async () => {
    await expect(throughRunFile({ options: { elasticity: [3, 0.5] } })).rejects.toThrow(/demand rises/);
  });

  test("as a sweep", async () => {
    const requests = await Promise.all([
      throughFlags(["--sweep", "1.1:0.9:0.1"]),
      throughRunFile({ sweep: { from: 1.1, to: 0.9, step: 0.1 } }),
      throughPane({ policyKind: "sweep", sweepFrom: "10", sweepTo: "-10", sweepStep: "10" }),
    ]);
    for (const { sweep } of requests) {
      expect(listPolicies({ sweep }).map(({ multiplier }) => multiplier)).toEqual([0.9, 1, 1.1]);
    }
  });
});

test("a formula refuses a lambda of 0 however it is written, and takes a gamma of 0", async () => {
  await expect(throughFormula("lambda=0")).rejects.toThrow('"lambda" cannot be "0". It takes a number above 0.');
  await expect(throughFormula([["lambda", 0]])).rejects.toThrow(/0 or blank.*above 0/);
  expect((await throughFormula("gamma=0")).options.gamma).toBe(0);
});

describe.each(ROLE_LIST.filter(({ required }) => !required))("the role $name", (role) => {
  const rows = ROWS.map((row, index) => ({ ...row, extra: 1 + (index % 7) }));
  const field = role.name === "count" ? "offers" : (role.field ?? role.name);
  const isLabel = ["customerId", "arm", "stratum", "product", "market"].includes(role.name);
  const filled = {
    [field]: rows.map(({ extra }) => (isLabel ? String(extra) : role.name === "instrument" ? [extra] : extra)),
  };
  const perPolicy = role.name === "reference";

  test("fills its field through the flags and a run file", async () => {
    const flag = `--${role.name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
    const flags = [flag, "extra", ...(perPolicy ? ["--new-reference", "extra"] : [])];
    expect((await throughFlags(flags, rows)).history).toMatchObject(filled);
    const policies = [{ multiplier: 1.05, ...(perPolicy && { reference: "extra" }) }];
    expect((await throughRunFile({ [role.name]: "extra", policies }, rows)).history).toMatchObject(filled);
  });

  if (perPolicy) return;
  test("fills its field through a formula and the pane", async () => {
    const column = [["extra"], ...rows.map(({ extra }) => [extra])];
    const formula = role.formula.argument
      ? throughFormula(null, ROWS, column)
      : throughFormula(`${role.name}=extra`, rows);
    expect((await formula).history).toMatchObject(filled);
    const asked = {
      ...(role.name === "cost" && { measure: "profit" }),
      ...(role.control.place === "guardrails" && { policyKind: "search" }),
    };
    expect((await throughPane({ [role.name]: "extra", ...asked }, rows)).history).toMatchObject(filled);
  });
});

describe("each setting for reading values", () => {
  const CASES = {
    saleValue: ["B", { bought: (row) => (row % 2 ? "A" : "B") }, ({ demand }) => demand[0] - demand[1], 1],
    lostValue: ["A", { bought: (row) => (row % 2 ? "A" : "B") }, ({ demand }) => demand[0] - demand[1], 1],
    skipValue: [
      "open,late",
      { bought: (row) => ["won", "lost", "open", "late", "won"][row % 5] },
      ({ demand }) => demand.length,
      18,
    ],
    otherValues: ["skip", { bought: (row) => ["won", "lost", "open"][row % 3] }, ({ demand }) => demand.length, 20],
    decimal: [",", { price: (row) => `1.${row + 101}` }, ({ price }) => price[0], 1101],
    dateOrder: [
      "mdy",
      { income: (row) => `01/0${1 + (row % 3)}/2025` },
      ({ features }) => features[1][0] - features[0][0],
      1,
    ],
  };

  test.each(READ_SETTING_LIST.filter(({ formula }) => formula))(
    "$name has its effect in every shell",
    async ({ name }) => {
      const [given, columns, observe, expected] = CASES[name];
      const [[column, cell]] = Object.entries(columns);
      const rows = ROWS.map((row, index) => ({ ...row, [column]: cell(index) }));
      const requests = [
        await throughFlags([`--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`, given], rows),
        await throughRunFile({ [name]: given }, rows),
        await throughFormula(`${name}=${given}`, rows),
        await throughPane({ reading: { [name]: given } }, rows),
      ];
      expect(requests.map(({ history }) => observe(history))).toEqual(Array(4).fill(expected));
    },
  );
});
