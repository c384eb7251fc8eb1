import { DEFAULT_SWEEP } from "../../shared/api/open-question.js";
import { listPolicies } from "../../shared/api/request/policies.js";
import { flatMultiplier } from "../../shared/policy/rule/rule.js";
import { looksLikeTest, policyToTest } from "../../shared/report/advice.js";
import { scheduleQuestion } from "../../shared/report/schedule.js";
import { ENTRIES } from "../../shared/table/entries.js";
import { TEST_COLUMNS } from "../../shared/table/planned-test.js";
import { flagFor } from "../flags/dialect.js";
import type { TableFlags } from "../flags/table-flags.js";
import type { Outcome } from "./out-files.js";

/** One word of a command line. No shell expands anything between single quotes. */
function word(value: unknown): string {
  const text = String(value);
  return /^[\w.,:/+-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** The flags that say what the data are, as they were given. */
function dataFlags(flags: TableFlags, skipped: string[] = []): string[] {
  const given = flags as Record<string, unknown>;
  const names = [...ENTRIES.filter(({ flag }) => flag).map(({ name }) => name), "features", "exclude"];
  return names
    .filter((name) => given[name] !== undefined && !skipped.includes(name))
    .flatMap((name) => {
      const values = [given[name]].flat();
      if (given[name] === true) return flagFor(name);
      return (typeof values[0] === "number" ? [values.join()] : values).map(
        (value) => `${flagFor(name)} ${word(value)}`,
      );
    });
}

/** The command that plans a test of what is still open, or that reads the test which was just planned. */
export function nextStep(file: string, flags: TableFlags, outcome: Outcome): string | undefined {
  const { result, request } = outcome;
  if (result.plan) {
    const kept = dataFlags(
      flags,
      ENTRIES.map(({ name }) => name).filter((name) => !KEPT_FOR_A_TEST.includes(name)),
    );
    const command = [
      "counterprice compare",
      word(flags.assignOut ?? "test.csv"),
      `--price ${TEST_COLUMNS.price}`,
      ...kept,
    ];
    const first = flags.assignOut ? "" : "To draw the arms, add --assign customers.csv --assign-out test.csv. ";
    return `${first}Once the file has each outcome, under ${word(flags.demand)}, read the test with:\n  ${command.join(" ")}`;
  }
  if (scheduleQuestion(result)) {
    const repeat = process.argv
      .slice(2)
      .filter((own, at, all) => ![own.split("=")[0], all[at - 1]].includes("--prices-set-by"));
    return `If the changes were planned without regard to demand, run:\n  counterprice ${repeat.map(word).join(" ")} --prices-set-by schedule`;
  }
  if (looksLikeTest(result)) {
    const command = ["counterprice compare", word(file), ...dataFlags(flags, ["pricesSetBy"]), "--prices-set-by test"];
    return `If chance chose who got which price, compare the arms with:\n  ${command.join(" ")}`;
  }
  const name = flags.reference === undefined ? policyToTest(result) : undefined;
  if (name === undefined) return undefined;
  const { search } = result;
  const isPlain = search && flatMultiplier(search.rule) !== undefined;
  const { multiplier, amount, price } = isPlain
    ? { multiplier: search.rule.otherwise, amount: undefined, price: undefined }
    : ([...listPolicies(request), ...listPolicies({ sweep: DEFAULT_SWEEP })].find((policy) => policy.name === name) ??
      {});
  const isRule = search !== undefined || flags.rule?.includes(name);
  const policy =
    multiplier !== undefined
      ? `--multiplier ${multiplier < 0.5 || multiplier > 2 ? "x" : ""}${multiplier}`
      : amount !== undefined
        ? `--amount ${amount}`
        : `${isRule ? "--rule" : "--new-price"} ${word(search ? (flags.ruleOut ?? "rule.json") : typeof price === "number" ? price : name)}`;
  const first = search && !isPlain && !flags.ruleOut ? " Save the rule with --rule-out rule.json, and" : "";
  const command = ["counterprice plan", word(file), ...dataFlags(flags), policy].join(" ");
  return `A price test can settle this.${first} ${first ? "to" : "To"} see how large it must be:\n  ${command}`;
}

/** The test's file is new, so only what says how to judge it still applies. */
const KEPT_FOR_A_TEST = ["demand", "cost", "customerId", "outcome", "measure", "confidence", "rowName"];
