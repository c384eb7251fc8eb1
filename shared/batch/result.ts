import * as z from "zod";
import { resultSchema } from "../api/result/schema.js";
import { errorSchema } from "./job-status.js";

export const BATCH_RESULT_FORMAT_VERSION = 1;

const reading = z.object({
  columns: z.array(z.object({ name: z.string(), role: z.string(), how: z.string() })),
  features: z.array(z.string()),
  currency: z.string().optional(),
  notes: z.array(z.object({ code: z.string(), message: z.string(), severity: z.enum(["note", "caution"]) })),
});

const segment = z.object({
  name: z.string(),
  rowNumbers: z.array(z.int()).describe("The segment's rows in the file. Its weights are in this order."),
  reading: reading.optional().describe("How each column was read. Absent if the rows could not be read."),
  result: resultSchema.optional(),
  error: errorSchema.optional().describe("Why there is no result."),
});

/** It holds no time and no id, so the same run gives the same bytes wherever it ran. */
export const batchResultSchema = z.object({
  formatVersion: z.literal(BATCH_RESULT_FORMAT_VERSION),
  source: z.object({ fileName: z.string().optional(), sheet: z.string().optional() }),
  segmentBy: z.string().optional(),
  ignoredRows: z
    .array(z.object({ row: z.int(), lastRow: z.int(), reason: z.string() }))
    .describe("Rows of the file that are not offers: titles, blanks, totals and skipped outcomes."),
  segments: z.array(segment).describe("In order of first appearance in the file."),
});

export type BatchResult = z.infer<typeof batchResultSchema>;
export type SegmentResult = z.infer<typeof segment>;
