import { Inflate } from "fflate";
import { LIMITS } from "../../limits.js";
import { ReadError } from "../read-error.js";

/** One file inside a zip archive. */
export interface Entry {
  packed: Uint8Array;
  isDeflated: boolean;
  /** What the archive claims it unpacks to. */
  size: number;
}

const END_OF_DIRECTORY = 0x06054b50;
const DIRECTORY_ENTRY = 0x02014b50;
const SEE_ZIP64 = 0xffffffff;
/** Deflate expands at most about a thousandfold, so one step yields at most about 16 MB. */
const STEP_BYTES = 16_384;

/**
 * Lists an archive from its central directory. fflate's own unzip functions cannot be stopped part-way, so they would
 * work through gigabytes of an entry that understates its size.
 */
export function listEntries(bytes: Uint8Array): Map<string, Entry> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const short = (at: number): number => view.getUint16(at, true);
  const long = (at: number): number => view.getUint32(at, true);
  const entries = new Map<string, Entry>();
  for (let at = directoryStart(view); long(at) === DIRECTORY_ENTRY;) {
    const extra = at + 46 + short(at + 28);
    const name = new TextDecoder().decode(bytes.subarray(at + 46, extra)).replaceAll("\\", "/");
    const [size, packedSize, header] = widen(view, extra, [long(at + 24), long(at + 20), long(at + 42)]);
    const data = header + 30 + short(header + 26) + short(header + 28);
    entries.set(name, { packed: bytes.subarray(data, data + packedSize), isDeflated: short(at + 10) !== 0, size });
    at = extra + short(at + 30) + short(at + 32);
  }
  if ([...entries.values()].reduce((sum, { size }) => sum + size, 0) > LIMITS.unpackedBytes) {
    throw new ReadError(
      "limit-exceeded",
      `The workbook unpacks to more than ${LIMITS.unpackedBytes / 2 ** 20} MB. Save the sheet that you need as CSV.`,
    );
  }
  return entries;
}

/** Unpacks an entry, and throws as soon as it outgrows the size that it claimed. */
export function unpack({ packed, isDeflated, size }: Entry): Uint8Array {
  if (!isDeflated) return packed.subarray(0, size);
  const content = new Uint8Array(size);
  let filled = 0;
  const inflate = new Inflate((chunk) => {
    content.set(chunk, filled);
    filled += chunk.length;
  });
  for (let at = 0; at < packed.length; at += STEP_BYTES) {
    inflate.push(packed.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= packed.length);
  }
  if (filled < size) throw new RangeError("The entry ends early.");
  return content;
}

function directoryStart(view: DataView): number {
  let end = view.byteLength - 22;
  while (view.getUint32(end, true) !== END_OF_DIRECTORY) end--;
  const start = view.getUint32(end + 16, true);
  if (start !== SEE_ZIP64) return start;
  const zip64End = Number(view.getBigUint64(end - 12, true));
  return Number(view.getBigUint64(zip64End + 48, true));
}

/** Zip64 moves an entry's sizes and offset to an extra field. Streaming writers use it for small files too. */
function widen(view: DataView, extra: number, fields: number[]): number[] {
  if (!fields.includes(SEE_ZIP64)) return fields;
  let at = extra;
  while (view.getUint16(at, true) !== 1) at += 4 + view.getUint16(at + 2, true);
  let taken = 0;
  return fields.map((field) => (field === SEE_ZIP64 ? Number(view.getBigUint64(at + 4 + 8 * taken++, true)) : field));
}
