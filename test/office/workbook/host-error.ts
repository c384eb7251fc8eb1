/** A refusal, with the code that Excel gives it. It fails the batch, and earlier actions stay applied. */
export class HostError extends Error {
  constructor(
    public code: string,
    message: string,
  ) {
    super(message);
  }
}

export const invalidArgument = (detail) => new HostError("InvalidArgument", `The argument is invalid: ${detail}`);

export function found(item) {
  if (item == null) throw new HostError("ItemNotFound", "The requested resource doesn't exist.");
  return item;
}
