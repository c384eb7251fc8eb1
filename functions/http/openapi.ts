import type { HttpResponseInit } from "@azure/functions";
import * as z from "zod";
import { version } from "../../package.json";
import { errorSchema, jobListSchema, jobStatusSchema } from "../../shared/batch/job-status.js";
import { OUTPUT_NAMES } from "../../shared/batch/outputs.js";
import { batchResultSchema } from "../../shared/batch/result.js";
import { runFileSchema } from "../../shared/batch/run-file.js";
import { signInSchema } from "../../shared/batch/sign-in.js";
import { uploadRequestSchema, uploadSchema } from "../../shared/batch/transfer.js";
import { requestSchema } from "../../shared/api/request/schema.js";
import { resultSchema } from "../../shared/api/result/schema.js";
import { healthSchema } from "./health.js";
import { TASK_NAMES } from "./jobs.js";
import { jsonResponse } from "./responses.js";

const SCHEMAS = {
  Request: requestSchema,
  Result: resultSchema,
  RunFile: runFileSchema,
  BatchResult: batchResultSchema,
  Job: jobStatusSchema,
  JobList: jobListSchema,
  UploadRequest: uploadRequestSchema,
  Upload: uploadSchema,
  Health: healthSchema,
  Error: z.object({
    error: errorSchema,
    jobsUrl: z.string().optional().describe("Where to post the same body as a job."),
    signIn: signInSchema.optional().describe("Where to get a token."),
    retryAfter: z.int().optional().describe("The seconds to wait, as in the Retry-After header."),
  }),
};

const ref = (name: keyof typeof SCHEMAS): object => ({ $ref: `#/components/schemas/${name}` });
const json = (description: string, schema: object): object => ({
  description,
  content: { "application/json": { schema } },
});
const error = (description: string): object => json(description, ref("Error"));

const KEYED = {
  401: { description: "The key or token is missing, wrong or expired." },
  403: error("The token lacks the scope or role."),
};
const STORED = { ...KEYED, 503: error("Storage cannot be reached. Wait for Retry-After.") };
const OF_A_JOB = { ...STORED, 404: error("There is no such job, or it is another's, or it has expired.") };
const OF_AN_OUTPUT = {
  ...OF_A_JOB,
  409: error("The job has failed, or has not ended yet."),
  410: error("The job was cancelled."),
  416: error("The range starts after the file's end."),
};
const REFUSALS = {
  400: error("The input is bad, or over a limit."),
  411: error("The body came without Content-Length, so Azure dropped it."),
  413: error("The body has too many bytes."),
  429: error("The service is busy, or you have too many unfinished jobs. Wait for Retry-After."),
};
const OF_AN_UPLOAD = { ...STORED, 404: error("There is no such upload.") };
const ACCEPTED = {
  202: json("The job, now queued.", ref("Job")),
  409: error("Parts of the upload are missing, or it was submitted for something else."),
  ...REFUSALS,
  ...OF_AN_UPLOAD,
};

const REQUEST_BODY = { required: true, ...json("The history, the policies and the options.", ref("Request")) };
const JOB_ID = [{ name: "id", in: "path", required: true, schema: { type: "string", format: "uuid" } }];
const PART = { name: "part", in: "path", required: true, schema: { type: "integer", minimum: 0 } };
const RANGE = { name: "Range", in: "header", description: "Such as bytes=0-8388607.", schema: { type: "string" } };
const upload = (description: string): object => ({
  name: "upload",
  in: "query",
  description,
  schema: { type: "string", format: "uuid" },
});

function direct(operationId: string, summary: string): object {
  const tooLarge = error("The request must be a job (with jobsUrl), or the body has too many bytes (without).");
  const responses = { 200: json("The result.", ref("Result")), ...REFUSALS, 413: tooLarge, ...KEYED };
  return { post: { operationId, summary, requestBody: REQUEST_BODY, responses } };
}

function output(operationId: string, summary: string, answer: object): object {
  const responses = { 200: answer, 206: { description: "The range that was asked for." }, ...OF_AN_OUTPUT };
  return { parameters: JOB_ID, get: { operationId, summary, parameters: [RANGE], responses } };
}

function open(operationId: string, summary: string, schema: object): object {
  return { get: { operationId, summary, security: [], responses: { 200: json(summary, schema) } } };
}

const CSV = { description: "The file, in UTF-8.", content: { "text/csv": { schema: { type: "string" } } } };
const BATCH_FORM = {
  type: "object",
  required: ["run", "data"],
  properties: {
    run: ref("RunFile"),
    data: { type: "string", contentMediaType: "application/octet-stream", description: "The CSV or xlsx file." },
  },
};

