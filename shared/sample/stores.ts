// A year of weekly sales in a chain of cafés, whose head office changed its list prices a few stores at a time.
import { cents, dayAfter, type Drawn, type Market, seededRandom } from "./market.js";

const SEED = 20_240_108;
const FIRST_MONDAY = "2024-01-08";
const WEEKS = 52;
const STORES = 20;
/** No product's price moves another's sales. */
const PRODUCTS = [
  { name: "Coffee", price: 3.2, units: 420, elasticity: -0.4 },
  { name: "Tea", price: 2.6, units: 160, elasticity: -0.7 },
  { name: "Cake", price: 4.2, units: 90, elasticity: -2.2 },
];
const STEPS = [-0.08, 0.06, 0.1];

export function stores(): Market {
  const random = seededRandom(SEED);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const seasons = Array.from({ length: WEEKS }, (_, week) => 1 + 0.15 * Math.cos(week / 8.3) + between(-0.04, 0.04));
  const rows: Drawn[] = [];
  for (let store = 1; store <= STORES; store++) {
    const size = between(0.6, 1.6);
    for (const product of PRODUCTS) {
      // Each price changes once. For about a quarter of them that week lies beyond the year.
      const [changeWeek, step] = [between(10, 62), STEPS[Math.floor(random() * STEPS.length)]];
      seasons.forEach((season, week) => {
        const price = cents(Math.round(20 * product.price * (week >= changeWeek ? 1 + step : 1)) / 20);
        const demandAt = (asked: number): number =>
          product.units * size * season * (asked / product.price) ** product.elasticity;
        const units = Math.round(demandAt(price) * (1 + between(-0.07, 0.07) + between(-0.07, 0.07)));
        const cells = [dayAfter(FIRST_MONDAY, 7 * week), `Store ${store}`, product.name, price, units];
        rows.push({ cells, price, demandAt });
      });
    }
  }
  return { header: ["week", "store", "product", "price", "units"], rows };
}
