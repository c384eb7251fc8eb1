import { createServer as createHttpServer } from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { type LoadedFunction, loadApp, type Log } from "./app.js";
import type { Deployment } from "./azure.js";
import { runBlobTrigger } from "./blob-trigger.js";
import { type QueueConfig, readHostConfig } from "./config.js";
import { createListener } from "./http.js";
import { listen, LOOPBACK } from "./ports.js";
import { runQueueTrigger } from "./queue-trigger.js";
import { runTimerTrigger } from "./timer-trigger.js";

export interface HostOptions {
  /** The folder that holds host.json and package.json. */
  appFolder: string;
  /** 0 takes any free port. */
  port: number;
  /** A storage connection string. Without one, jobs are off. */
  storage?: string;
  /** The function key. Without one, every route is open. */
  key?: string;
  /** Serves HTTPS with this certificate. */
  tls?: { cert: string | Buffer; key: string | Buffer };
  /** Origins besides the host's own whose pages may call it. */
  allowedOrigins?: string[];
  /** Treats requests as this deployment would, faults included, in place of the local check of origins. */
  azure?: Deployment;
  /** How long a queue message stays hidden if this host dies while holding it. */
  leaseSeconds?: number;
}

export interface Host {
  url: string;
  /** Stops listening and hands any queue message in progress back. The app's threads end with the process. */
  stop(): Promise<void>;
}

const log: Log = (line) => console.error(`${new Date().toISOString()} ${line}`);

/** Runs the built function app, unchanged, in this process. A process can hold one host. */
export async function startHost(options: HostOptions): Promise<Host> {
  const { appFolder, storage, key, tls, azure, allowedOrigins = [] } = options;
  setAppSettings(options);
  const { routePrefix, queues } = readHostConfig(appFolder);
  const functions = await loadApp(appFolder, log);

  const protocol = tls ? "https" : "http";
  const listener = createListener({
    functions: functions.filter(({ trigger }) => trigger.type === "httpTrigger"),
    routePrefix,
    protocol,
    key,
    allowedOrigins,
    azure,
    log,
  });
  const server = tls ? createHttpsServer(tls, listener) : createHttpServer(listener);
  // Longer than clients keep an idle connection, so that the host never closes one that is about to be used.
  server.keepAliveTimeout = 120_000;
  const port = await listen(server, options.port);

  const stopping = new AbortController();
  const triggers =
    storage && !azure?.httpOnly ? startTriggers(functions, queues, { ...options, storage }, stopping.signal) : [];
  return {
    url: `${protocol}://${tls ? "localhost" : LOOPBACK}:${port}`,
    async stop() {
      stopping.abort();
      server.close();
      server.closeAllConnections();
      await Promise.all(triggers);
    },
  };
}

/** The app uses the storage given here and no other: never an account or identity from the user's environment. */
function setAppSettings({ storage, key, azure }: HostOptions): void {
  for (const name of Object.keys(process.env)) {
    if (name.toLowerCase().startsWith("azurewebjobsstorage")) delete process.env[name];
  }
  if (storage) process.env.AzureWebJobsStorage = storage;
  // With sign-in, the app checks the key itself.
  if (key) process.env.COUNTERPRICE_KEY = key;
  process.env.COUNTERPRICE_KEY_REQUIRED = String(Boolean(key));
  // This host checks origins itself, and has two names of its own.
  if (!azure) delete process.env.COUNTERPRICE_ALLOWED_ORIGINS;
}

function startTriggers(
  functions: LoadedFunction[],
  queues: QueueConfig,
  { storage, leaseSeconds = 30 }: HostOptions & { storage: string },
  stopping: AbortSignal,
): Promise<void>[] {
  return functions.flatMap((target) => {
    switch (target.trigger.type) {
      case "queueTrigger":
        return runQueueTrigger(target, { ...queues, storage, leaseSeconds, stopping, log });
      case "blobTrigger":
        return runBlobTrigger(target, { storage, stopping, log });
      case "timerTrigger":
        // As on Azure, a schedule that cannot be read stops its own function and no other.
        return runTimerTrigger(target, stopping, log).catch((thrown: unknown) =>
          log(`${target.name} will not run on the schedule "${target.trigger.schedule}": ${String(thrown)}`),
        );
      default:
        return [];
    }
  });
}
