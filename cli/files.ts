import { constants, createReadStream } from "node:fs";
import { access, chmod, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { parseJson } from "../shared/batch/json.js";
import { CounterpriceError } from "../shared/errors.js";
import { LIMITS } from "../shared/limits.js";

/** The file name that means standard input. */
export const STANDARD_INPUT = "-";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder. Check the path",
  ENOTDIR: "part of the path is not a folder. Check the path",
  EISDIR: "it is a folder. Name a file",
  EACCES: "permission is denied. Check who may use it",
  EPERM: "it is locked or protected. Close any program that has it open",
  EBUSY: "another program has it open. Close it there",
  EROFS: "the disk is read-only. Choose another folder",
  ENOSPC: "the disk is full. Free some space or choose another folder",
};

/** Reads a file, a pipe or standard input, and stops as soon as it is over the limit. */
export async function readInput(path: string): Promise<Uint8Array> {
  const bytes = await readUpToLimit(path).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  if (bytes.length <= LIMITS.fileBytes) return bytes;
  throw new CounterpriceError(
    "limit-exceeded",
    `"${path}" is over the limit of ${LIMITS.fileBytes / 2 ** 20} MB. Remove the columns you do not need, or split it.`,
  );
}

async function readUpToLimit(path: string): Promise<Uint8Array> {
  const file = path === STANDARD_INPUT ? undefined : await stat(path);
  // In one piece, a large file needs no second copy.
  if (file?.isFile() && file.size <= LIMITS.fileBytes) return readFile(path);
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of file ? createReadStream(path) : process.stdin) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > LIMITS.fileBytes) break;
  }
  return Buffer.concat(chunks);
}

export async function readJson(path: string): Promise<unknown> {
  return parseJson(await readInput(path), `"${path}"`);
}

/** Refuses, before any work is done, an output that is one of the inputs under any name or link. */
export async function refuseToOverwrite(outputs: string[], inputs: string[]): Promise<void> {
  const protectedFiles = await Promise.all(inputs.map(identify));
  for (const output of outputs) {
    if (protectedFiles.includes(await identify(output))) {
      throw new CounterpriceError(
        "output-is-input",
        `"${output}" is an input of this run, and would be overwritten. Choose another name for the output.`,
      );
    }
  }
}

async function identify(path: string): Promise<string> {
  // Standard input may be redirected from the very file.
  const file = await stat(path === STANDARD_INPUT ? "/dev/stdin" : path, { bigint: true }).catch(() => undefined);
  return file?.ino ? `${file.dev}:${file.ino}` : resolve(path);
}

/** Finds a mistyped folder or a protected file before a long solve, not after it. */
export async function checkWritable(path: string): Promise<void> {
  try {
    await access(dirname(path), constants.W_OK);
    const existing = await stat(path).catch(() => undefined);
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: "EISDIR" });
    if (existing) await access(path, constants.W_OK);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Writes beside the file and then renames, so that a failure leaves an earlier file whole. */
export async function writeFileSafely(
  path: string,
  data: string | Uint8Array | Iterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const draft = `${target}.${process.pid}.tmp`;
  const existing = await stat(target).catch(() => undefined);
  try {
    // A pipe or a device must be written to, not replaced.
    if (existing && !existing.isFile()) return await writeFile(target, data, { signal });
    await writeFile(draft, data, { signal });
    if (existing) await chmod(draft, existing.mode);
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    signal?.throwIfAborted();
    throw fileError("write", path, error);
  }
}

function fileError(action: "read" | "write", path: string, error: unknown): CounterpriceError {
  const { code = "an unknown error" } = error as NodeJS.ErrnoException;
  const cause = CAUSES[code] ?? `the system reported ${code}. Check the path`;
  return new CounterpriceError(`cannot-${action}`, `Cannot ${action} "${path}": ${cause}.`);
}
