/** A full sheet's repeating values seldom meet in a table of this size, which still fits the processor's cache. */
const MOST_SLOTS = 2 ** 16;

/**
 * Cuts pieces out of a text, giving the same string for a piece that it has lately cut. A large file's cells mostly
 * repeat, so this saves most of their memory, and the time to make and collect them.
 */
export class Substrings {
  private readonly slots: string[];

  constructor(private readonly text: string) {
    this.slots = new Array<string>(Math.min(MOST_SLOTS, 2 ** Math.ceil(Math.log2(text.length + 1)))).fill("");
  }

  cut(from: number, to: number): string {
    const { text, slots } = this;
    // The hash is FNV-1a.
    let hash = 0x811c9dc5 | 0;
    for (let at = from; at < to; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
    const slot = (hash ^ (hash >>> 16)) & (slots.length - 1);
    const known = slots[slot];
    let same = known.length === to - from;
    for (let at = from; same && at < to; at++) same = known.charCodeAt(at - from) === text.charCodeAt(at);
    return same ? known : (slots[slot] = text.slice(from, to));
  }
}
