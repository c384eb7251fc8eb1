import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { get } from "node:https";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generateCertificates } from "office-addin-dev-certs";
import { expect, onTestFinished, test, vi } from "vitest";
import { addressesIn } from "./rules.js";

test("sideloading serves every address in its manifest over HTTPS", async () => {
  const folder = mkdtempSync(join(tmpdir(), "counterprice-sideload-"));
  const [ca, cert, key, out] = ["ca.crt", "host.crt", "host.key", "manifest.xml"].map((name) => join(folder, name));
  // Only this test's own requests trust the certificate. Nothing is installed on the machine.
  await generateCertificates(ca, cert, key);

  const command = ["--import", "tsx", "tools/sideload.ts", "--cert", cert, "--key", key, "--out", out];
  const server = spawn(process.execPath, command, { env: { ...process.env, PORT: "0", COUNTERPRICE_DATA: folder } });
  const closed = once(server, "close");
  onTestFinished(async () => {
    server.kill();
    await closed;
    rmSync(folder, { recursive: true, maxRetries: 5 });
  });
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (output += chunk));
  await vi.waitUntil(() => output.includes(out) || server.exitCode !== null, { timeout: 100_000 });
  expect(output).toContain(out);

  for (const address of addressesIn(readFileSync(out, "utf8"))) {
    const [response] = await once(get(address, { ca: readFileSync(ca), family: 4 }), "response");
    expect(response.resume().statusCode, address).toBe(200);
    if (address.endsWith(".json")) expect(response.headers["access-control-allow-origin"]).toBe("*");
  }
});
