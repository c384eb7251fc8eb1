import { digest } from "../access/caller.js";
import { KEY_HOLDERS } from "../events.js";
import type { Folder } from "../storage/folder.js";
import type { Storage } from "../storage/storage.js";
import type { JobRecord } from "./record.js";

/** Later than any job. Storage lists names in rising order, so counting back from it puts the newest first. */
const END_OF_TIME = 10 ** 13 - 1;

/** An owner's name comes from a token, so only its hash becomes part of a blob's name. */
export function folderOf(storage: Storage, owner: string | undefined): Folder {
  return storage.owners.folder(owner === undefined ? KEY_HOLDERS : digest(owner).toString("hex"));
}

/** One owner's jobs, as an empty blob for each. The records themselves decide who may open them. */
export class JobIndex {
  readonly #folder: Folder;

  constructor(storage: Storage, owner: string | undefined) {
    this.#folder = folderOf(storage, owner).folder("jobs");
  }

  async add(record: JobRecord): Promise<void> {
    await this.#folder.create(nameOf(record), new Uint8Array());
  }

  remove(record: JobRecord): Promise<void> {
    return this.#folder.delete(nameOf(record));
  }

  /** The ids of the latest jobs, newest first. */
  async latest(count: number): Promise<string[]> {
    const ids = new Set<string>();
    for await (const { name } of this.#folder.list("", count)) {
      if (ids.add(name.split("_").at(-1)!).size === count) break;
    }
    return [...ids];
  }
}

function nameOf({ id, createdAt }: JobRecord): string {
  return `${END_OF_TIME - Date.parse(createdAt)}_${id}`;
}
