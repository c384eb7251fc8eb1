/** Made-up offers, as the columns that a formula would be given. */
export function makeOffers(count) {
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const rows = Array.from({ length: count }, (_, index) => {
    const income = Math.round(200 + 600 * random()) / 10;
    const price = Math.round(700 + 600 * random()) / 100;
    const chance = 1 / (1 + Math.exp(0.6 * (price - 10) - (income - 50) / 30));
    return { features: [income, index % 3 ? "north" : "south"], price, demand: Number(random() < chance) };
  });
  const history = {
    features: rows.map((row) => row.features),
    price: rows.map((row) => row.price),
    demand: rows.map((row) => row.demand),
  };
  return { history, features: history.features, prices: column(history.price), demands: column(history.demand) };
}

export function column(values): unknown[][] {
  return values.map((value) => [value]);
}

/** A copy of a range with one cell changed. */
export function changed(cells, row, value, position = 0) {
  return cells.with(row, cells[row].with(position, value));
}

export function padded(cells, rows, blank: unknown = null) {
  return [...cells, ...Array(rows).fill(cells[0].map(() => blank))];
}
