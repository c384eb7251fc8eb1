/** The longest delay that a timer holds. A longer one would fire at once. */
const LONGEST_MILLISECONDS = 2 ** 31 - 1;

/** Runs work with a signal that aborts with `overdue` after some seconds, or when `outer` aborts. */
export async function withDeadline<T>(
  { seconds, overdue, outer }: { seconds: number; overdue: Error; outer?: AbortSignal },
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(overdue), Math.min(seconds * 1000, LONGEST_MILLISECONDS));
  try {
    return await work(outer ? AbortSignal.any([deadline.signal, outer]) : deadline.signal);
  } finally {
    clearTimeout(timer);
  }
}
