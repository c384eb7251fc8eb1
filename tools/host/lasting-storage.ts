import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Azurite, connectionStringFor, startAzurite, type StoragePorts } from "./azurite.js";
import { isFree } from "./ports.js";

/** Where Azure's tools look for the emulator. */
const USUAL_PORTS: StoragePorts = { blobPort: 10000, queuePort: 10001 };

interface Owner extends StoragePorts {
  pid: number;
}

/** Starts Azurite on a folder. Two emulators would corrupt one folder, so one that already runs there is shared. */
export async function openLastingStorage(folder: string): Promise<Azurite & { shared: boolean }> {
  mkdirSync(folder, { recursive: true });
  const ownerFile = join(folder, "owner.json");
  const owner = await liveOwner(ownerFile);
  if (owner) return { ...owner, connectionString: connectionStringFor(owner), shared: true, stop: async () => {} };

  const usualPortsAreFree = (await isFree(USUAL_PORTS.blobPort)) && (await isFree(USUAL_PORTS.queuePort));
  // Another program can still take a port between the look and the start.
  const onUsualPorts = usualPortsAreFree && (await startAzurite({ folder, ...USUAL_PORTS }).catch(() => undefined));
  const azurite = onUsualPorts || (await startAzurite({ folder }));
  const { blobPort, queuePort } = azurite;
  writeFileSync(ownerFile, JSON.stringify({ pid: process.pid, blobPort, queuePort } satisfies Owner));
  return {
    ...azurite,
    shared: false,
    async stop() {
      await azurite.stop();
      rmSync(ownerFile, { force: true });
    },
  };
}

async function liveOwner(ownerFile: string): Promise<Owner | undefined> {
  try {
    const owner = JSON.parse(readFileSync(ownerFile, "utf8")) as Owner;
    // Signal 0 only asks whether the process exists.
    process.kill(owner.pid, 0);
    return (await isFree(owner.blobPort)) ? undefined : owner;
  } catch {
    return undefined;
  }
}
