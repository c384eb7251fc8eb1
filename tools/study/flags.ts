import { Command, InvalidArgumentError, Option } from "commander";
import { availableParallelism } from "node:os";
import { TOLD, type Told } from "./trial.js";
import { GROUPS } from "./worlds/catalogue.js";

export interface Flags {
  worlds?: string[];
  heldOut?: true;
  list?: true;
  rows: number[];
  draws: number[];
  seed: string;
  told: Told[];
  options: Record<string, unknown>;
  set?: Record<string, unknown>;
  library: string;
  against?: string;
  doubleMl: number;
  lasso: number;
  balanced: number;
  out: string;
  tabulate?: true | string;
  threads: number;
  data: string;
  splits: number;
}

function valid<Value>(value: Value, isValid: boolean, remedy: string): Value {
  if (!isValid) throw new InvalidArgumentError(remedy);
  return value;
}

function listOf<Value>(parse: (text: string) => Value): (text: string) => Value[] {
  return (text) => text.split(",").map((item) => parse(item.trim()));
}

const count = (text: string): number => valid(Number(text), /^[1-9]\d*$/.test(text), "Give whole numbers from 1 up.");
const share = (text: string): number =>
  valid(Number(text), Number(text) >= 0 && Number(text) <= 1, "Give a share from 0 to 1.");
const told = (text: string): Told =>
  valid(text as Told, TOLD.includes(text as Told), `Choose from ${TOLD.join(", ")}.`);

function jsonObject(text: string): Flags["options"] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text);
  } catch {
    parsed = undefined;
  }
  return valid(
    parsed as Flags["options"],
    parsed?.constructor === Object,
    'Give a JSON object, such as {"confidence":0.95}.',
  );
}

function onShare(flag: string, what: string): Option {
  return new Option(`${flag} [share]`, `also run ${what}, on all draws or this share`)
    .argParser(share)
    .preset("1")
    .default(0);
}

export const command = new Command("npm run study --")
  .description("Measures how often the bounds mislead, and their tightness and error, on worlds whose truth is known.")
  .option("--worlds <names>", `worlds, or the groups ${Object.keys(GROUPS).join(", ")} (default: all)`, listOf(String))
  .option("--held-out", "take the worlds that were kept aside, in place of the others")
  .option("--list", "describe the worlds, and run nothing")
  .option("--rows <counts>", "history sizes", listOf(count), [50, 150, 400, 2000])
  .option("--draws <counts>", "draws for each size; the last serves for the rest", listOf(count), [100, 100, 100, 60])
  .option("--seed <text>", "names the random draws", "study")
  .option("--told <what>", `what the analyst truthfully adds, each a run: ${TOLD.join(", ")}`, listOf(told), [
    "nothing",
  ])
  .option("--options <json>", "further options for each request", jsonObject, {})
  .option(
    "--set <json>",
    "measure this checkout with other values for some numbers of shared/model/tuning.ts",
    jsonObject,
  )
  .option("--library <path>", "the built checkout, or its library's file, to measure", ".")
  .option("--against <path>", "another build to run on the same draws, for the ratio of the bounds' widths")
  .addOption(onShare("--double-ml", "double machine learning"))
  .addOption(onShare("--lasso", "LASSO, for the squared errors"))
  .addOption(onShare("--balanced", "the balanced method"))
  .option("--out <file>", "trials are appended here, and those already in it are not run again", ".data/study.jsonl")
  .option("--tabulate [build]", "run nothing, and report what --out holds for this build or for the one named")
  .option("--threads <count>", "processes to run at once", count, availableParallelism())
  .option("--data <folder>", "the real data; what needs an absent file is skipped", "../shared/data")
  .option("--splits <count>", "also predict real loan offers, in this many random splits", count, 0);
