import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { type HostOptions, startHost } from "./host.js";
import { openLastingStorage } from "./lasting-storage.js";
import { isFree } from "./ports.js";

const PROJECT_FOLDER = fileURLToPath(new URL("../..", import.meta.url));
const USUAL_PORT = 7071;
const PORTS_TO_TRY = 20;

/**
 * Serves the checkout's build, with storage that lasts in .data/, until the process is told to stop.
 * Without `port` it takes PORT, or else the first free port from 7071. Gives the service's address.
 */
export async function serve({ port, tls }: Partial<Pick<HostOptions, "port" | "tls">> = {}): Promise<string> {
  const { COUNTERPRICE_KEY: key, COUNTERPRICE_ALLOWED_ORIGINS: origins, COUNTERPRICE_DATA: data } = process.env;
  const chosenPort = await choosePort(port ?? portFromEnvironment());
  const folder = data ? resolve(data) : join(PROJECT_FOLDER, ".data");
  const storage = await openLastingStorage(folder);
  const host = await startHost({
    appFolder: PROJECT_FOLDER,
    port: chosenPort,
    tls,
    key,
    storage: storage.connectionString,
    allowedOrigins: origins?.split(",").map((origin) => origin.trim()),
  }).catch(async (thrown: unknown) => {
    await storage.stop();
    throw thrown;
  });
  stopOnSignal(async () => {
    await host.stop();
    await storage.stop();
  });

  const sharing = storage.shared ? ", shared with the copy already running" : "";
  const issuer = process.env.COUNTERPRICE_ISSUER;
  const keyUse = key
    ? `${issuer ? "taken" : "required"}, from COUNTERPRICE_KEY`
    : `none ${issuer ? "taken" : "needed"}`;
  console.log(`
Counterprice is running. Open ${host.url}/ in a browser.

  API      ${host.url}/api/openapi.json
  Key      ${keyUse}${issuer ? `\n  Sign-in  with ${issuer}` : ""}
  Storage  ${folder} (blobs on port ${storage.blobPort}, queues on ${storage.queuePort}${sharing})

Press Ctrl+C to stop.`);
  return host.url;
}

function portFromEnvironment(): number | undefined {
  const { PORT } = process.env;
  if (!PORT) return undefined;
  if (/^\d+$/.test(PORT) && Number(PORT) < 65536) return Number(PORT);
  throw new Error(`PORT is "${PORT}", which is not a port. Set it to a number such as ${USUAL_PORT}, or unset it.`);
}

async function choosePort(wanted?: number): Promise<number> {
  if (wanted !== undefined) {
    if (await isFree(wanted)) return wanted;
    throw new Error(`Port ${wanted} is in use or not allowed. Stop the program that holds it, or set PORT to another.`);
  }
  for (let port = USUAL_PORT; port < USUAL_PORT + PORTS_TO_TRY; port++) {
    if (!(await isFree(port))) continue;
    if (port !== USUAL_PORT) console.log(`Port ${USUAL_PORT} is in use, so Counterprice takes ${port}.`);
    return port;
  }
  return 0;
}

function stopOnSignal(stop: () => Promise<void>): void {
  // npm and tsx each pass a signal on, so one Ctrl+C can arrive several times.
  let stopping: Promise<void> | undefined;
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    process.on(signal, () => {
      stopping ??= stop().finally(() => process.exit());
    });
  }
}
