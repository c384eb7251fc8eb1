import { requireSize } from "../../shared/batch/size.js";
import { PART_BYTES } from "../../shared/batch/transfer.js";
import { CounterpriceError } from "../../shared/errors.js";
import { type Caller, mayOpen } from "../access/caller.js";
import { StoredDocument } from "../storage/document.js";
import type { Folder } from "../storage/folder.js";
import { mapInParallel } from "../storage/parallel.js";
import type { Job } from "./job.js";

const UPLOAD_FORMAT_VERSION = 1;

export interface UploadPlan {
  formatVersion: typeof UPLOAD_FORMAT_VERSION;
  bytes: number;
  partBytes: number;
  parts: number;
  /** Absent for the key's holders. */
  owner?: string;
  /** What it was first submitted for. */
  use?: string;
}

/**
 * A job's input on its way in, part by part. It lies in the work folder of a job that has no record yet, so the sweep
 * deletes one that is abandoned.
 */
export class Upload {
  readonly #folder: Folder;
  readonly #plan: StoredDocument<UploadPlan>;

  constructor(
    private readonly job: Job,
    private readonly caller: Caller,
  ) {
    this.#folder = job.work.folder("upload");
    const format = { version: UPLOAD_FORMAT_VERSION, what: "The upload's record" };
    this.#plan = new StoredDocument(this.#folder, "upload.json", format);
  }

  async start(bytes: number): Promise<UploadPlan> {
    requireSize("The upload", bytes);
    const parts = Math.ceil(bytes / PART_BYTES);
    const plan = {
      formatVersion: UPLOAD_FORMAT_VERSION,
      bytes,
      partBytes: PART_BYTES,
      parts,
      owner: this.caller.owner,
    } as const;
    await this.#plan.update(() => plan);
    return plan;
  }

  /** Parts may come in any order, and again. Each must have its exact size, so that none can be cut short unseen. */
  async put(part: number, content: Uint8Array): Promise<void> {
    const { bytes, partBytes, parts } = await this.#readPlan();
    if (!(part >= 0 && part < parts)) {
      throw new CounterpriceError(
        "invalid-part",
        `This upload's parts are numbered from 0 to ${parts - 1}. Use those.`,
      );
    }
    const [start, end] = [part * partBytes, Math.min((part + 1) * partBytes, bytes)];
    if (content.length !== end - start) {
      const problem = `Part ${part} has ${content.length} bytes, not ${end - start}.`;
      throw new CounterpriceError("invalid-part", `${problem} Send bytes ${start} to ${end - 1} of the file.`);
    }
    await this.#folder.overwrite(String(part), content);
  }

  /** Joins the parts into the job's input of this name. Of two callers with different uses for it, one is refused. */
  async joinAs(name: string, use: string): Promise<void> {
    const { parts } = await this.#readPlan();
    const numbers = Array.from({ length: parts }, (_, part) => part);
    const stored = await mapInParallel(numbers, (part) => this.#folder.facts(String(part)));
    const missing = numbers.filter((part) => !stored[part]);
    if (missing.length > 0) {
      const problem = `These parts of the upload have not arrived: ${missing.join(", ")}.`;
      throw new CounterpriceError("upload-incomplete", `${problem} Send them, then submit it again.`);
    }
    const plan = await this.#plan.update((current) => (current && !current.use ? { ...current, use } : undefined));
    if (plan?.use !== use) throw plan ? uploadUsed() : uploadNotFound();
    await this.job.work.assemble(name, parts, (part) => this.#folder.read(String(part)));
  }

  async discard(): Promise<void> {
    const stored = (await this.#plan.read()) ?? (await this.job.read());
    if (stored && !mayOpen(this.caller, stored)) throw uploadNotFound();
    await this.#folder.clear();
  }

  async #readPlan(): Promise<UploadPlan> {
    const plan = await this.#plan.read();
    if (plan && mayOpen(this.caller, plan)) return plan;
    throw uploadNotFound();
  }
}

export function uploadNotFound(): CounterpriceError {
  return new CounterpriceError(
    "upload-not-found",
    "There is no such upload. It was submitted or deleted, or has expired: start another.",
  );
}

export function uploadUsed(): CounterpriceError {
  return new CounterpriceError(
    "upload-already-used",
    "This upload was submitted before, with another run file or task. An upload makes one job: send the data again.",
  );
}
