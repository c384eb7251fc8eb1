/**
 * What the releases offered and stored is in test/fixtures/release, and must keep working for good. These tests allow
 * additions, and reach the product only as a user does, so that its inside is free to change.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { BlobServiceClient } from "@azure/storage-blob";

const FOLDER = fileURLToPath(new URL("../fixtures/release", import.meta.url));

export const specimenPath = (name) => join(FOLDER, name);
export const specimenText = (name) => readFileSync(specimenPath(name), "utf8");
export const specimen = (name) => JSON.parse(specimenText(name));

/** Each release's folder. That of b5a12a9 is the root, and a later one holds only what it added. */
export const RELEASES = ["", "fcb26a6/"];

/** One list of a specimen, joined over the releases. An object's entries count as a list. */
export function ofEveryRelease(name, field) {
  return RELEASES.flatMap((release) => {
    const part = field ? specimen(release + name)[field] : specimen(release + name);
    return Array.isArray(part) ? part : Object.entries(part);
  });
}

/** The function key that the release's service had. */
export const KEY = "specimen-key";

/** App settings under which no specimen is too old, so that its dates need no editing. */
export const AGELESS = {
  COUNTERPRICE_JOB_HOURS: "1e6",
  COUNTERPRICE_RETENTION_HOURS: "1e6",
  COUNTERPRICE_STALL_SECONDS: "4e9",
};

/** Uploads one of a release's containers, byte for byte. */
export async function restoreContainer(storage, name, release = "") {
  const container = BlobServiceClient.fromConnectionString(storage).getContainerClient(name);
  await container.createIfNotExists();
  const root = specimenPath(`${release}storage/${name}`);
  const files = readdirSync(root, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const upload = (path) => container.getBlockBlobClient(relative(root, path).replaceAll(sep, "/")).uploadFile(path);
  await Promise.all(files.map(({ parentPath, name }) => upload(join(parentPath, name))));
}

/** The stored result of the job "search" or "plan" of release fcb26a6. */
export function resultOfTask(task) {
  return specimen(`fcb26a6/storage/jobs/${specimen("fcb26a6/service.json").jobs[task]}/outputs/result.json`);
}

/** A CSV specimen as the cells of a sheet. */
export function cellsOf(name) {
  const toCell = (text) => (text === "" || Number.isNaN(Number(text)) ? text : Number(text));
  return specimenText(name)
    .trimEnd()
    .split("\n")
    .map((line) => line.split(",").map(toCell));
}
