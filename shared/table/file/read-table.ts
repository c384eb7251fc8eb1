import { LIMITS } from "../../limits.js";
import { ReadError } from "../read-error.js";
import { checkSettings, type ReadSettings } from "../settings.js";
import type { Table } from "../table.js";

export interface FileOptions extends ReadSettings {
  /** For the report only: a file's content, not its name, decides how it is read. */
  fileName?: string;
}

const ZIP = [0x50, 0x4b, 0x03, 0x04];
const COMPOUND_DOCUMENT = [0xd0, 0xcf, 0x11, 0xe0];

/** Reads a CSV, TSV or xlsx file. Each format's libraries load on first use, so that the command starts quickly. */
export async function readTable(content: Uint8Array | ArrayBuffer, options: FileOptions = {}): Promise<Table> {
  const bytes = content instanceof Uint8Array ? content : new Uint8Array(content);
  const settings = checkSettings(options);
  checkFileSize(bytes.length);
  const startsWith = (signature: number[]): boolean => signature.every((byte, index) => bytes[index] === byte);
  if (startsWith(COMPOUND_DOCUMENT)) {
    throw new ReadError(
      "unsupported-file",
      "The file is an old xls workbook, or has a password. Save it as xlsx without a password, or as CSV.",
    );
  }
  if (startsWith(ZIP)) return (await import("./workbook.js")).readWorkbook(bytes, options.fileName, settings);
  return (await import("./delimited.js")).readDelimited(bytes, options.fileName, settings);
}

/** Call this with a file's size to refuse it before loading it. */
export function checkFileSize(bytes: number): void {
  if (bytes <= LIMITS.bytes) return;
  throw new ReadError(
    "limit-exceeded",
    `The file is larger than ${LIMITS.bytes / 2 ** 20} MB. Delete the columns that you do not need, or split it.`,
  );
}
