import type { Table } from "./table.js";

/** The columns that a test's plan writes. */
export const TEST_COLUMNS = { usualPrice: "usual_price", arm: "arm", price: "price", policyPrice: "policy_price" };

/** If the table is a planned test: its column of usual prices, and those that tell the price and so are no features. */
export function plannedTestIn(
  { columns }: Table,
  price: string | undefined,
): { usualPrice?: string; arm?: string; exclude: string[] } {
  const has = (wanted: string): boolean => columns.some(({ name }) => name === wanted);
  const { usualPrice, arm, policyPrice } = TEST_COLUMNS;
  if (!has(usualPrice) || !has(arm) || price === usualPrice) return { exclude: [] };
  return { usualPrice, arm, exclude: [arm, policyPrice].filter(has) };
}
