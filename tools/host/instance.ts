import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { HostOptions } from "./host.js";

export interface Instance {
  url: string;
  /** All that it has logged. */
  log(): string;
  /** Gives its peak memory, in bytes. */
  stop(): Promise<number>;
}

/** Starts the built app in a process of its own, so that its memory and its log are its own. */
export async function startInstance(options: Partial<HostOptions>, env: Record<string, string>): Promise<Instance> {
  const appFolder = fileURLToPath(new URL("../..", import.meta.url));
  const child = fork(new URL("process.ts", import.meta.url), [JSON.stringify({ appFolder, port: 0, ...options })], {
    env: { ...process.env, ...env },
    stdio: ["ignore", "inherit", "pipe", "ipc"],
  });
  let log = "";
  child.stderr!.on("data", (chunk: Buffer) => (log += chunk.toString()));
  const died = once(child, "close").then(() => Promise.reject(new Error(`An instance stopped:\n${log}`)));
  const nextMessage = async <T>(): Promise<T> => (await Promise.race([once(child, "message"), died]))[0] as T;
  return {
    url: await nextMessage<string>(),
    log: () => log,
    async stop() {
      child.send("peak");
      const peakBytes = await nextMessage<number>();
      child.disconnect();
      return peakBytes;
    },
  };
}
