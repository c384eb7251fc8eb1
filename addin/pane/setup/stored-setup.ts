import * as z from "zod";
import { readDocumentSetting, saveDocumentSetting } from "../../excel/document-settings.js";
import { defaultSetup, type Setup, setupSchema } from "./setup.js";

/** Version 2 only adds fields and choices. An add-in that dropped them would answer another question. */
const FORMAT_VERSION = 2;
const SETTING_NAME = "counterprice.setup";

const versionSchema = z.object({ formatVersion: z.number() });
const storedSchema = z.object({
  formatVersion: z.literal([1, FORMAT_VERSION]),
  workbookId: z.string(),
  setup: setupSchema,
});

export interface StoredSetup {
  setup: Setup;
  /** Tells this workbook's job from another's on the same device. Absent when nothing may be stored in the workbook. */
  workbookId?: string;
  /** Why the stored set-up was not used. */
  warning?: string;
}

export function loadSetup(): StoredSetup {
  const raw = readDocumentSetting(SETTING_NAME);
  const stored = storedSchema.safeParse(raw);
  if (stored.success) return stored.data;
  if ((versionSchema.safeParse(raw).data?.formatVersion ?? 0) > FORMAT_VERSION) {
    const warning =
      "A newer Counterprice stored the set-up in this workbook, so it is left as it is. You can still run, " +
      "but your changes will not be remembered until you update the add-in.";
    return { setup: defaultSetup(), warning };
  }
  const warning =
    raw === undefined ? undefined : "The set-up stored in this workbook could not be read. Choose your data again.";
  return { setup: defaultSetup(), workbookId: crypto.getRandomValues(new Uint32Array(3)).join("-"), warning };
}

/** Makes a function that stores the set-up. Saves never overlap, and of those that wait only the newest is made. */
export function createSetupSaver(workbookId: string): (setup: Setup) => Promise<void> {
  let newest: Setup;
  let last: Promise<unknown> = Promise.resolve();
  return (setup) => {
    newest = setup;
    const save = last.then(async () => {
      if (setup === newest)
        await saveDocumentSetting(SETTING_NAME, { formatVersion: FORMAT_VERSION, workbookId, setup });
    });
    last = save.catch(() => undefined);
    return save;
  };
}
