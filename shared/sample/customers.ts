import { sampleCells } from "./index.js";

/** The sample history takes fewer draws than this, so none of its customers is in the list. */
const SKIPPED = 10_000;
const OF_PAST_OFFERS = ["offer_id", "date", "bought"];

/** A generated list of customers like the sample's, who have a price today and have had no offer yet. */
export function sampleCustomers(rows = 8_000): (string | number)[][] {
  const [header, ...offers] = sampleCells(SKIPPED + rows);
  const isKept = (_: unknown, column: number): boolean => !OF_PAST_OFFERS.includes(String(header[column]));
  return [
    ["customer_id", ...header.filter(isKept)],
    ...offers.slice(SKIPPED).map((cells, row) => [`GEN-${50_001 + row}`, ...cells.filter(isKept)]),
  ];
}
