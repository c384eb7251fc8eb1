import type { Rule } from "../../policy/rule/rule.js";
import type { EvaluationRequest, Options, Sweep } from "../../api/request/schema.js";
import type { RoleColumns } from "../roles.js";
import type { ValueSettings } from "../settings.js";
import type { Table } from "../table.js";

/** Give one of `multiplier`, `amount`, `newPrice` and `rule`. Columns are given by name, in any case, or by letter. */
export interface PolicySpec {
  name?: string;
  /** Taken as it is. Pass what a user typed through `parseMultiplier` first. */
  multiplier?: number;
  amount?: number;
  rule?: Rule;
  /** The column of new prices: in `customers` if that is given, otherwise in the history's table. Or one price. */
  newPrice?: string;
  /** Other customers. Their features are matched by name, or by position when a table has no header. */
  customers?: Table;
  /** This policy's unit cost: a column beside `newPrice`, or one amount. By default as in the history. */
  cost?: string | number;
  /** The column of your own expected revenue at this policy's prices, beside `newPrice`. */
  reference?: string;
}

/**
 * Which columns play which role. `decimal`, `dateOrder` and the outcome values override those the table was read with. A cost
 * column is a feature too by default, as costs drive prices.
 */
export interface RequestSpec extends RoleColumns, ValueSettings, Pick<EvaluationRequest, "search" | "plan"> {
  /** Exactly these columns. By default all the others, but for ids, free text, leaks and copies of the price. */
  features?: string[];
  /** Columns to keep out of the default features, such as the one that makes the segments. */
  exclude?: string[];
  /** Only these data rows, as indexes from 0. Columns are still typed and chosen on the whole table. */
  rows?: number[];
  policies?: PolicySpec[];
  sweep?: Sweep;
  options?: Options;
}
