import { describe, expect, onTestFinished, test, vi } from "vitest";
import { describeFault } from "../../functions/faults.js";
import { settings } from "../../functions/settings.js";
import { storageSettings } from "../../functions/storage/connection.js";
import { CounterpriceError } from "../../shared/errors.js";

test.each(["soon", "0", "-1"])("a setting of %s is refused by name", (value) => {
  vi.stubEnv("COUNTERPRICE_RETENTION_HOURS", value);
  onTestFinished(() => void vi.unstubAllEnvs());
  expect(settings.retentionHours).toThrow("COUNTERPRICE_RETENTION_HOURS");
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
