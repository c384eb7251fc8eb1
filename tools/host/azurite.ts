import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { LOOPBACK } from "./ports.js";

const require = createRequire(import.meta.url);
const STOP_MILLISECONDS = 10_000;

/** Runs inside Azurite, so that it saves its data and leaves even when its parent is killed outright. */
const LEAVE_WITH_PARENT = `process.once("disconnect", () => {
  process.emit("SIGTERM");
  setTimeout(() => process.exit(), ${STOP_MILLISECONDS}).unref();
});
for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});`;

export interface StoragePorts {
  blobPort: number;
  queuePort: number;
}

export interface AzuriteOptions extends Partial<StoragePorts> {
  /** Where the data lasts. Without it, data is kept in memory. */
  folder?: string;
}

export interface Azurite extends StoragePorts {
  connectionString: string;
  stop(): Promise<void>;
}

/** Starts the storage emulator on loopback, with telemetry off, on free ports unless told which. */
export async function startAzurite({ folder, blobPort = 0, queuePort = 0 }: AzuriteOptions = {}): Promise<Azurite> {
  if (folder) mkdirSync(folder, { recursive: true });
  const child = spawn(
    process.execPath,
    [
      ...["--import", `data:text/javascript,${encodeURIComponent(LEAVE_WITH_PARENT)}`],
      require.resolve("azurite/dist/src/azurite.js"),
      ...["--blobHost", LOOPBACK, "--queueHost", LOOPBACK, "--tableHost", LOOPBACK],
      ...["--blobPort", String(blobPort), "--queuePort", String(queuePort), "--tablePort", "0"],
      ...["--disableTelemetry", "--skipApiVersionCheck", "--silent"],
      ...(folder ? ["--location", folder] : ["--inMemoryPersistence"]),
    ],
    // Detached, so that Ctrl+C reaches the host first and it can hand its queue message back.
    { cwd: tmpdir(), stdio: ["ignore", "pipe", "pipe", "ipc"], detached: true, windowsHide: true },
  );
  const ports = await whenListening(child);
  return { ...ports, connectionString: connectionStringFor(ports), stop: () => stop(child) };
}

/** Names the emulator's one account, whose key is public, at these ports. */
export function connectionStringFor({ blobPort, queuePort }: StoragePorts): string {
  const constants = require("azurite/dist/src/blob/utils/constants.js") as Record<string, string>;
  const { EMULATOR_ACCOUNT_NAME: account, EMULATOR_ACCOUNT_KEY_STR: key } = constants;
  return [
    "DefaultEndpointsProtocol=http",
    `AccountName=${account}`,
    `AccountKey=${key}`,
    `BlobEndpoint=http://${LOOPBACK}:${blobPort}/${account}`,
    `QueueEndpoint=http://${LOOPBACK}:${queuePort}/${account}`,
  ].join(";");
}

function whenListening(child: ChildProcess): Promise<StoragePorts> {
  return new Promise((resolve, reject) => {
    let output = "";
    const portOf = (service: string): number =>
      Number(new RegExp(`${service} service is successfully listening at \\S+:(\\d+)\\s`).exec(output)?.[1]);
    const read = (chunk: Buffer): void => {
      output += chunk.toString();
      // The table service, which nothing uses, starts last.
      if (portOf("Table")) resolve({ blobPort: portOf("Blob"), queuePort: portOf("Queue") });
    };
    child.stdout!.on("data", read);
    child.stderr!.on("data", read);
    child.once("error", reject);
    child.once("close", () => reject(new Error(`The storage emulator did not start:\n${output}`)));
  });
}

async function stop(child: ChildProcess): Promise<void> {
  if (child.exitCode !== null || child.signalCode !== null) return;
  const exited = once(child, "exit");
  if (child.connected) child.disconnect();
  await exited;
}
