import fc from "fast-check";
import Papa from "papaparse";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { CounterpriceError } from "../../shared/errors.js";
import { requestSchema } from "../../shared/api/request/schema.js";
import { splitRows } from "../../shared/table/file/fields.js";
import { buildRequest, parseMultiplier, proposeColumns, readTable, tableFromCells } from "../../shared/table/index.js";
import { feature, fromFile, SEEDED, workbook } from "./support.js";

const LOCALES = ["en-US", "en-IN", "de-DE", "de-CH", "fr-FR", "es-ES", "pt-BR", "sv-SE", "pl-PL", "nl-NL"];

/** Gives the action's result, or undefined for an error meant for the user. Any other error fails the test. */
async function unlessRefused(action) {
  try {
    return await action();
  } catch (error) {
    if (error instanceof CounterpriceError) return undefined;
    throw error;
  }
}

test("money that Intl formats for any locale reads back exactly", () => {
  const amounts = fc.array(
    fc.integer({ min: -1e11, max: 1e11 }).map((cents) => cents / 100),
    { minLength: 1 },
  );
  const style = fc.record({
    currency: fc.constantFrom("EUR", "USD", "GBP"),
    style: fc.constantFrom("currency", "decimal"),
    currencySign: fc.constantFrom("standard", "accounting"),
    currencyDisplay: fc.constantFrom("narrowSymbol", "code"),
  });
  fc.assert(
    fc.property(amounts, fc.constantFrom(...LOCALES), style, (values, locale, options) => {
      const { format } = new Intl.NumberFormat(locale, { ...options, minimumFractionDigits: 2 });
      expect(feature(values.map(format), { headerRow: 1 })).toEqual(values);
    }),
    SEEDED,
  );
});

test("grouped whole numbers are right or refused", async () => {
  const amounts = fc.array(fc.oneof(fc.nat(5_000), fc.nat(5_000_000)), { minLength: 1, maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(amounts, fc.constantFrom(...LOCALES), async (values, locale) => {
      const rows = values.map((value) => `${value.toLocaleString(locale)};1`);
      const history = await unlessRefused(() => fromFile(["price;bought", ...rows].join("\n")));
      if (history) expect(history.price).toEqual(values);
    }),
    SEEDED,
  );
});

test("any number that JavaScript prints reads back exactly", () => {
  const numbers = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((n) => n / 1000),
  );
  fc.assert(
    fc.property(numbers, (value) => {
      expect(feature([String(value), "0.5"])[0]).toBe(value + 0);
    }),
    SEEDED,
  );
});

test("dates that Intl formats are right or refused", async () => {
  const days = fc.array(fc.integer({ min: 40_000, max: 47_000 }), { minLength: 1, maxLength: 6 });
  const locales = fc.constantFrom("en-US", "en-GB", "de-DE", "fr-FR", "es-ES", "nl-NL", "sv-SE", "ja-JP");
  await fc.assert(
    fc.asyncProperty(days, locales, fc.constantFrom("numeric", "short", "long"), async (serials, locale, month) => {
      fc.pre(locale !== "sv-SE" || month === "numeric");
      const { format } = new Intl.DateTimeFormat(locale, { year: "numeric", month, day: "numeric", timeZone: "UTC" });
      const read = await unlessRefused(() => feature(serials.map((serial) => format((serial - 25_569) * 86_400_000))));
      if (read || month !== "numeric") expect(read).toEqual(serials);
    }),
    SEEDED,
  );
});

test("a table survives any dialect, title and text in its cells", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab,;\t"|\n é'), maxLength: 6 }).map((rest) => `w${rest}`);
  const offer = fc.tuple(text, fc.integer({ min: 100, max: 99_999 }), fc.boolean());
  const dialect = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
    decimal: fc.constantFrom(".", ","),
    titles: fc.nat(3),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(offer, { minLength: 1 }),
      dialect,
      async (offers, { delimiter, lineEnd, decimal, titles }) => {
        const field = (cell) =>
          /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
        const rows = offers.map(([name, cents, sold]) => [
          name,
          (cents / 100).toFixed(2).replace(".", decimal),
          `${sold}`,
        ]);
        const lines = [...Array(titles).fill(["Offers"]), ["name", "price", "bought"], ...rows];
        expect(await fromFile(lines.map((cells) => cells.map(field).join(delimiter)).join(lineEnd))).toMatchObject({
          price: offers.map(([, cents]) => cents / 100),
          demand: offers.map(([, , sold]) => Number(sold)),
          rowNumbers: offers.map((_, row) => titles + 2 + row),
        });
      },
    ),
    SEEDED,
  );
});

