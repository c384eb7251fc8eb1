// The request's types as the library exports them. A program that reads a policy's `price` as a list keeps compiling,
// and one that gives one price for everyone says `Policy<number>`. Every entry point takes either.
import type * as Schema from "./schema.js";

type PriceList = (number | null)[];

export type Policy<Price extends PriceList | number = PriceList> = Omit<Schema.Policy, "price"> & { price?: Price };

export type EvaluationRequest<Price extends PriceList | number = PriceList> = Omit<
  Schema.EvaluationRequest,
  "policies"
> & {
  policies?: Policy<Price>[];
};
