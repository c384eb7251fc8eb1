import { setImmediate } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { identify } from "../../functions/access/caller.js";
import { describeFault } from "../../functions/faults.js";
import { Backlog } from "../../functions/http/admission.js";
import { settings } from "../../functions/settings.js";
import { storageSettings } from "../../functions/storage/connection.js";
import { CounterpriceError } from "../../shared/errors.js";

test.each(["soon", "0", "-1"])("a setting of %s is refused by name", (value) => {
  vi.stubEnv("COUNTERPRICE_RETENTION_HOURS", value);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(settings.retentionHours).toThrow("COUNTERPRICE_RETENTION_HOURS");
});

test.each([
  [{ COUNTERPRICE_ISSUER: "https://issuer.test" }, "COUNTERPRICE_AUDIENCE"],
  [{ COUNTERPRICE_AUDIENCE: "app" }, "COUNTERPRICE_ISSUER"],
  [{ COUNTERPRICE_ISSUER: "http://issuer.test", COUNTERPRICE_AUDIENCE: "app" }, "https://"],
])("sign-in settings of %j let nobody in", async (env, remedy) => {
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  await expect(identify({ headers: new Headers(), query: new URLSearchParams() })).rejects.toThrow(remedy);
});

test("an instance takes one large solve, and only a share of one person's", async () => {
  vi.stubEnv("COUNTERPRICE_WORKERS", "1");
  onTestFinished(() => void vi.unstubAllEnvs());
  const backlog = new Backlog();
  const admit = (owner: string, bytes = 1) =>
    Promise.race([
      backlog.admit({ seconds: 1, bytes, owner }, () => new Promise(() => {})),
      setImmediate("in hand"),
    ]).catch(({ status }) => status);
  const answers = [admit("ann"), admit("ann"), admit("ann"), admit("bea", 9e6), admit("carl", 9e6), admit("carl")];
  expect(await Promise.all(answers)).toEqual(["in hand", "in hand", 429, "in hand", 429, "in hand"]);
});

describe("storage settings", () => {
  const addresses = { AzureWebJobsStorage__blobServiceUri: "blobs", AzureWebJobsStorage__queueServiceUri: "queues" };
  const identity = { ...addresses, AzureWebJobsStorage__credential: "managedidentity" };

  test("an identity is chosen only when it is asked for by name", () => {
    expect(storageSettings({})).toBeUndefined();
    expect(storageSettings(addresses)).toBeUndefined();
    expect(storageSettings(identity)).toEqual({ blobUri: "blobs", queueUri: "queues" });
  });

  test("a connection string comes first", () => {
    expect(storageSettings({ ...identity, AzureWebJobsStorage: "text" })).toEqual({ connectionString: "text" });
  });
});

test("a fault's description says where it arose and quotes no data", () => {
  const data = "Mrs Confidential\n    at 12 High Street";
  for (const thrown of [new TypeError(data), new CounterpriceError("invalid-request", data), data]) {
    expect(describeFault(thrown)).not.toMatch(/Confidential|High Street/);
  }
  expect(describeFault(new TypeError(data))).toMatch(/^TypeError\n.*settings\.test\.ts/);
});
