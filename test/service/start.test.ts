import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { listen } from "../../tools/host/ports.js";
import { call, eventually, post, whenEnded } from "./support/client.js";
import { smallRequest } from "./support/offers.js";

const data = mkdtempSync(join(tmpdir(), "counterprice-data-"));
afterAll(() => rmSync(data, { recursive: true, force: true }));

function start(port: string) {
  const env = { ...process.env, PORT: port, COUNTERPRICE_DATA: data, COUNTERPRICE_KEY: "" };
  const child = spawn(process.execPath, ["--import", "tsx", "tools/start.ts"], { env });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  const ended = once(child, "close").then(([code]) => ({ code, output }));
  const stop = () => (child.kill("SIGINT"), ended);
  onTestFinished(async () => void (await stop()));
  return { ended, stop, url: () => eventually(() => /Open (\S+)\/ /.exec(output)![1]) };
}

async function hold(port: number) {
  const server = createServer();
  onTestFinished(() => void server.close());
  return { server, port: await listen(server, port) };
}

// Windows has no signal that lets a process tidy up when another sends it.
test.skipIf(process.platform === "win32")("jobs last across a restart, and a second copy shares them", async () => {
  const first = start("0");
  const { body: job } = await post(`${await first.url()}/api/jobs`, smallRequest());
  const result = (await call((await whenEnded(job.statusUrl)).resultUrl)).text;
  const resultFrom = async (copy) => (await call(`${await copy.url()}/api/jobs/${job.id}/result`)).text;

  const second = start("0");
  expect(await resultFrom(second)).toBe(result);
  expect((await second.stop()).output).toContain("shared");
  expect((await first.stop()).code).toBe(0);

  expect(await resultFrom(start("0"))).toBe(result);
});

test("servers listen on loopback only, and a PORT that is taken or mistyped is named", async () => {
  const { server, port } = await hold(0);
  expect(server.address()).toMatchObject({ address: "127.0.0.1" });
  expect(await start(String(port)).ended).toEqual({
    code: 1,
    output: expect.stringContaining(`Port ${port} is in use`),
  });
  expect(await start("seventy").ended).toEqual({ code: 1, output: expect.stringContaining("PORT") });
});
