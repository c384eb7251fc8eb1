import { type Command, Option } from "commander";
import type { Stated } from "../../shared/api/options/entry.js";
import type { StatedOptions } from "../../shared/api/options/settings.js";
import type { ReadSettings } from "../../shared/table/index.js";
import type { ROLES } from "../../shared/table/roles.js";
import { addEntryFlags } from "./entry-flags.js";
import { collect, collectFigures, collectNumbers, parseNumberOrName } from "./values.js";

/** The flags of the commands that read a history, as parsed. */
export interface TableFlags extends Stated<typeof ROLES>, StatedOptions, ReadSettings {
  /** Set by `optimise` and `plan`, whose own entries are flags as well. */
  task?: "search" | "plan";
  rule?: string[];
  ruleOut?: string;
  pricesOut?: string;
  assign?: string;
  assignOut?: string;
  features?: string[];
  exclude?: string[];
  multiplier?: string[];
  amount?: number[];
  sweep?: string;
  newPrice?: string[];
  newCost?: string | number;
  customers?: string;
  customersSheet?: string;
  newReference?: string[];
  json?: boolean;
  details?: boolean;
  out?: string[];
  weightsOut?: string;
  pageOut?: string;
  breakdownOut?: string;
  listOut?: string;
}

export const QUESTION_GROUP = "The question (with --cost, the default measure is profit):";

export function addTableFlags(command: Command, task?: TableFlags["task"]): Command {
  const asked = task === "search" ? [guardrailFlags] : task === "plan" ? [policyFlags, planFlags] : [policyFlags];
  const groups = [columnFlags, ...asked, questionFlags, outputFlags, readingFlags, solverFlags];
  for (const addGroup of groups) addGroup(command);
  return command;
}

function columnFlags(command: Command): void {
  addEntryFlags(command.optionsGroup("Columns, by name or by letter:"), "columns")
    .option("--features <a,b,c>", 'what was known of each customer, or "none" (default: the other columns)', collect)
    .addOption(
      new Option("--exclude <a,b,c>", "columns to keep out of the default features")
        .argParser(collect)
        .conflicts("features"),
    );
}

function policyFlags(command: Command): void {
  command
    .optionsGroup("Prices to try (lists are separated by commas):")
    .option("--multiplier <list>", "multiply each price: 1.05 or +5%, 0.9 or -10%", collectFigures)
    .option("--amount <list>", "add to each price: 2, or -0.5", collectNumbers)
    .addOption(
      new Option("--sweep <from:to:step>", "a range of multipliers: 0.9:1.1:0.02 or -10%:+10%:2%").conflicts([
        "customers",
        "customersSheet",
        "newCost",
        "reference",
      ]),
    )
    .option("--new-price <columns>", "a new price for each row", collect)
    .option("--rule <file>", "a rule that optimise found; may be repeated", collect)
    .option("--new-cost <column|amount>", "the cost of one sale at the new prices", parseNumberOrName)
    .option("--customers <file>", "apply the new prices to these customers instead")
    .option("--customers-sheet <name>", "their sheet, in that file or else in the history's");
}

function guardrailFlags(command: Command): void {
  addEntryFlags(command.optionsGroup("Guardrails (a multiplier is written 1.05 or +5%):"), "search");
}

function planFlags(command: Command): void {
  addEntryFlags(command.optionsGroup("The test:"), "plan");
}

function questionFlags(command: Command): void {
  addEntryFlags(command.optionsGroup(QUESTION_GROUP), "question");
}

function outputFlags(command: Command): void {
  command
    .optionsGroup("Output:")
    .option("--details", "also print the bound's width, the balance and the settings")
    .option("--json", "print the result as JSON instead of the report")
    .option("--out <file>", "also write a .html, .xlsx, .csv, .json, .txt or .svg file; may be repeated", collect)
    .option("--page-out <file>", "write one page for a manager to an .html file")
    .option("--breakdown-out <file>", "write every part of the breakdown to a .csv file")
    .option("--weights-out <file>", "write each row's weights to a .csv file")
    .option("--omit-weights", "leave the weights out of --json, and of a .json or .xlsx report");
}

function readingFlags(command: Command): void {
  addEntryFlags(command.optionsGroup("Reading the file (detected unless given):"), "reading");
}

function solverFlags(command: Command): void {
  addEntryFlags(command.optionsGroup("Advanced (fitted or chosen unless given):"), "advanced");
  command.option(
    "--new-reference <columns>",
    "as --reference, for each set of prices: multipliers, amounts, then new prices",
    collect,
  );
}
