import type { EvaluationRequest } from "../../shared/api/request/schema.js";
import type { EvaluationResult } from "../../shared/api/result/schema.js";
import { evaluateOnDevice, prepareDevice } from "./on-device.js";
import { evaluateOnService, type ServiceControl } from "./on-service.js";
import { loadSettings, serviceOf, type DeviceSettings } from "./settings.js";

export { fileOfJob, listJobs, openSession, resultOfJob, withdrawJob } from "./account.js";
export { testConnection, type ConnectionReport } from "./connection.js";
export { deviceStore } from "./device-store.js";
export { discardJob, resumeJob, type JobHandle } from "./jobs.js";
export { isRecord, parseJson } from "./json.js";
export { DEFAULT_SETTINGS, loadSettings, saveSettings, type DeviceSettings } from "./settings.js";
export type { Session } from "./sign-in/session.js";
export { unlessAborted } from "./waiting.js";

export interface RunControl extends ServiceControl {
  /** By default, those saved on this device. */
  settings?: DeviceSettings;
}

/** Gets ready for a run that is likely to come. */
export function prepareToEvaluate(): void {
  try {
    if (loadSettings().computeOn === "device") prepareDevice();
  } catch {
    // The run itself will say what is wrong.
  }
}

/** Evaluates a request where the settings say. Rejects with a CounterpriceError, or the signal's reason on cancel. */
export async function runEvaluation(request: EvaluationRequest, control: RunControl = {}): Promise<EvaluationResult> {
  control.signal?.throwIfAborted();
  const settings = control.settings ?? loadSettings();
  return settings.computeOn === "device"
    ? evaluateOnDevice(request, control)
    : evaluateOnService(serviceOf(settings), request, control);
}
