// A request for each finding about sales over time. `test/evaluate/findings.test.ts` runs them.
import { marketOf, SCHEDULE, shelfOf, UP, where, withRows } from "./support.js";

const { history } = marketOf("random");
const ask = (changes = {}, options = {}, base = history) => ({
  history: { ...base, ...changes },
  policies: UP,
  options: { ...SCHEDULE, ...options },
});
const inWorld = (name, changes) => ask({}, {}, marketOf(name, changes).history);
const promoted = marketOf("store-promotions").history;
const featured = (name, valueOf, base = history) =>
  ask({ features: base.price.map((_, row) => [valueOf(row)]), featureNames: [name] }, {}, base);
const isCut = (row) => promoted.price[row] < 5.2;

export const PANEL_CASES = {
  "schedule-undeclared": ["serious", "Were these price changes planned", ask({}, { pricesSetBy: "unknown" })],
  "changes-show-nothing": [
    "serious",
    "No series ever changed",
    ask({ price: history.market.map((store) => 5 + store) }),
  ],
  "weak-instrument": ["serious", "too little to show", ask({ instrument: history.price.map((_, row) => [row % 7]) })],
  "sales-moved-before": ["serious", "had already moved", inWorld("reacting")],
  "no-control": [
    "caution",
    "one lone series",
    ask(
      {},
      {},
      where(promoted, (row) => promoted.market[row] === 0),
    ),
  ],
  "few-periods": ["caution", "fewer than 5 periods", inWorld("one-date", { stores: 100, periods: 4 })],
  "change-came-with": ["note", '"display"', featured("display", (row) => isCut(row) && row % 3 === 0, promoted)],
  "mostly-promotions": ["caution", "was borrowed from later periods", inWorld("stockpiling")],
  "substitution-assumed": [
    "caution",
    "say little",
    ask({}, {}, shelfOf("apart", { products: 30, stores: 1, periods: 8 }).history),
  ],
  "differs-from-textbook": ["note", "drift apart", inWorld("growth", { growth: 0.02 })],
  "not-on-sale": ["note", "starting at row 21", ask({ demand: history.demand.with(20, 0) })],
  "rows-share-period": ["caution", "2 rows", ask({}, {}, withRows(history, [0, ...history.price.keys()]))],
  "not-held-still": ["note", '"wholesale cost"', featured("wholesale cost", (row) => history.price[row] / 2)],
  "options-unused": ["caution", "gamma", ask({}, { gamma: 2 })],
};
