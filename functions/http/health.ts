import type { HttpResponseInit } from "@azure/functions";
import * as z from "zod";
import { version } from "../../package.json";
import { signInSchema } from "../../shared/batch/sign-in.js";
import { LIMITS, REQUEST_LIMITS } from "../../shared/limits.js";
import { storageSettings } from "../storage/connection.js";
import { settings } from "../settings.js";
import { jsonResponse } from "./responses.js";

export const healthSchema = z.object({
  status: z.literal("ok"),
  service: z.literal("counterprice"),
  version: z.string(),
  keyRequired: z.boolean().optional().describe("Absent when the service cannot know."),
  signIn: signInSchema.optional().describe("Present when the service takes tokens."),
  jobs: z.boolean().describe("Whether storage, which jobs need, is configured."),
  limits: z.record(z.string(), z.number()),
});

/** Touches neither a worker nor storage, so it answers under any load. */
export async function health(): Promise<HttpResponseInit> {
  const signIn = settings.signIn();
  return jsonResponse({
    status: "ok",
    service: "counterprice",
    version,
    keyRequired: settings.keyRequired(),
    signIn: signIn && { issuer: signIn.issuer, audience: signIn.audience },
    jobs: storageSettings(process.env) !== undefined,
    limits: {
      ...LIMITS,
      ...REQUEST_LIMITS,
      batchRows: LIMITS.rows,
      batchCells: LIMITS.cells,
      directSeconds: settings.directSeconds(),
    },
  } satisfies z.infer<typeof healthSchema>);
}
