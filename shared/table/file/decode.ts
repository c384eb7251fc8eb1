import { analyse } from "chardet";
import { ReadError } from "../read-error.js";
import { setting } from "../settings.js";
import { quote } from "../text.js";

export interface Decoded {
  text: string;
  encoding: string;
  /** True for a code page, which nothing in a file declares. */
  guessed: boolean;
}

const MARKS: [encoding: string, bytes: number[]][] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];
const WESTERN = "windows-1252";
/** The detector names the ISO relative of a Windows code page when no byte tells the two apart. */
const WINDOWS_PAGES: Record<string, string> = {
  "ISO-8859-1": WESTERN,
  "ISO-8859-2": "windows-1250",
  "ISO-8859-7": "windows-1253",
  "ISO-8859-8": "windows-1255",
  "ISO-8859-9": "windows-1254",
};
const SAMPLED_BYTES = 16_384;

export function decodeText(bytes: Uint8Array, stated: string | undefined): Decoded {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];
  const known = marked ?? stated ?? unmarkedUtf16(bytes);
  if (known) {
    const text = decode(bytes, known);
    if (text !== undefined) return { text, encoding: known, guessed: false };
    throw new ReadError(
      "invalid-encoding",
      `The file cannot be read as ${quote(known)}. Save it as CSV UTF-8, or set ${setting("encoding")} to ` +
        "the one that it has, such as windows-1252.",
      { setting: "encoding" },
    );
  }
  const text = decode(bytes, "utf-8");
  return text === undefined ? guessCodePage(bytes) : { text, encoding: "utf-8", guessed: false };
}

function decode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    if (decoder.encoding !== WESTERN) return decoder.decode(bytes);
    // Some Node releases take a shortcut that reads windows-1252 as Latin-1 and loses the euro sign. A stream does not.
    return decoder.decode(bytes, { stream: true });
  } catch {
    return undefined;
  }
}

/** Digits and delimiters are ASCII, so in UTF-16 about every second byte is zero. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SAMPLED_BYTES);
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  if (Math.max(...zeros) <= sample.length / 8 || Math.min(...zeros) > sample.length / 16) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function guessCodePage(bytes: Uint8Array): Decoded {
  const western = decode(bytes, WESTERN) ?? "";
  // Western text has its accents and signs one or two at a time. Other scripts come out as runs of them.
  const words = western.slice(0, 1_000_000).match(/[^\s,;"\d]*[^\0-\x7f][^\s,;"\d]*/g) ?? [];
  const detected = analyse(Uint8Array.from(foreignBytes(bytes))).map(({ name }) => WINDOWS_PAGES[name] ?? name);
  const looksWestern = words.every((word) => /^(?:[\0-\x7f]|[À-ÿŒœ€£¥°’“”–—\xa0]{1,2}(?![^\0-\x7f]))*$/.test(word));
  for (const encoding of looksWestern ? [] : detected.filter((name) => !/^(UTF|ASCII)/.test(name))) {
    const text = decode(bytes, encoding);
    if (text !== undefined) return { text, encoding: encoding.toLowerCase(), guessed: true };
  }
  return { text: western, encoding: WESTERN, guessed: true };
}

/** The fields that hold bytes beyond ASCII. A table's digits would drown them in the detector's statistics. */
function foreignBytes(bytes: Uint8Array): number[] {
  const separators = new Set([...',;\t\r\n"'].map((character) => character.charCodeAt(0)));
  const sample: number[] = [];
  let start = 0;
  for (let end = 0; end <= bytes.length && sample.length < SAMPLED_BYTES; end++) {
    if (end < bytes.length && !separators.has(bytes[end])) continue;
    const field = bytes.subarray(start, Math.min(end, start + 256));
    if (field.some((byte) => byte > 127)) sample.push(...field, 32);
    start = end + 1;
  }
  return sample;
}
