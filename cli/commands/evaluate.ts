import type { Command } from "commander";
import { addTableFlags, QUESTION_GROUP, type TableFlags } from "../flags/table-flags.js";

export const FILE = "past offers: a CSV, TSV or xlsx file, which may be in gzip or zip, or - for standard input";

const EVALUATE_EXAMPLES = `
Examples:
  What would a 5% rise earn?
    counterprice evaluate sales.csv --price price --demand bought --multiplier 1.05
  The profit of a column of proposed prices, as a page to send on:
    counterprice evaluate sales.xlsx --sheet 2025 --price price --demand won \\
      --new-price proposed --cost unit_cost --out report.html
  Next quarter's customers, at the prices in their own file:
    counterprice evaluate sales.csv --price price --demand bought --customers next.csv`;

const COMPARE_EXAMPLES = `
Examples:
  Which change from -10% to +10% is best?
    counterprice compare sales.csv --price price --demand bought
  Which price won a test?
    counterprice compare test.csv --price price --demand bought --prices-set-by test
  Which of three changes is safest?
    counterprice compare sales.csv --price price --demand bought --multiplier 0.9,1.05,1.1
  In finer steps, given what you know of the market:
    counterprice compare sales.csv --price price --demand bought --sweep -10%:+10%:2% \\
      --elasticity -3,-0.5 --out report.xlsx`;

/** Adds `evaluate` and `compare`, which differ only in whether the policies are ranked. */
export function addEvaluateCommands(program: Command): void {
  const evaluate = program
    .command("evaluate")
    .summary("estimate what other prices would earn, and how little it might be")
    .description("Estimate what other prices would earn, and how little it might be.")
    .addHelpText("after", EVALUATE_EXAMPLES);
  addTableCommand(evaluate, false)
    .optionsGroup(QUESTION_GROUP)
    .option("--uplift", "evaluate the change from today's prices too (the default)")
    .option("--no-uplift", "leave the change out, which is quicker");

  const compare = program
    .command("compare")
    .summary("rank other prices by the least that they gain, and recommend one")
    .description(
      "Rank other prices by the least that they gain, allowing for their number, and recommend one or none. With none named, it compares the arms of a test, or else changes from -10% to +10%.",
    )
    .addHelpText("after", COMPARE_EXAMPLES);
  addTableCommand(compare, true);
}

function addTableCommand(command: Command, compare: boolean): Command {
  return addTableFlags(command.argument("<file>", FILE)).action(async (file: string, flags: TableFlags) => {
    const { evaluateFile } = await import("../actions/evaluate-file.js");
    await evaluateFile(file, flags, compare);
  });
}
