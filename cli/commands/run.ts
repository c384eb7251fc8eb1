import type { Command } from "commander";

const EXAMPLES = `
Examples:
  counterprice run a.json b.json > results.jsonl
  echo '{"history":{"price":[10,12,9],"demand":[1,0,1]},"policies":[{"multiplier":1.05}]}' | counterprice run -`;

export function addRunCommand(program: Command): void {
  program
    .command("run")
    .summary("evaluate JSON requests, and print a line of JSON for each")
    .description("Evaluate JSON requests. Prints one line for each file, in order: its result or its error.")
    .argument("<requests...>", "request files, or - for standard input")
    .addHelpText("after", EXAMPLES)
    .action(async (files: string[]) => {
      const { runRequests } = await import("../actions/run-requests.js");
      await runRequests(files);
    });
}
