import { type Command, Option } from "commander";
import type * as Actions from "./actions.js";
import type * as SignIn from "./sign-in/actions.js";

const EXAMPLES = `
Examples:
  counterprice batch run examples/regions.run.json --out regions
  counterprice batch submit examples/regions.run.json --url http://127.0.0.1:7071

If the service has sign-in, run "counterprice login" first. A key is read from
COUNTERPRICE_KEY, and a program's token from COUNTERPRICE_TOKEN.`;

/** The work is loaded only when it is asked for, so that the command starts quickly. */
const actions = (): Promise<typeof Actions> => import("./actions.js");
const signIn = (): Promise<typeof SignIn> => import("./sign-in/actions.js");

export function addBatchCommands(program: Command): void {
  const batch = program
    .command("batch")
    .description("evaluate other prices for each segment of a file, here or on a service")
    .addHelpText("after", EXAMPLES);

  withOutputs(withRunFile(batch.command("run").description("run a run file on this computer"))).action(
    async (runFile: string, options: Actions.RunOptions) => (await actions()).runHere(runFile, options),
  );

  withOutputs(withService(withRunFile(batch.command("submit").description("run it on a service, and wait"))))
    .option("--no-wait", "print the job's id and leave it running")
    .action(async (runFile: string, options: Actions.SubmitOptions) => (await actions()).submit(runFile, options));

  withOutputs(withService(batch.command("wait").description("wait for a submitted run, and fetch its outputs")))
    .argument("<id>", "the job's id")
    .action(async (id: string, options: Actions.WaitOptions) => (await actions()).wait(id, options));

  withService(batch.command("list").description("list your jobs on a service, newest first"))
    .option("--json", "print them as JSON")
    .action(async (options: Actions.ListOptions) => (await actions()).list(options));

  withService(batch.command("cancel").description("cancel a job and delete its data"))
    .argument("<id>", "the job's id")
    .action(async (id: string, options: Actions.ServiceOptions) => (await actions()).cancel(id, options));

  withService(program.command("login").description("sign in to a service with your work account"))
    .option("--device-code", "sign in on another device, if this one has no browser")
    .action(async (options: SignIn.LoginOptions) => (await signIn()).login(options));

  withService(program.command("logout").description("forget your sign-in to a service")).action(
    async (options: Actions.ServiceOptions) => (await signIn()).logout(options),
  );
}

function withRunFile(command: Command): Command {
  return command
    .argument("<run-file>", "a JSON file that names the data, the columns and the prices to try")
    .option("--data <file>", "read this CSV or xlsx file instead of the one that the run file names");
}

function withService(command: Command): Command {
  return command.addOption(
    new Option("--url <address>", "the service's address").env("COUNTERPRICE_URL").makeOptionMandatory(),
  );
}

function withOutputs(command: Command): Command {
  return command
    .option("--out <folder>", "where to write the result, its CSV files and its reports (default: NAME-results)")
    .option("--json", "print the whole result as JSON");
}
