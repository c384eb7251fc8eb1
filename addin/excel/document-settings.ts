import { CounterpriceError } from "../../shared/errors.js";

// Document settings travel with the workbook, so they must never hold a key, a service address or a job's id.

export function readDocumentSetting(name: string): unknown {
  return Office.context.document.settings.get(name) ?? undefined;
}

export function saveDocumentSetting(name: string, value: unknown): Promise<void> {
  const { settings } = Office.context.document;
  settings.set(name, value);
  return new Promise((resolve, reject) => {
    settings.saveAsync(({ status }) => {
      if (status === Office.AsyncResultStatus.Succeeded) return resolve();
      const message = "The set-up could not be stored in this workbook, which may be read-only. You can still run it.";
      reject(new CounterpriceError("setup-not-saved", message));
    });
  });
}
