/** A job, by its position in JOBS. Whichever thread takes the claim does it. */
export interface Order {
  job: number;
  input: unknown;
  claim: Int32Array;
}

/** A thread answers its orders in turn. It sends null for one that was taken back. */
export type Reply = { output: unknown } | { error: unknown } | null;

/** A smaller array is copied sooner than it is handed over. */
const LEAST_MOVED_BYTES = 4096;

export function newClaim(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4));
}

/** True for the first thread to ask, and for no other. */
export function takes(claim: Int32Array): boolean {
  return Atomics.exchange(claim, 0, 1) === 0;
}

/**
 * The arguments of `postMessage` for some plain data. Sending a view of an array would copy all that lies behind it,
 * so each is cut out, and that copy is handed over. Shared memory is sent as it is.
 */
export function packed<Message>(message: Message): [Message, ArrayBuffer[]] {
  const moved: ArrayBuffer[] = [];
  const pack = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map(pack);
    if (Object.getPrototypeOf(value) === Object.prototype)
      return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, pack(entry)]));
    if (!ArrayBuffer.isView(value) || value.buffer instanceof SharedArrayBuffer) return value;
    if (value.buffer.byteLength < LEAST_MOVED_BYTES) return value;
    const own = (value as Float64Array).slice();
    moved.push(own.buffer);
    return own;
  };
  return [pack(message) as Message, moved];
}