test("fields that Papa Parse writes split back exactly, also with spaces around the quotes", () => {
  const field = fc.string({ unit: fc.constantFrom(...'a1,;\t"\n '), maxLength: 5 });
  const table = fc.array(fc.array(field, { minLength: 2, maxLength: 4 }), { minLength: 1, maxLength: 4 });
  fc.assert(
    fc.property(table, fc.constantFrom(",", ";", "\t"), (rows, delimiter) => {
      const plain = rows.map((row) => Papa.unparse([row], { delimiter }));
      const padded = rows.map((row) => row.map((it) => ` ${Papa.unparse([[it]], { quotes: true })} `).join(delimiter));
      for (const lines of [plain, padded]) {
        expect([...splitRows(lines.join("\n"), delimiter)].map(({ fields }) => fields)).toEqual(rows);
      }
    }),
    SEEDED,
  );
});

test("a changed bit in a packed file never changes a value", async () => {
  const rows = [["price", "bought"], ...Array.from({ length: 30 }, (_, row) => [100 + row * 1.37, row % 2])];
  for (const file of [await workbook({ Offers: rows }), gzipSync(rows.join("\n"))]) {
    const { columns } = await readTable(file);
    await fc.assert(
      fc.asyncProperty(fc.integer({ min: 4, max: file.length - 1 }), fc.nat(7), async (at, bit) => {
        const bytes = Uint8Array.from(file);
        bytes[at] ^= 1 << bit;
        expect((await unlessRefused(() => readTable(bytes)))?.columns ?? columns).toEqual(columns);
      }),
      SEEDED,
    );
  }
});

test("any cells give a valid request that accounts for every row, or a clear error", async () => {
  const odd = fc.oneof(
    fc.constantFrom(null, "", "NA", "Total", "1,234", "5%", "01/02/03", "yes", "#N/A", "__proto__", 0, 1),
    fc.double(),
    fc.string(),
    fc.date(),
  );
  const mostly = (usual) => fc.oneof({ arbitrary: usual, weight: 12 }, odd);
  const rows = fc.array(fc.tuple(mostly(fc.nat(50)), mostly(fc.nat(1)), odd, odd));
  await fc.assert(
    fc.asyncProperty(rows, async (cells) => {
      const table = await unlessRefused(() =>
        tableFromCells([["price", "bought", "a", "b"], ...cells, [7.77, 1, 1, 1]]),
      );
      if (!table) return;
      proposeColumns(table);
      const ignored = table.ignoredRows.reduce((count, { row, lastRow }) => count + lastRow - row + 1, 0);
      expect(table.rowNumbers.length + ignored).toBe(cells.length + 1);
      const built = await unlessRefused(() => buildRequest(table, { price: "A", demand: "B" }));
      if (built) requestSchema.parse(built.request);
    }),
    SEEDED,
  );
});

test("corrupted files never fail unexpectedly", async () => {
  const rows = [
    ["price", "bought"],
    [10, 1],
    [12, 0],
  ];
  const files = [await workbook({ Offers: rows }), Buffer.from(rows.join("\n"))];
  const changes = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), changes, async (file, edits) => {
      const bytes = Uint8Array.from(file);
      for (const [at, byte] of edits) bytes[at % bytes.length] = byte;
      const table = await unlessRefused(() => readTable(bytes));
      if (table) expect(table.columns[0].cells).toHaveLength(table.rowNumbers.length);
    }),
    SEEDED,
  );
});

test("any typed multiplier is positive and finite, or refused", async () => {
  await fc.assert(
    fc.asyncProperty(fc.oneof(fc.double(), fc.string({ unit: fc.constantFrom(..."0159.,%+-x ") })), async (typed) => {
      const multiplier = (await unlessRefused(() => parseMultiplier(typed))) ?? 1;
      expect(multiplier > 0 && Number.isFinite(multiplier)).toBe(true);
    }),
    SEEDED,
  );
});

test("cells stay apart when there are more different ones than can be remembered", () => {
  const rows = Array.from({ length: 40_000 }, (_, row) => [`${row}`, `${(row * 7919) % 100_003}`, `é${row % 7}`]);
  const split = [...splitRows(rows.join("\n"), ",")];
  expect(split.filter(({ fields }, row) => fields.join() !== rows[row].join())).toEqual([]);
  expect(split).toHaveLength(rows.length);
});
