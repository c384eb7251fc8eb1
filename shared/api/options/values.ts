import * as z from "zod";
import type { Bounds, Entry, TypeOf, Value } from "./entry.js";
import { toPercent } from "./percent.js";

/** The schema of an object in which each of a table's entries may be stated. */
export type ShapeOf<Table extends Record<string, Entry>> = {
  -readonly [Name in keyof Table]: z.ZodOptional<z.ZodType<TypeOf<Table[Name]["value"]>>>;
};

export function shapeOf<Table extends Record<string, Entry>>(table: Table): ShapeOf<Table> {
  const fields = Object.entries(table).map(([name, entry]) => [name, schemaOf(entry).optional()]);
  return Object.fromEntries(fields) as ShapeOf<Table>;
}

export function schemaOf({ value, description, default: initial }: Entry): z.ZodType {
  return valueSchema(value).describe(initial ? `${description} By default ${initial}.` : description);
}

/** Shells ask this of what they have parsed, so that each takes exactly what the core takes. */
export function fits(value: Value, given: unknown): boolean {
  return valueSchema(value).safeParse(given).success;
}

function valueSchema(value: Value): z.ZodType {
  switch (value.kind) {
    case "choice":
      return z.enum(Object.keys(value.choices));
    case "number":
      return bounded(value.whole ? z.int() : z.number(), value);
    case "share":
      return bounded(z.number(), value);
    case "numbers":
      return z.array(bounded(z.number(), value));
    case "range":
      return z.tuple([z.number(), z.number()]);
    case "multiplier":
      return z.number().min(0.1).max(10);
    case "boolean":
      return z.boolean();
    case "text": {
      const text = value.filled ? z.string().min(1) : z.string();
      return value.orPosition ? z.union([text, z.int().positive()]) : text;
    }
    case "texts":
      return z.union([z.string(), z.array(z.string())], "Give a text or a list of texts");
    case "column": {
      const name = z.string().min(1);
      if (value.several) return z.union([name, z.array(name)], "Give a column's name or a list of them");
      return value.orAmount ? z.union([name, z.number()], "Give a column's name or one amount") : name;
    }
  }
}

function bounded(number: z.ZodNumber, { min, above, max, below }: Bounds): z.ZodNumber {
  const checks = [
    min !== undefined && z.gte(min),
    above !== undefined && z.gt(above),
    max !== undefined && z.lte(max),
    below !== undefined && z.lt(below),
  ];
  return number.check(...checks.filter((check) => check !== false));
}

/** Completes "It takes …". */
export function takes(value: Value): string {
  switch (value.kind) {
    case "choice":
      return Object.keys(value.choices)
        .map((choice) => `"${choice}"`)
        .join(" or ");
    case "number":
      return `a ${value.whole ? "whole " : ""}number ${describeBounds(value)}`.trim();
    case "share":
      return `a number ${describeBounds(value)}, such as ${value.example} or ${toPercent(value.example)}%`;
    case "numbers":
      return `a list of numbers ${describeBounds(value)}`.trim();
    case "range":
      return `the two ends of a range, such as ${value.example.join(" to ")}`;
    case "multiplier":
      return "a multiplier from 0.1 to 10, such as 1.05";
    case "boolean":
      return '"yes" or "no"';
    case "text":
      return value.orPosition ? "a name or a position" : "text";
    case "texts":
      return "one value or several";
    case "column":
      if (value.several) return "the names of columns, with commas between";
      return value.orAmount ? "a column's name or one amount" : "a column's name";
  }
}

/** Such as "from 0.5 to below 1". */
export function describeBounds({ min, above, max, below }: Bounds, show = (bound: number): number => bound): string {
  const end = (word: string, bound: number | undefined): string | undefined =>
    bound === undefined ? undefined : `${word} ${bound < 1e6 ? show(bound) : bound.toExponential()}`;
  const low = end("from", min) ?? end("above", above);
  const high = end(low ? "to" : "up to", max) ?? end(low ? "to below" : "below", below);
  return [low, high ?? (min !== undefined && "up")].filter(Boolean).join(" ");
}
