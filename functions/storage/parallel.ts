const CALLS_AT_ONCE = 8;

/** Makes one storage call for each item, a few at a time, and keeps their order. */
export async function mapInParallel<Item, Answer>(
  items: Item[],
  call: (item: Item, index: number) => Promise<Answer>,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let start = 0; start < items.length; start += CALLS_AT_ONCE) {
    const calls = items.slice(start, start + CALLS_AT_ONCE).map((item, offset) => call(item, start + offset));
    answers.push(...(await Promise.all(calls)));
  }
  return answers;
}
