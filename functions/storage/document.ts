import { setTimeout } from "node:timers/promises";
import { refuseNewerFormat } from "../../shared/batch/format-version.js";
import { parseJson, toJsonBytes } from "../../shared/batch/json.js";
import { Fault } from "../faults.js";
import type { Folder } from "./folder.js";

const MOST_CONFLICTS = 30;

/** A small JSON blob with a format version, which many instances may change at once. */
export class StoredDocument<Content extends { formatVersion: number }> {
  constructor(
    private readonly folder: Folder,
    private readonly name: string,
    private readonly format: { version: number; what: string },
  ) {}

  async read(): Promise<Content | undefined> {
    return (await this.#find())?.content;
  }

  /**
   * Applies `change` to the current content, and again whenever another writer got in first. A change that gives
   * undefined writes nothing. The answer is the content as it then stands.
   */
  async update(
    change: (content: Content | undefined) => Content | undefined | Promise<Content | undefined>,
  ): Promise<Content | undefined> {
    for (let conflicts = 0; conflicts < MOST_CONFLICTS; conflicts++) {
      const found = await this.#find();
      const changed = await change(found?.content);
      if (!changed) return found?.content;
      const bytes = toJsonBytes(changed);
      const writing = found ? this.folder.replace(this.name, bytes, found.etag) : this.folder.create(this.name, bytes);
      if (await writing) return changed;
      await setTimeout(Math.random() * 20 * (conflicts + 1));
    }
    throw new Fault(`${this.format.what} kept changing while it was being updated.`);
  }

  async #find(): Promise<{ content: Content; etag: string } | undefined> {
    const found = await this.folder.find(this.name);
    if (!found) return undefined;
    const content = parseJson(found.bytes, this.format.what);
    refuseNewerFormat(content, this.format.version, this.format.what);
    return { content: content as Content, etag: found.etag };
  }
}
