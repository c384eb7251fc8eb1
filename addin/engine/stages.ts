import type { Control } from "../../shared/progress.js";

export type ReportStage = (stage: string, fraction?: number) => void;

/** Progress must never fall, although a job starts again when its host dies. */
export function stageReporter(onProgress: Control["onProgress"]): ReportStage {
  let reached = 0;
  return (stage, fraction = 0) => {
    reached = Math.max(reached, fraction);
    onProgress?.({ fraction: reached, stage });
  };
}
