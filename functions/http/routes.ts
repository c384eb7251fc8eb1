import { app, type HttpMethod } from "@azure/functions";
import { OUTPUT_NAMES } from "../../shared/batch/outputs.js";
import { settings } from "../settings.js";
import { type DataHandler, dataRoute } from "./data-route.js";
import { solveDirectly } from "./evaluate.js";
import { health } from "./health.js";
import { cancelJob, getJob, getOutput, listJobs, submitBatch, submitEvaluation } from "./jobs.js";
import { openApi } from "./openapi.js";
import { checkingOrigin } from "./origins.js";
import { answeringErrors, type Handler } from "./responses.js";
import { staticFile } from "./static-files.js";
import { discardUpload, putPart, startUpload } from "./uploads.js";

export function registerRoutes(): void {
  guarded("evaluate", "POST", "api/evaluate", solveDirectly({ comparing: false }));
  guarded("compare", "POST", "api/compare", solveDirectly({ comparing: true }));
  guarded("optimise", "POST", "api/optimise", solveDirectly({ task: "search" }));
  guarded("optimize", "POST", "api/optimize", solveDirectly({ task: "search" }));
  guarded("plan", "POST", "api/plan", solveDirectly({ task: "plan" }));
  guarded("submitJob", "POST", "api/jobs", submitEvaluation);
  guarded("submitBatch", "POST", "api/batches", submitBatch);
  guarded("startUpload", "POST", "api/uploads", startUpload);
  guarded("putPart", "PUT", "api/uploads/{id}/{part}", putPart);
  guarded("discardUpload", "DELETE", "api/uploads/{id}", discardUpload);
  guarded("listJobs", "GET", "api/jobs", listJobs);
  guarded("getJob", "GET", "api/jobs/{id}", getJob);
  guarded("cancelJob", "DELETE", "api/jobs/{id}", cancelJob);
  guarded("getResult", "GET", "api/jobs/{id}/result", getOutput(OUTPUT_NAMES.result));
  guarded("getSummary", "GET", `api/jobs/{id}/${OUTPUT_NAMES.summary}`, getOutput(OUTPUT_NAMES.summary));
  guarded("getWeights", "GET", `api/jobs/{id}/${OUTPUT_NAMES.weights}`, getOutput(OUTPUT_NAMES.weights));

  open("health", "api/health", checkingOrigin(health));
  open("openApi", "api/openapi.json", checkingOrigin(openApi));
  // Azure tries routes in the order of their functions' names, so the catch-all's name must sort last.
  open("web", "{*path}", staticFile);
}

function guarded(name: string, method: HttpMethod, route: string, handler: DataHandler): void {
  app.http(name, {
    methods: [method],
    route,
    // The host would refuse a caller who has a token and no key. So with sign-in, the app checks both itself.
    authLevel: settings.offersSignIn() ? "anonymous" : "function",
    handler: dataRoute(name, handler),
  });
}

function open(name: string, route: string, handler: Handler): void {
  app.http(name, { methods: ["GET", "HEAD"], route, authLevel: "anonymous", handler: answeringErrors(handler) });
}
