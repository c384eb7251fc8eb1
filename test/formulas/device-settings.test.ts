import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { DEFAULT_SETTINGS, deviceStore, loadSettings, saveSettings } from "../../addin/engine/index.js";

const NAME = "counterprice.settings";
let stored: Map<string, string>;

beforeEach(() => {
  stored = new Map();
  vi.stubGlobal("localStorage", {
    getItem: (name) => stored.get(name) ?? null,
    setItem: (name, text) => stored.set(name, text),
    removeItem: (name) => stored.delete(name),
  });
});
afterEach(() => {
  deviceStore.remove("settings");
  vi.unstubAllGlobals();
});

const withCode = (code) => expect.objectContaining({ code });

test("the service is the default, and a choice is kept", () => {
  expect(loadSettings()).toEqual({ computeOn: "service", serviceUrl: "", key: "" });
  saveSettings({ computeOn: "device", serviceUrl: "", key: " abc== \n" });
  expect(loadSettings()).toEqual({ computeOn: "device", serviceUrl: "", key: "abc==" });
  expect(JSON.parse(stored.get(NAME)!).formatVersion).toBe(1);
});

test.for([
  [" Pricing.example ", "https://pricing.example"],
  ["https://pricing.example/api/evaluate", "https://pricing.example"],
  ["https://pricing.example/excel.html?_host_Info=Excel", "https://pricing.example"],
  ["https://api.example/apiary/", "https://api.example/apiary"],
  ["http://127.0.0.1:7071/", "http://127.0.0.1:7071"],
])("the address %j is kept as %s", ([serviceUrl, tidy]) => {
  expect(saveSettings({ ...DEFAULT_SETTINGS, serviceUrl }).serviceUrl).toBe(tidy);
});

test.for([
  [{ serviceUrl: "http://pricing.example" }, "bad-address"],
  [{ serviceUrl: "my pricing service" }, "bad-address"],
  [{ serviceUrl: "https://pricing.example/api/evaluate?code=abc" }, "bad-address"],
  [{ key: "abc…" }, "bad-key"],
] as const)("%o is refused and nothing is stored", ([change, code]) => {
  expect(() => saveSettings({ ...DEFAULT_SETTINGS, ...change })).toThrow(withCode(code));
  expect(stored.size).toBe(0);
});

test("settings of a newer format are neither used nor overwritten", () => {
  const newer = JSON.stringify({ ...DEFAULT_SETTINGS, formatVersion: 2 });
  stored.set(NAME, newer);
  expect(loadSettings).toThrow(withCode("newer-format"));
  expect(() => saveSettings(DEFAULT_SETTINGS)).toThrow(withCode("newer-format"));
  expect(stored.get(NAME)).toBe(newer);
});

test("damaged settings do not fall back on the service, and saving mends them", () => {
  stored.set(NAME, '{"computeOn":"dev');
  expect(loadSettings).toThrow(withCode("damaged-settings"));
  saveSettings(DEFAULT_SETTINGS);
  expect(loadSettings()).toEqual(DEFAULT_SETTINGS);
});

test("where storage is blocked, the user is told and the choice still applies", () => {
  vi.stubGlobal("localStorage", undefined);
  expect(() => saveSettings({ ...DEFAULT_SETTINGS, computeOn: "device" })).toThrow(withCode("storage-blocked"));
  expect(loadSettings().computeOn).toBe("device");
});

test("Office's storage partitions do not see each other's key", () => {
  vi.stubGlobal("Office", { context: { partitionKey: "first" } });
  saveSettings({ ...DEFAULT_SETTINGS, key: "abc" });
  vi.stubGlobal("Office", { context: { partitionKey: "second" } });
  expect(loadSettings().key).toBe("");
});
