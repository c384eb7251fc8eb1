import { cellAt, type FeatureValue, type GivenColumns, type HistoryColumns } from "../../data/columns.js";
import { latestPrices } from "../../data/series.js";
import { mapPausing, type Pause } from "../../progress.js";
import type { EvaluationRequest, History, Policy } from "./schema.js";

/** A request whose features are held column by column. A table is read straight into this, and JSON is turned into it. */
export interface ColumnarRequest extends Omit<EvaluationRequest, "history" | "policies"> {
  history: HistoryColumns;
  policies?: ColumnarPolicy[];
}

export type ColumnarPolicy = Omit<Policy, "features"> & GivenColumns;
export type AnyRequest = EvaluationRequest | ColumnarRequest;

export function featureCount({
  features,
  featureNames,
}: Pick<History | HistoryColumns, "features" | "featureNames">): number {
  if (features && !Array.isArray(features)) return features.columns.length;
  if (!features?.length) return 0;
  // The middle of the first three lengths, so that a short first row gets the blame itself.
  const lengths = features
    .slice(0, 3)
    .map((row) => row?.length ?? 0)
    .sort((a, b) => a - b);
  return featureNames?.length ?? lengths[Math.floor(lengths.length / 2)];
}

/** One feature's values, whichever way the features are held. */
export function featureCells({ features = [] }: History | HistoryColumns, column: number): ArrayLike<FeatureValue> {
  return Array.isArray(features) ? features.map((row) => row[column]) : features.columns[column];
}

/** The request must have been checked. */
export async function toColumnar(request: EvaluationRequest, pause: Pause): Promise<ColumnarRequest> {
  const positions = Array.from({ length: featureCount(request.history) }, (_, column) => column);
  const turned = async <Table extends History | Policy>(
    table: Table,
  ): Promise<Omit<Table, "features"> & GivenColumns> => {
    const { features: rows, ...rest } = table;
    const columns = rows && (await mapPausing(positions, pause, (column) => rows.map((row) => row[column])));
    return { ...rest, features: columns && { columns } };
  };
  const policies: ColumnarPolicy[] = [];
  for (const policy of request.policies ?? []) policies.push(await turned(policy));
  const { currentPrice, ...history } = await turned(request.history);
  const today = currentPrice === "latest" ? latestPrices(history).price : currentPrice;
  return { ...request, history: today === undefined ? history : { ...history, currentPrice: today }, policies };
}

/** The form that travels as JSON. */
export function toRows({ history, policies, ...rest }: ColumnarRequest): EvaluationRequest {
  const turned = <Table extends HistoryColumns | ColumnarPolicy>({
    features,
    ...table
  }: Table): Omit<Table, "features"> => {
    const rowOf = (_: unknown, row: number): FeatureValue[] => features!.columns.map((cells) => cellAt(cells, row));
    return features
      ? { features: (table.price as unknown[]).map(rowOf), ...table }
      : (table as Omit<Table, "features">);
  };
  return { history: turned(history), ...(policies && { policies: policies.map(turned) }), ...rest };
}
