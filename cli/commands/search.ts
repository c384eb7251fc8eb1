import type { Command, Option } from "commander";
import { addEntryFlags } from "../flags/entry-flags.js";
import { addTableFlags, type TableFlags } from "../flags/table-flags.js";
import { parseNumber, parseNumberOrName, parseRange } from "../flags/values.js";
import type { ApplyFlags } from "../actions/apply-rule.js";
import { FILE } from "./evaluate.js";

const OPTIMISE_EXAMPLES = `
Examples:
  Which prices within 10% of today's are safely better?
    counterprice optimise sales.csv --price price --demand bought --rule-out rule.json
  For profit, in three groups at most, ending in .99, with sales down by 3% at most:
    counterprice optimise sales.csv --price price --demand bought --cost unit_cost \\
      --max-groups 3 --ending 0.99 --max-sales-fall 3% --prices-out prices.csv`;

const PLAN_EXAMPLES = `
Examples:
  How large a test would settle a 5% rise, if the elasticity is -0.5?
    counterprice plan sales.csv --price price --demand bought --multiplier 1.05 --elasticity -0.5
  Draw next month's customers into the arms of a test of a rule:
    counterprice plan sales.csv --price price --demand bought --rule rule.json \\
      --assign next.csv --assign-out test.csv`;

/** Adds `optimise`, `apply` and `plan`. */
export function addSearchCommands(program: Command): void {
  const optimise = program
    .command("optimise")
    .alias("optimize")
    .summary("find a short pricing rule whose gain is safe")
    .description("Find a short pricing rule within guardrails, bound its gain, and recommend it or not.")
    .addHelpText("after", OPTIMISE_EXAMPLES);
  addTask(optimise, "search")
    .optionsGroup("Output:")
    .option("--rule-out <file>", "write the rule to a .json file")
    .option("--prices-out <file>", "write the rows with their new prices to a .csv file")
    .option("--list-out <file>", "write each product's price to a .csv file");

  const apply = program
    .command("apply")
    .summary("price customers with a rule")
    .description("Price customers with a rule. One with a value that the rule does not list is among everyone else.")
    .argument("<rule>", "a rule file from optimise --rule-out or from the pane, or the result.json of a batch search")
    .argument(
      "<customers>",
      "a CSV, TSV or xlsx file with the rule's columns and today's price, or - for standard input",
    )
    .option("--price <column>", "what each would pay today (default: as in the history)")
    .option("--cost <column|amount>", "the cost of one sale (default: as in the history)", parseNumberOrName)
    .option("--floor <column|amount>", "the least price to charge (default: as in the rule)", parseNumberOrName)
    .option("--ceiling <column|amount>", "the most to charge (default: as in the rule)", parseNumberOrName)
    .option("--segment <name>", "of a batch search's rules, the one that was found for this segment")
    .option("--out <file>", "write the priced rows to a .csv file, and not to standard output");
  addEntryFlags(apply.optionsGroup("Reading the file (detected unless given):"), "reading").action(
    async (rule: string, customers: string, flags: ApplyFlags) => {
      const { applyRuleFile } = await import("../actions/apply-rule.js");
      await applyRuleFile(rule, customers, flags);
    },
  );

  const plan = program
    .command("plan")
    .summary("size and cost a price test, and assign customers to it")
    .description("Size and cost a random test of one change of prices, and assign customers to its arms.")
    .addHelpText("after", PLAN_EXAMPLES);
  addTask(plan, "plan")
    .optionsGroup("Output:")
    .option("--assign <file>", "the customers to assign (default: the history's rows)")
    .option("--assign-out <file>", "write those drawn for the test, with their arms and prices, to a .csv file");
  takeOneElasticity(plan.options.find(({ long }) => long === "--elasticity")!);
}

/** In a plan, one number is the elasticity to plan for. */
function takeOneElasticity(option: Option): void {
  option.description += "; or one number, as --true-elasticity";
  option.argParser((text) => (/[,:]/.test(text) ? parseRange(text) : parseNumber(text)));
}

function addTask(command: Command, task: "search" | "plan"): Command {
  return addTableFlags(command.argument("<file>", FILE), task).action(async (file: string, flags: TableFlags) => {
    const { evaluateFile } = await import("../actions/evaluate-file.js");
    const one = typeof flags.elasticity === "number" && { trueElasticity: flags.elasticity, elasticity: undefined };
    await evaluateFile(file, { ...flags, ...one, task }, false);
  });
}
