import { CounterpriceError } from "../errors.js";

/** Parses a JSON file or body, in UTF-8 or, as Windows PowerShell saves it, UTF-16. `what` starts the message. */
export function parseJson(bytes: Uint8Array, what: string): unknown {
  const text = decode(bytes, what);
  try {
    return JSON.parse(text);
  } catch (thrown) {
    const cause = text.trim() ? `is not valid JSON (${(thrown as Error).message})` : "is empty";
    throw new CounterpriceError("invalid-json", `${what} ${cause}. It must be one JSON object.`);
  }
}

/** Replacing bytes that are not UTF-8 would make different categories equal, and so change the answer. */
function decode(bytes: Uint8Array, what: string): string {
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new CounterpriceError("invalid-json", `${what} is not UTF-8 text. Save or send it as JSON in UTF-8.`);
  }
}

export function toJsonBytes(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}
