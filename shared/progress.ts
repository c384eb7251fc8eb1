export interface Progress {
  /** From 0 to 1, never falling. */
  fraction: number;
  /** What is being done, in words for the user. It holds no customer data. */
  stage: string;
}

export interface Control {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** Long loops await this often. It rejects once the run is cancelled. */
export type Pause = () => Promise<void>;

/** For work that nothing waits on, and that is cancelled only by ending its thread. */
export const neverPause: Pause = async () => {};

const BUSY_MILLISECONDS = 100;

/** Makes a pause that hands the thread back now and then, so that timers and messages can cancel the run. */
export function createPause(signal?: AbortSignal, onRest?: () => void): Pause {
  let lastRest = Date.now();
  return async () => {
    if (Date.now() - lastRest > BUSY_MILLISECONDS) {
      onRest?.();
      await nextTask();
      lastRest = Date.now();
    }
    signal?.throwIfAborted();
  };
}

function nextTask(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 0));
}

/** Maps the items one by one, with a pause before each. */
export async function mapPausing<Item, Out>(
  items: readonly Item[],
  pause: Pause,
  each: (item: Item, index: number) => Out,
): Promise<Out[]> {
  const out: Out[] = [];
  for (const item of items) {
    await pause();
    out.push(each(item, out.length));
  }
  return out;
}

/** Lists longer than this are sorted in runs of this length, which are then merged. */
const SORT_RUN = 100_000;

/** A stable sort with a pause between its pieces. */
export async function sortPausing<Item>(
  items: Item[],
  compare: (a: Item, b: Item) => number,
  pause: Pause,
): Promise<Item[]> {
  await pause();
  if (items.length <= SORT_RUN) return items.sort(compare);
  const middle = items.length >> 1;
  const [first, second] = [
    await sortPausing(items.slice(0, middle), compare, pause),
    await sortPausing(items.slice(middle), compare, pause),
  ];
  // The engine's sort finds the two runs, and only merges them.
  return first.concat(second).sort(compare);
}
