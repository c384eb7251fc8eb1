/** What the browser refused to store. It still applies until the page closes. */
const unsaved = new Map<string, string>();

/** Excel on the web partitions storage, and Microsoft asks that private data carry the partition's key. */
function storageKey(name: string): string {
  const partition = typeof Office === "undefined" ? undefined : Office.context?.partitionKey;
  return `${partition ?? ""}counterprice.${name}`;
}

/** Text kept on this device. Unlike document settings, it never travels with a workbook. */
export const deviceStore = {
  get(name: string): string | undefined {
    try {
      return unsaved.get(name) ?? localStorage.getItem(storageKey(name)) ?? undefined;
    } catch {
      return undefined;
    }
  },

  /** Returns false when the browser blocks storage, so that the text will be gone once the page closes. */
  set(name: string, text: string): boolean {
    try {
      localStorage.setItem(storageKey(name), text);
      unsaved.delete(name);
      return true;
    } catch {
      unsaved.set(name, text);
      return false;
    }
  },

  remove(name: string): void {
    unsaved.delete(name);
    try {
      localStorage.removeItem(storageKey(name));
    } catch {
      // Blocked storage holds nothing to remove.
    }
  },
};
