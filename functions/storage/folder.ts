import type { BlobItem, BlobRequestConditions, BlockBlobClient, ContainerClient } from "@azure/storage-blob";
import { Fault } from "../faults.js";
import { mapInParallel } from "./parallel.js";

export interface Version {
  bytes: Uint8Array;
  etag: string;
}

export interface Facts {
  size: number;
  etag: string;
  /** Storage keeps no hash of a blob that was uploaded in blocks. */
  hash?: string;
}

/** The blobs under one prefix of a container. */
export class Folder {
  constructor(
    private readonly container: ContainerClient,
    readonly prefix = "",
  ) {}

  folder(name: string): Folder {
    return new Folder(this.container, `${this.prefix}${name}/`);
  }

  /** Reads a blob, or `count` bytes of it from `offset`. */
  async find(name: string, offset?: number, count?: number): Promise<Version | undefined> {
    const response = await this.#blob(name).download(offset, count).catch(unlessStatus(404));
    if (!response) return undefined;
    // Filled in place: gathering the chunks first would take twice the memory.
    const bytes = new Uint8Array(response.contentLength!);
    let filled = 0;
    for await (const chunk of response.readableStreamBody as AsyncIterable<Buffer>) {
      bytes.set(chunk, filled);
      filled += chunk.length;
    }
    if (filled < bytes.length) throw new Fault("A blob's download ended early.");
    return { bytes, etag: response.etag! };
  }

  async read(name: string): Promise<Uint8Array> {
    const found = await this.find(name);
    if (!found) throw new Fault("A blob that should exist is missing.");
    return found.bytes;
  }

  async facts(name: string): Promise<Facts | undefined> {
    const found = await this.#blob(name).getProperties().catch(unlessStatus(404));
    if (!found) return undefined;
    const hash = found.contentMD5 && Buffer.from(found.contentMD5).toString("base64");
    return { size: found.contentLength!, etag: found.etag!, hash };
  }

  /** Writes a blob unless it exists, so that a repeated step changes nothing. Says whether it wrote. */
  create(name: string, bytes: Uint8Array): Promise<boolean> {
    return this.#write(name, bytes, { ifNoneMatch: "*" });
  }

  /** Writes a blob only if it is still the version that was read. Says whether it wrote. */
  replace(name: string, bytes: Uint8Array, etag: string): Promise<boolean> {
    return this.#write(name, bytes, { ifMatch: etag });
  }

  async overwrite(name: string, bytes: Uint8Array): Promise<void> {
    await this.#write(name, bytes, {});
  }

  /** Writes a blob from parts, holding one at a time. Two callers may do so at once, and the first to finish stands. */
  async assemble(name: string, parts: number, readPart: (part: number) => Promise<Uint8Array>): Promise<void> {
    const blob = this.#blob(name);
    const ids = Array.from({ length: parts }, (_, part) => btoa(String(part).padStart(6, "0")));
    try {
      for (const [part, id] of ids.entries()) {
        const bytes = await readPart(part);
        await blob.stageBlock(id, bytes, bytes.length);
      }
      const blobHTTPHeaders = { blobContentType: contentTypeOf(name) };
      await blob.commitBlockList(ids, { blobHTTPHeaders, conditions: { ifNoneMatch: "*" } });
    } catch (thrown) {
      if (!(await this.facts(name))) throw thrown;
    }
  }

  /** Every blob in the folder whose name has this start, by its name in the container. */
  async *list(start = "", maxPageSize?: number): AsyncIterable<BlobItem> {
    const blobs = this.container.listBlobsFlat({ prefix: this.prefix + start || undefined });
    for await (const { segment } of blobs.byPage({ maxPageSize })) yield* segment.blobItems;
  }

  /** With an ETag, it deletes only that version. */
  async delete(name: string, ifMatch?: string): Promise<void> {
    await this.#blob(name).deleteIfExists({ conditions: { ifMatch } }).catch(unlessStatus(412));
  }

  async clear(): Promise<void> {
    const names: string[] = [];
    for await (const { name } of this.list()) names.push(name);
    await mapInParallel(names, (name) => this.container.getBlobClient(name).deleteIfExists());
  }

  async #write(name: string, bytes: Uint8Array, conditions: BlobRequestConditions): Promise<boolean> {
    const blobHTTPHeaders = { blobContentType: contentTypeOf(name) };
    const written = await this.#blob(name)
      .upload(bytes, bytes.length, { conditions, blobHTTPHeaders })
      .catch(unlessStatus(409, 412));
    return written !== undefined;
  }

  #blob(name: string): BlockBlobClient {
    return this.container.getBlockBlobClient(this.prefix + name);
  }
}

export function contentTypeOf(name: string): string {
  if (name.endsWith(".json")) return "application/json; charset=utf-8";
  if (name.endsWith(".html")) return "text/html; charset=utf-8";
  return name.endsWith(".csv") ? "text/csv; charset=utf-8" : "application/octet-stream";
}

function unlessStatus(...expected: number[]): (thrown: { statusCode?: number }) => undefined {
  return (thrown) => {
    if (!expected.includes(thrown.statusCode!)) throw thrown;
    return undefined;
  };
}