const PATHS = {
  "/api/evaluate": direct("evaluate", "Estimate what each policy would earn, with a lower bound"),
  "/api/compare": direct("compare", "Rank policies by the lower bound on uplift, and recommend one"),
  "/api/optimise": direct("optimise", "Find a short pricing rule within guardrails, and bound its gain"),
  "/api/optimize": direct("optimize", "The same as /api/optimise"),
  "/api/plan": direct("plan", "Size and cost a price test of one policy, and assign customers to its arms"),
  "/api/jobs": {
    get: {
      operationId: "listJobs",
      summary: "List your own jobs",
      responses: { 200: json("The jobs.", ref("JobList")), ...STORED },
    },
    post: {
      operationId: "submitJob",
      summary: "Evaluate in the background",
      parameters: [
        { name: "compare", in: "query", description: "Compare instead.", schema: { type: "boolean" } },
        {
          name: "task",
          in: "query",
          description: "Search or plan, even if the request has no such field.",
          schema: { enum: Object.keys(TASK_NAMES) },
        },
        upload("Takes the request from this upload. Send no body."),
      ],
      requestBody: { ...REQUEST_BODY, required: false },
      responses: ACCEPTED,
    },
  },
  "/api/batches": {
    post: {
      operationId: "submitBatch",
      summary: "Evaluate policies for each segment of a file, in the background",
      parameters: [upload("Takes the data from this upload. Send the run file alone, as JSON.")],
      requestBody: {
        required: true,
        content: { "multipart/form-data": { schema: BATCH_FORM }, "application/json": { schema: ref("RunFile") } },
      },
      responses: ACCEPTED,
    },
  },
  "/api/uploads": {
    post: {
      operationId: "startUpload",
      summary: "Start to send a large request or data file in parts",
      requestBody: { required: true, ...json("Its size.", ref("UploadRequest")) },
      responses: { 201: json("How to send it.", ref("Upload")), ...REFUSALS, ...STORED },
    },
  },
  "/api/uploads/{id}": {
    parameters: JOB_ID,
    delete: {
      operationId: "discardUpload",
      summary: "Delete an upload that will not be submitted",
      responses: { 204: { description: "It is gone." }, ...OF_AN_UPLOAD },
    },
  },
  "/api/uploads/{id}/{part}": {
    parameters: [...JOB_ID, PART],
    put: {
      operationId: "putPart",
      summary: "Send one part, or replace it",
      requestBody: { required: true, content: { "application/octet-stream": {} } },
      responses: { 204: { description: "It is stored." }, ...REFUSALS, ...OF_AN_UPLOAD },
    },
  },
  "/api/jobs/{id}": {
    parameters: JOB_ID,
    get: {
      operationId: "getJob",
      summary: "Get a job's status and progress",
      responses: { 200: json("The job.", ref("Job")), ...OF_A_JOB },
    },
    delete: {
      operationId: "cancelJob",
      summary: "Cancel a job and delete its data",
      responses: { 200: json("The job, now cancelled.", ref("Job")), ...OF_A_JOB },
    },
  },
  "/api/jobs/{id}/result": output(
    "getResult",
    "Get a job's result",
    json("The result.", { anyOf: [ref("Result"), ref("BatchResult")] }),
  ),
  [`/api/jobs/{id}/${OUTPUT_NAMES.summary}`]: output("getSummary", "Get a batch run's summary", CSV),
  [`/api/jobs/{id}/${OUTPUT_NAMES.weights}`]: output("getWeights", "Get a batch run's weights", CSV),
  "/api/health": open("health", "The service's version and limits", ref("Health")),
  "/api/openapi.json": open("openApi", "This document", { type: "object" }),
};

export async function openApi(): Promise<HttpResponseInit> {
  // As "input", only strict objects forbid further fields. So a client built today accepts tomorrow's results.
  // A field with a custom check is described by its own metadata.
  const options = { io: "input", unrepresentable: "any" } as const;
  const schemas = Object.entries(SCHEMAS).map(([name, schema]) => [name, z.toJSONSchema(schema, options)]);
  return jsonResponse({
    openapi: "3.1.0",
    info: {
      title: "Counterprice",
      version,
      description: "What other prices would earn. All amounts are per offer, or per row of quantities.",
    },
    servers: [{ url: "/" }],
    security: [{ functionKey: [] }, { token: [] }],
    paths: PATHS,
    components: {
      schemas: Object.fromEntries(schemas),
      securitySchemes: {
        functionKey: { type: "apiKey", in: "header", name: "x-functions-key" },
        token: { type: "http", scheme: "bearer", bearerFormat: "JWT" },
      },
    },
  });
}
