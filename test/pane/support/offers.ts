const HEADER = ["offer_id", "region", "tenure", "price", "bought"];

/** A small history under its header row. No two offers have the same price. */
export function offers(count = 40) {
  const rows = Array.from({ length: count }, (_, index) => {
    const price = 80 + ((index * 37) % 41) + index / 1_000_000;
    const tenure = (index * 7) % 9;
    const bought = (index * 53) % 97 < 190 - 1.4 * price + tenure ? 1 : 0;
    return [`O-${1001 + index}`, ["North", "South", "West"][index % 3], tenure, price, bought];
  });
  return [[...HEADER], ...rows];
}

export const csvFile = (name, grid) => ({
  name,
  mimeType: "text/csv",
  buffer: Buffer.from(grid.map((row) => row.join(",")).join("\n")),
});
