import { CronExpressionParser } from "cron-parser";
import type { LoadedFunction, Log } from "./app.js";
import { rest } from "./polling.js";

/** Waking often keeps the schedule right on a laptop that sleeps. */
const LONGEST_REST_SECONDS = 60;

/** Runs a function on its six-field schedule, in UTC as on Azure. Runs never overlap, and a failure is not retried. */
export async function runTimerTrigger(target: LoadedFunction, stopping: AbortSignal, log: Log): Promise<void> {
  const nextTime = (): number => CronExpressionParser.parse(target.trigger.schedule!, { tz: "UTC" }).next().getTime();
  let due = nextTime();
  while (!stopping.aborted) {
    if (Date.now() >= due) {
      await target
        .invoke({ data: { json: JSON.stringify({ IsPastDue: false }) } })
        .catch((thrown: unknown) => log(`${target.name} failed: ${String(thrown)}`));
      due = nextTime();
    }
    await rest(Math.min(Math.max(0, due - Date.now()) / 1000, LONGEST_REST_SECONDS), stopping);
  }
}
