import { Random } from "../../tools/study/random.js";

/** Weekly sales at prices in pounds that change every six weeks. The first product's price never does. */
export function shelfCsv({ products = 18, stores = ["a", "b", "c", "d"] } = {}) {
  const random = new Random("shelf");
  const lines = stores.flatMap((store) =>
    Array.from({ length: products }, (_, product) => {
      const moves = Array.from({ length: 6 }, () => (product === 0 ? 0 : random.between(-0.2, 0.2)));
      return Array.from({ length: 36 }, (_, week) => {
        const move = moves[Math.floor(week / 6)];
        const units = 200 * Math.exp((-0.5 - (2.5 * product) / products) * move + random.normal(0.08));
        return [store, `P${product}`, week + 1, `£${(5 * Math.exp(move)).toFixed(2)}`, Math.round(units)].join();
      });
    }).flat(),
  );
  return ["store,product,week,price,units", ...lines].join("\n");
}
