import type { HttpHandler, HttpRequest, HttpResponseInit, InvocationContext } from "@azure/functions";
import * as z from "zod";
import { toErrorBody } from "../../shared/errors.js";
import { type Caller, identify } from "../access/caller.js";
import { KEY_HOLDERS, logEvent, withEvents } from "../events.js";
import { checkingOrigin } from "./origins.js";
import { errorResponse } from "./responses.js";

export type DataHandler = (
  request: HttpRequest,
  caller: Caller,
  context: InvocationContext,
) => Promise<HttpResponseInit>;

/** Clients repeat these every second or so. Only their refusals are logged. */
const POLLS = ["getJob", "listJobs"];

/** A route that touches data: it is open to known callers only, and logs who did what. */
export function dataRoute(action: string, handler: DataHandler): HttpHandler {
  return (request, context) =>
    withEvents(context, async () => {
      const started = Date.now();
      let [caller, code]: (string | undefined)[] = [];
      const answer = checkingOrigin(async () => {
        const known = await identify(request);
        caller = known.owner ?? KEY_HOLDERS;
        return handler(request, known, context);
      });
      const response = await answer(request, context).catch((thrown: unknown) => {
        code = toErrorBody(thrown).error.code;
        return errorResponse(thrown, context);
      });

      if (code !== undefined || !POLLS.includes(action)) {
        const [job, status] = [jobConcerned(request, response), response.status ?? 200];
        logEvent("request", { caller, action, job, status, code, milliseconds: Date.now() - started });
      }
      return response;
    });
}

/** An address is the caller's own text, so only what has the form of an id is logged. */
function jobConcerned({ params, query }: HttpRequest, { headers }: HttpResponseInit): string | undefined {
  const made = new Headers(headers as Record<string, string>).get("location")?.split("/").at(-1);
  return z.uuid().safeParse(made ?? params.id ?? query.get("upload")).data;
}
