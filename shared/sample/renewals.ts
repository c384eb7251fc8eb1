// Renewal offers for a yearly home maintenance plan, and the customers who are due next.
import { type Cells, cellsOf, cents, dayAfter, type Drawn, type Market, seededRandom } from "./market.js";

const DEFAULT_ROWS = 2_000;
const SEED = 20_240_101;
const FIRST_DAY = "2024-01-01";
/** No history takes this many draws, so none of its customers is in the list. */
const SKIPPED = 10_000;
const OF_PAST_OFFERS = ["offer_id", "date", "bought"];

const HEADER = [
  "offer_id",
  "date",
  "region",
  "channel",
  "tenure_years",
  "home_size_m2",
  "unit_cost",
  "price",
  "bought",
];
/**
 * `markup` moves the list price and `appeal` the log-odds of a sale, so both columns confound price and demand.
 * Those log-odds fall by `sensitivity` per unit of log price: the South has a keen rival.
 */
const REGIONS = [
  { name: "North", markup: 0, appeal: 0, sensitivity: 1 },
  { name: "South", markup: -0.04, appeal: -0.9, sensitivity: 6 },
  { name: "East", markup: 0.02, appeal: 0.1, sensitivity: 1 },
  { name: "West", markup: 0.05, appeal: 0.3, sensitivity: 0.7 },
];
const CHANNELS = [
  { name: "Web", markup: -0.02, appeal: -0.2 },
  { name: "Phone", markup: 0.02, appeal: 0.2 },
];

/**
 * The list price follows the home, the region and the channel. Unless `atListPrice`, chance then moved each offer by up
 * to 30% either way.
 */
export function renewals(rows = DEFAULT_ROWS, { days = 366, atListPrice = false } = {}): Market {
  const random = seededRandom(SEED);
  return {
    header: HEADER,
    rows: Array.from({ length: rows }, (_, at) => offer(at, Math.floor((at / rows) * days), atListPrice, random)),
  };
}

/** Customers like those, who have a price today and have had no offer yet. */
export function customersDue(rows = 8_000): Market {
  const isKept = (_: unknown, column: number): boolean => !OF_PAST_OFFERS.includes(HEADER[column]);
  const due = renewals(SKIPPED + rows).rows.slice(SKIPPED);
  return {
    header: ["customer_id", ...HEADER.filter(isKept)],
    rows: due.map((row, at) => ({ ...row, cells: [`GEN-${50_001 + at}`, ...row.cells.filter(isKept)] })),
  };
}

/** The renewal offers under a header row, as the example files hold them. Dates are ISO text. */
export function sampleCells(rows = DEFAULT_ROWS): Cells {
  return cellsOf(renewals(rows));
}

function offer(index: number, day: number, atListPrice: boolean, random: () => number): Drawn {
  const region = REGIONS[Math.floor(random() * REGIONS.length)];
  const channel = CHANNELS[Math.floor(random() * CHANNELS.length)];
  const tenure = Math.floor(12 * random() * random());
  const homeSize = Math.round(55 + 60 * (random() + random()));
  const unitCost = 38 + 0.16 * homeSize + 8 * random();

  const listPrice = (105 + 0.3 * homeSize) * (1 + region.markup + channel.markup);
  const moved = 0.7 + 0.6 * random();
  const price = Math.round(listPrice * (atListPrice ? 1 : moved)) - 0.01;
  const appeal = 1.2 + region.appeal + channel.appeal + 0.1 * tenure + 0.004 * (homeSize - 115);
  const demandAt = (asked: number): number => 1 / (1 + Math.exp(region.sensitivity * Math.log(asked / 140) - appeal));

  const date = dayAfter(FIRST_DAY, day);
  const bought = random() < demandAt(price) ? 1 : 0;
  const known = [`GEN-${10_001 + index}`, date, region.name, channel.name, tenure, homeSize, cents(unitCost)];
  return { cells: [...known, cents(price), bought], price, demandAt };
}
