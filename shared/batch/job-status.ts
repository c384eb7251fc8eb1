import * as z from "zod";

export const errorSchema = z.object({
  code: z.string(),
  message: z.string().describe("Names the cause and the remedy."),
  row: z.int().optional(),
  column: z.string().optional(),
  policy: z.string().optional().describe("The policy that holds the fault, if it is not in the history."),
  phrase: z
    .array(z.union([z.string(), z.object({ setting: z.string() }), z.object({ row: z.number() })]))
    .optional()
    .describe("The message in parts, for a client that has its own names for the settings or rows in it."),
});

const jobStateSchema = z.enum(["queued", "running", "succeeded", "failed", "cancelled"]);

/** A job as the service describes it, on submission and whenever asked. */
export const jobStatusSchema = z.object({
  id: z.string(),
  kind: z.enum(["evaluation", "batch"]),
  task: z.enum(["search", "plan"]).optional().describe("Present if it was submitted with that task."),
  status: jobStateSchema,
  progress: z.number().describe("From 0 to 1, never falling."),
  stage: z.string().describe("What is being done, in words for the user."),
  segments: z
    .object({
      total: z.int(),
      finished: z.int(),
      failed: z.int().optional().describe("Known once the job has succeeded."),
    })
    .optional(),
  createdAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().optional().describe("When a job that has ended is deleted."),
  statusUrl: z.string(),
  resultUrl: z.string().optional().describe("Present once the job has succeeded."),
  summaryUrl: z.string().optional().describe("A batch run's summary CSV."),
  weightsUrl: z.string().optional().describe("A batch run's weights CSV."),
  error: errorSchema.optional().describe("Why the job failed."),
});

export const jobListSchema = z.object({ jobs: z.array(jobStatusSchema).describe("The latest, newest first.") });

export type JobList = z.infer<typeof jobListSchema>;
export type JobState = z.infer<typeof jobStateSchema>;
export type JobStatus = z.infer<typeof jobStatusSchema>;
export type ErrorDetail = z.infer<typeof errorSchema>;

export function hasEnded({ status }: { status: JobState }): boolean {
  return status !== "queued" && status !== "running";
}
