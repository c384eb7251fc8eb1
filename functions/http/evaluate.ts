import type { HttpRequest, InvocationContext } from "@azure/functions";
import { settings } from "../settings.js";
import { withDeadline } from "../workers/deadline.js";
import { Pool } from "../workers/pool.js";
import type { Asking } from "../workers/tasks.js";
import { Backlog } from "./admission.js";
import type { DataHandler } from "./data-route.js";
import { checkRequest, readBody } from "./intake.js";
import { bytesResponse, HttpError, JSON_TYPE, serviceUrl } from "./responses.js";

const solvers = new Pool(settings.workers);
const backlog = new Backlog();

/** `POST /api/evaluate`, and the routes that compare, search and plan. */
export function solveDirectly(asking: Asking): DataHandler {
  return async (request, { owner }, context) => {
    const overdue = useAJob(request, "This request did not finish in the time that a direct answer allows.", asking);
    const deadline = { seconds: settings.requestSeconds(), overdue, outer: callerGone(context) };
    return withDeadline(deadline, async (signal) => {
      const input = { body: await readBody(request), ...asking };
      const seconds = await checkRequest(input);
      if (seconds > settings.directSeconds()) {
        throw useAJob(request, `This request may take ${Math.ceil(seconds)} s, too long to answer directly.`, asking);
      }
      const solve = { seconds, bytes: input.body.length, owner };
      return bytesResponse(await backlog.admit(solve, () => solvers.run("evaluate", input, { signal })), JSON_TYPE);
    });
  };
}

function useAJob(request: HttpRequest, cause: string, { comparing, task }: Asking): HttpError {
  const jobsUrl = serviceUrl(request, `/api/jobs${comparing ? "?compare=true" : task ? `?task=${task}` : ""}`);
  return new HttpError(413, "use-a-job", `${cause} Post the same body to ${jobsUrl}.`, { jobsUrl });
}

/** The local host says when a caller hangs up. Azure does not, so there the solve runs on to its end or deadline. */
function callerGone(context: InvocationContext): AbortSignal | undefined {
  return (context as { callerGone?: AbortSignal }).callerGone;
}
