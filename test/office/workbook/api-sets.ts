import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { HostError } from "./host-error.js";

let minorVersions;

/** Maps "Range.getTables" to 9, from the "[Api set: ExcelApi 1.9]" notes in Microsoft's own type definitions. */
function readMinorVersions() {
  const versions = new Map();
  let [className, noted] = [undefined, undefined];
  for (const line of readFileSync(createRequire(import.meta.url).resolve("@types/office-js/index.d.ts"), "utf8").split(
    "\n",
  )) {
    const note = /\[Api set: ExcelApi(Online|Desktop)? 1\.(\d+)/.exec(line);
    const opening = /^ {4}(class|interface|enum|namespace) (\w+)/.exec(line);
    const member = /^ {8}(?:readonly )?(\w+)[(:]/.exec(line);
    if (note) noted = note[1] ? Infinity : Number(note[2]);
    if (opening) className = opening[1] === "class" ? opening[2] : undefined;
    if (member && className && noted) versions.set(`${className}.${member[1]}`.toLowerCase(), noted);
    if (opening || member) noted = undefined;
  }
  return versions;
}

/** Refuses a member that an Excel of this version lacks. office.js leaves that check to the host for loads and sets. */
export function requireApi(excelApi, className, member) {
  minorVersions ??= readMinorVersions();
  const needed = minorVersions.get(`${className}.${member}`.toLowerCase()) ?? 0;
  if (needed > Number(excelApi.split(".")[1])) {
    throw new HostError("ApiNotFound", `${className}.${member} is not in ExcelApi ${excelApi}.`);
  }
}
