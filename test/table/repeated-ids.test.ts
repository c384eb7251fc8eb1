import { describe, expect, test } from "vitest";
import { validateRequest } from "../../shared/api/request/validate.js";
import { LIMITS } from "../../shared/limits.js";
import { proposeColumns, tableFromCells } from "../../shared/table/index.js";
import { cellsOf, fault, fromColumns, fromFile } from "./support.js";

const ids = (values, rows = 120, prefix = "X") => Array.from({ length: rows }, (_, row) => `${prefix}${row % values}`);
const digits = (values) => ids(values, 120, "").map((id) => 100 + Number(id));
const notes = ({ reading }) =>
  reading.notes.filter(({ code }) => code === "repeated-id").map(({ column, severity }) => `${severity}: ${column}`);
const proposed = (columns) => proposeColumns(tableFromCells(cellsOf(columns)));
const policies = [{ multiplier: 1.05 }];

test("the products of a short panel are a text feature, and the reading says so", async () => {
  const read = await fromFile(fault("short-panel.csv"), { demand: "units", options: { outcome: "quantity" } });
  expect([read.featureNames, read.features[0], read.customerId]).toEqual([["product_id"], ["P000"], undefined]);
  expect(read.reading.notes).toMatchObject([
    { message: expect.stringMatching(/300 values in 1,800 rows.*compared with each other/) },
  ]);
});

describe("an id with several rows", () => {
  test.each([
    ["store_id", ids(40)],
    ["ItemID", digits(60)],
    ["product", digits(40)],
    ["Store No.", digits(20)],
    ["id", ids(4)],
  ])("is a text feature under %s", (name, cells) => {
    const read = fromColumns({ [name]: cells });
    expect([read.features.flat(), notes(read)]).toEqual([cells.map(String), [`note: ${name}`]]);
    expect(proposed({ [name]: cells })).toMatchObject({ features: [name], customerId: undefined });
  });

  test.each(["customer_id", "id", "policy_id", "email"])("is the customer id under %s", (name) => {
    const read = fromColumns({ [name]: ids(40) });
    expect([read.customerId, read.features, notes(read)]).toEqual([ids(40), undefined, [`note: ${name}`]]);
    expect(read.reading.columns[2].role).toBe("customer-id");
    expect(proposed({ [name]: ids(40) })).toMatchObject({ features: [], customerId: name });
  });

  test("is the customer id if it has more products than a feature may have", () => {
    const products = ids(LIMITS.categories + 1, 2 * LIMITS.categories);
    expect(fromColumns({ product_id: products }).customerId).toEqual(products);
  });

  test("gives way to the customers, with a caution only if its rows cross theirs", () => {
    const read = fromColumns({ order_id: ids(60), agent_id: ids(17), user_id: ids(30), item_id: ids(24) });
    expect([read.columnNames.customerId, read.featureNames]).toEqual(["user_id", ["item_id"]]);
    expect(notes(read)).toEqual(["note: user_id", "caution: agent_id", "note: item_id"]);
  });

  test("is read as text in other customers too", () => {
    const customers = tableFromCells([
      ["product", "price"],
      [103, 12],
      [104, 15],
    ]);
    const { request } = fromColumns({ product: digits(40) }, { policies: [{ customers }] });
    expect(request.policies[0].features).toEqual([["103"], ["104"]]);
  });

  test("is left out on request", () => {
    const read = fromColumns({ item_id: ids(40), order_id: ids(60) }, { exclude: ["item_id", "order_id"] });
    expect([read.features, read.customerId, notes(read)]).toEqual([undefined, undefined, []]);
  });
});

test.each([
  ["a first name", { "first name": ids(40) }],
  ["a count of items", { items: digits(40) }],
  ["a price in the market", { market: digits(40) }],
  ["an id that hardly repeats", { order_id: ids(115) }],
])("%s is no such id", (_, columns) => {
  const read = fromColumns(columns);
  expect([read.customerId, notes(read)]).toEqual([undefined, []]);
});

test.each([
  ["item_id", "a list of features", { features: ["size"] }],
  ["item_id", "length scales", { options: { kernel: { lengthScales: [1, 1] } } }],
  [
    "item_id",
    "other customers",
    {
      policies: [
        {
          customers: tableFromCells([
            ["size", "price"],
            [1, 12],
            [2, 15],
          ]),
        },
      ],
    },
  ],
  ["item_id", "a plan", { plan: {} }],
  ["user_id", "a plan", { plan: {} }],
  ["user_id", "Bernstein's bound", { options: { interval: "bernstein" } }],
])("%s gets a caution, and the request stays valid, where %s leaves it no place", (name, _, spec) => {
  const read = fromColumns({ size: digits(7), [name]: ids(40) }, { policies, ...spec });
  expect([read.featureNames, read.customerId, notes(read)]).toEqual([["size"], undefined, [`caution: ${name}`]]);
  expect(validateRequest(read.request)).toBe(read.request);
});
