/** Browsers need the address until they have begun to save, and do not tell when that is. */
const KEEP_ADDRESS_MILLISECONDS = 60_000;

export function saveFile(fileName: string, content: string | Uint8Array): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type: "application/octet-stream" }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEEP_ADDRESS_MILLISECONDS);
}
