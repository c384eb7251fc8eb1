import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface QueueConfig {
  maxDequeueCount: number;
  maxPollingSeconds: number;
  /** How long a message stays hidden after its function throws. */
  retrySeconds: number;
}

export interface HostConfig {
  routePrefix: string;
  queues: QueueConfig;
}

type Extensions = Record<string, Record<string, string | number> | undefined>;

/** Reads host.json. As on Azure, a setting named `AzureFunctionsJobHost__path__to__key` overrides it. */
export function readHostConfig(appFolder: string): HostConfig {
  const { extensions } = JSON.parse(readFileSync(join(appFolder, "host.json"), "utf8")) as { extensions?: Extensions };
  const read = (extension: string, key: string, azureDefault: string): string =>
    process.env[`AzureFunctionsJobHost__extensions__${extension}__${key}`] ??
    String(extensions?.[extension]?.[key] ?? azureDefault);

  return {
    routePrefix: read("http", "routePrefix", "api"),
    queues: {
      maxDequeueCount: Number(read("queues", "maxDequeueCount", "5")),
      maxPollingSeconds: toSeconds(read("queues", "maxPollingInterval", "00:01:00")),
      retrySeconds: toSeconds(read("queues", "visibilityTimeout", "00:00:00")),
    },
  };
}

function toSeconds(timeSpan: string): number {
  return timeSpan.split(":").reduce((total, part) => total * 60 + Number(part), 0);
}
