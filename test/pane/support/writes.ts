import { offers } from "./offers.js";

/** The North pays 5% more, and the others 3% less. */
export const RULE = {
  formatVersion: 1,
  groups: [{ when: [{ column: "region", in: ["North"] }], multiplier: 1.05 }],
  otherwise: 0.97,
  limits: { lowest: 0.9, highest: 1.1 },
};

export const ruleFile = (content = RULE) => ({
  name: "rule.json",
  mimeType: "application/json",
  buffer: Buffer.from(JSON.stringify(content)),
});

/** Offers whose prices are in cents, and all different. */
export function pricedOffers(count = 40) {
  return offers(count).map((row, at) => (at === 0 ? row : row.with(3, Math.floor(row[3]) + at / 100)));
}

export const underRule = ([, region, , price]) => Math.round(price * (region === "North" ? 105 : 97) + 1e-7) / 100;

/** What a search gives when its lowest and its highest change are both 4%. */
export const raised = ([, , , price]) => Math.round(price * 104 + 1e-7) / 100;

/** The values under a header in any row of a sheet, by the id in the row's column `offer_id` or `customer_id`. */
export function byId(sheet, header) {
  const rows = sheet.values();
  const top = rows.findIndex((row) => row.includes("offer_id") || row.includes("customer_id"));
  const [id, column] = [rows[top].findIndex((name) => /_id$/.test(name)), rows[top].indexOf(header)];
  return new Map(
    rows.slice(top + 1).flatMap((row) => (column >= 0 && row[column] !== "" ? [[row[id], row[column]]] : [])),
  );
}

/** Presses a button whose task asks something, and gives the question. */
export async function askedAfter(pane, name) {
  await pane.click(name);
  return pane.frame.getByRole("alertdialog").innerText();
}
