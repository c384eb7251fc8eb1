import { availableParallelism } from "node:os";
import type { SignIn } from "../shared/batch/sign-in.js";
import { CounterpriceError } from "../shared/errors.js";

export interface SignInSettings extends SignIn {
  /** The `tid` that tokens must have, in lower case. */
  tenant?: string;
}

// Each setting is read when it is needed. A throw while the app loads would hide every function, health included.
export const settings = {
  /** Threads that solve for HTTP callers. */
  workers: (): number => Math.ceil(positive("COUNTERPRICE_WORKERS", Math.min(availableParallelism(), 4))),
  /** When a direct request is stopped. Azure cuts its caller off at 230 s. */
  requestSeconds: (): number => positive("COUNTERPRICE_REQUEST_SECONDS", 200),
  /** The longest estimate that is answered directly. A longer one must be a job. */
  directSeconds: (): number => positive("COUNTERPRICE_DIRECT_SECONDS", 120),
  /** When one step of a job is stopped: before host.json's functionTimeout, which would restart the whole worker. */
  stepSeconds: (): number => positive("COUNTERPRICE_STEP_SECONDS", 55 * 60),
  /** How long a job may show no sign of life before its unfinished steps are queued again. */
  stallSeconds: (): number => positive("COUNTERPRICE_STALL_SECONDS", 15 * 60),
  /** How long a job may take from submission to its end. */
  jobHours: (): number => positive("COUNTERPRICE_JOB_HOURS", 24),
  /** How long a job that has ended is kept. */
  retentionHours: (): number => positive("COUNTERPRICE_RETENTION_HOURS", 7 * 24),
  /** The longest estimate that counts as a small job, which has a queue of its own. */
  quickSeconds: (): number => positive("COUNTERPRICE_QUICK_SECONDS", 20),
  /** How many of one batch run's segments may be queued or running. */
  segmentsAtOnce: (): number => Math.ceil(positive("COUNTERPRICE_SEGMENTS_AT_ONCE", 16)),
  /** How many of one owner's jobs may be in each queue. The rest wait their turn outside it. */
  jobsAtOnce: (): number => Math.ceil(positive("COUNTERPRICE_JOBS_AT_ONCE", 2)),
  /** How many unfinished jobs one owner may have. */
  unfinishedJobs: (): number => Math.ceil(positive("COUNTERPRICE_UNFINISHED_JOBS", 20)),
  sweepSchedule: (): string => process.env.COUNTERPRICE_SWEEP_SCHEDULE || "0 */5 * * * *",
  rerunSchedule: (): string => process.env.COUNTERPRICE_RERUN_SCHEDULE || "0 */15 * * * *",
  /** The origins whose pages may call the API besides its own. Without the setting, the platform's CORS list decides. */
  allowedOrigins: (): string[] | undefined => {
    const listed = process.env.COUNTERPRICE_ALLOWED_ORIGINS;
    return listed ? listed.split(",").map((origin) => origin.trim().toLowerCase().replace(/\/$/, "")) : undefined;
  },
  /** Half of sign-in's settings count, so that a slip closes the service and does not open it. */
  offersSignIn: (): boolean => Boolean(process.env.COUNTERPRICE_ISSUER || process.env.COUNTERPRICE_AUDIENCE),
  signIn: (): SignInSettings | undefined => (settings.offersSignIn() ? readSignIn() : undefined),
  /** The keys that are taken beside tokens. There may be several, so that one can replace another. */
  keys: (): string[] => (process.env.COUNTERPRICE_KEY ?? "").split(",").flatMap((key) => key.trim() || []),
  /** Without sign-in the host, not the app, checks keys. So the app knows only what it is told. */
  keyRequired: (): boolean | undefined => {
    if (settings.offersSignIn()) return false;
    const told = process.env.COUNTERPRICE_KEY_REQUIRED;
    return told ? told.toLowerCase() === "true" : undefined;
  },
};

/** Whether an address is HTTPS, or HTTP that stays on this computer. */
export function isSecure(address: string): boolean {
  if (!URL.canParse(address)) return false;
  const { protocol, hostname } = new URL(address);
  return protocol === "https:" || (protocol === "http:" && ["127.0.0.1", "localhost", "[::1]"].includes(hostname));
}

function readSignIn(): SignInSettings {
  const [issuer, audience, tenant] = ["COUNTERPRICE_ISSUER", "COUNTERPRICE_AUDIENCE", "COUNTERPRICE_TENANT"].map(
    (name) => process.env[name]?.trim(),
  );
  if (!issuer || !audience) {
    const problem = "Sign-in needs both of the app settings COUNTERPRICE_ISSUER and COUNTERPRICE_AUDIENCE.";
    throw new CounterpriceError("bad-setting", `${problem} Set the other, or remove this one.`);
  }
  if (!isSecure(issuer)) {
    const problem = "The app setting COUNTERPRICE_ISSUER must be an https:// address, or http:// on this computer.";
    throw new CounterpriceError("bad-setting", `${problem} Mend it.`);
  }
  // Entra ID signs every tenant's tokens with the same keys, and names the tenant in the issuer's path.
  const inPath = /\/([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})(?:\/|$)/i.exec(new URL(issuer).pathname)?.[1];
  return { issuer, audience, tenant: (tenant || inPath)?.toLowerCase() };
}

function positive(name: string, fallback: number): number {
  const value = Number(process.env[name] || fallback);
  if (value > 0 && Number.isFinite(value)) return value;
  throw new CounterpriceError("bad-setting", `The app setting ${name} must be a positive number. Mend or remove it.`);
}
