import { bySpans } from "../../linalg/spans.js";
import { concat, indicesWhere, scatter, type Vector } from "../../linalg/vector.js";
import type { Pause } from "../../progress.js";
import type { Threads } from "../../threads.js";
import { customersAt, type EncodedRows } from "./customers.js";
import { inputsOf, type InputRecipe } from "./inputs.js";
import { predictStack, type StackModel } from "./stack.js";

/** A stack, with what makes its inputs. */
export interface Stacked {
  recipe: InputRecipe;
  model: StackModel;
}

/** The stack's prediction for each customer that is `wanted`, and 0 for the others. By default, all are. */
export async function byStack(
  stacked: Stacked,
  customers: EncodedRows,
  threads: Threads,
  wanted?: Vector,
): Promise<Vector> {
  return concat(
    ...(await bySpans(threads, predictSpan, customers.encoded.design.rows, { customers, wanted }, stacked)),
  );
}

export async function predictSpan(
  { recipe, model, customers, wanted }: Stacked & { customers: EncodedRows; wanted?: Vector },
  pause: Pause,
): Promise<Vector> {
  const length = customers.encoded.design.rows;
  const rows = indicesWhere(length, (row) => wanted?.[row] !== 0);
  if (rows.length === 0) return new Float64Array(length);
  const inputs = await inputsOf(recipe, customersAt(customers, rows), pause);
  return scatter(await predictStack(model, inputs, pause), rows, length);
}
