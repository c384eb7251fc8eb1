import { describe, expect, test } from "vitest";
import { Workbook } from "./index.js";

/** Sends one action on a range of the first sheet, as office.js would. Gives its value, or the code of its refusal. */
function act(workbook, [row, column, rows, columns], action) {
  const ObjectPaths = {
    1: { ObjectPathType: 1 },
    2: { ObjectPathType: 4, ParentObjectPathId: 1, Name: "Worksheets" },
    3: { ObjectPathType: 3, ParentObjectPathId: 2, Name: "GetActiveWorksheet" },
    4: {
      ObjectPathType: 3,
      ParentObjectPathId: 3,
      Name: "GetRangeByIndexes",
      ArgumentInfo: { Arguments: [row, column, rows, columns] },
    },
  };
  const reply = workbook.execute({ ObjectPaths, Actions: [{ Id: 5, ObjectPathId: 4, ...action }] });
  return reply.Error?.Code ?? reply.Results[0].Value;
}

const write = (workbook, range, values) =>
  act(workbook, range, { ActionType: 4, Name: "Values", ArgumentInfo: { Arguments: [values] } });
const load = (workbook, range, name) => act(workbook, range, { ActionType: 2, QueryInfo: { Select: [name] } });

describe("the simulated workbook has Excel's traps", () => {
  test("written text is parsed unless it starts with an apostrophe, and null keeps the old value", () => {
    const workbook = new Workbook({ sheets: { Data: [["old"]] } });
    write(workbook, [0, 0, 1, 7], [[null, "=1+1", "-x", "+5%", "1,234", "1/2/2024", "'=1+1"]]);
    expect(workbook.active.values()).toEqual([["old", 2, "#NAME?", 0.05, 1234, 45_293, "=1+1"]]);
    expect(workbook.active.formulas()).toEqual(["=1+1", "-x"]);
  });

  test("a wrong shape, a malformed formula and a protected sheet are refused", () => {
    const workbook = new Workbook();
    expect(write(workbook, [0, 0, 2, 1], [[1, 2]])).toBe("InvalidArgument");
    expect(write(workbook, [0, 0, 1, 1], [["=SUM("]])).toBe("InvalidArgument");
    workbook.active.protected = true;
    expect(write(workbook, [0, 0, 1, 1], [[1]])).toBe("AccessDenied");
  });

  test("a write under a filter is misplaced", () => {
    const workbook = new Workbook();
    workbook.active.filteredRows.add(1);
    write(workbook, [0, 0, 3, 1], [[1], [2], [3]]);
    expect(workbook.active.values()).toEqual([[1], [""], [1]]);
  });

  test("a whole column, or more than 5 million cells, has null values", () => {
    expect(load(new Workbook(), [0, 0, 1_048_576, 1], "values").Values).toBeNull();
    expect(load(new Workbook(), [0, 0, 100_000, 51], "values").Values).toBeNull();
  });

  test("a member is refused if it is newer than the host, or not simulated", () => {
    expect(load(new Workbook({ excelApi: "1.9" }), [0, 0, 1, 1], "hasSpill")).toBe("ApiNotFound");
    expect(load(new Workbook({ excelApi: "1.12" }), [0, 0, 1, 1], "hasSpill")).toBe("SimulatedHostUnsupported");
  });
});
