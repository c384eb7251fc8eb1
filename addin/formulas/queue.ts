export type Queue = <T>(work: () => Promise<T>) => Promise<T>;

/** Runs work in the order it came, at most `places` at a time. */
export function createQueue(places: number): Queue {
  const waiting: (() => void)[] = [];
  let free = places;
  return async (work) => {
    if (free > 0) free--;
    else await new Promise<void>((resolve) => waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else free++;
    }
  };
}
