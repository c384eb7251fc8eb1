import { app, type InvocationContext } from "@azure/functions";
import { withEvents } from "../events.js";
import { describeFault, Fault } from "../faults.js";
import { settings } from "../settings.js";
import { CONNECTION as connection } from "../storage/connection.js";
import { CONTAINERS, QUEUES } from "../storage/storage.js";
import { rerunChangedFiles, runDroppedFile } from "./run-files.js";
import { failPoisonedStep, runStep } from "./steps.js";
import { sweepJobs } from "./sweep.js";

type Handler = (input: unknown, context: InvocationContext) => Promise<void>;

export function registerTriggers(): void {
  listen("runStep", QUEUES.long, runStep);
  listen("runQuickStep", QUEUES.quick, runStep);
  listen("failPoisonedStep", `${QUEUES.long}-poison`, failPoisonedStep);
  listen("failPoisonedQuickStep", `${QUEUES.quick}-poison`, failPoisonedStep);
  // The Event Grid subscription in infra/ names this function, and picks the run files: a pattern here would heed case.
  app.storageBlob("runDroppedFile", {
    path: `${CONTAINERS.runs}/{name}`,
    source: "EventGrid",
    connection,
    handler: discreet(runDroppedFile),
  });
  app.timer("rerunChangedFiles", { schedule: settings.rerunSchedule(), handler: discreet(rerunChangedFiles) });
  app.timer("sweepJobs", { schedule: settings.sweepSchedule(), handler: discreet(sweepJobs) });
}

function listen(name: string, queueName: string, handler: Handler): void {
  app.storageQueue(name, { queueName, connection, handler: discreet(handler) });
}

/** The host logs whatever a function throws, so only a description without customer data is let out. */
function discreet(handler: Handler): Handler {
  return (input, context) =>
    withEvents(context, () => handler(input, context)).catch((thrown: unknown) => {
      throw new Fault(describeFault(thrown));
    });
}
