const memory = new WeakMap<object, Map<string, unknown>>();

/** Computes something about a table or a column once. A batch run asks again for each of its segments. */
export function remember<T>(subject: object, question: string, compute: () => T): T {
  const answers = memory.get(subject) ?? new Map<string, unknown>();
  memory.set(subject, answers);
  if (!answers.has(question)) answers.set(question, compute());
  return answers.get(question) as T;
}
