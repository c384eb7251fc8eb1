// A four-week test of a subscription's price, in which chance gave each visitor one of three.
import { dayAfter, type Drawn, type Market, seededRandom } from "./market.js";

const SEED = 20_250_303;
const FIRST_DAY = "2025-03-03";
const DAYS = 28;
/** Half of the visitors saw today's price, which is the first. */
const PRICES = [39, 39, 49, 59];
const DEVICES = [
  { name: "Desktop", appeal: 0.2 },
  { name: "Phone", appeal: -0.2 },
];
const SOURCES = [
  { name: "Search", appeal: 0 },
  { name: "Advert", appeal: -0.5 },
  { name: "Newsletter", appeal: 0.6 },
];

export function visitors(rows = 6_000): Market {
  const random = seededRandom(SEED);
  const anyOf = <Item>(items: Item[]): Item => items[Math.floor(random() * items.length)];
  const visit = (index: number): Drawn => {
    const [device, source, price] = [anyOf(DEVICES), anyOf(SOURCES), anyOf(PRICES)];
    // Few visitors mind the first ten more, and many the next ten.
    const demandAt = (asked: number): number =>
      1 / (1 + Math.exp(0.6 + (asked / 59) ** 10 - device.appeal - source.appeal));
    const date = dayAfter(FIRST_DAY, Math.floor((index / rows) * DAYS));
    const bought = random() < demandAt(price) ? 1 : 0;
    return { cells: [`GEN-${20_001 + index}`, date, device.name, source.name, price, bought], price, demandAt };
  };
  return {
    header: ["visitor_id", "date", "device", "source", "price", "bought"],
    rows: Array.from({ length: rows }, (_, index) => visit(index)),
  };
}
