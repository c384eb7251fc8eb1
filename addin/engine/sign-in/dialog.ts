import type { SignIn } from "../../../shared/batch/sign-in.js";
import { parseJson } from "../json.js";
import { DIALOG_PAGE, type DialogMessage, type Token } from "./token.js";

/** Office's code for a dialog that its user closed. */
const CLOSED = 12006;

/** Signs in through Office's dialog, for an Excel that gives no tokens itself. */
export function signInByDialog({ issuer, audience }: SignIn): Promise<Token> {
  const address = new URL(`${DIALOG_PAGE}?${new URLSearchParams({ issuer, audience })}`, location.href).href;
  return new Promise((resolve, reject) => {
    Office.context.ui.displayDialogAsync(address, { height: 60, width: 30 }, ({ value: dialog, error }) => {
      if (error) return reject(new Error(error.message));
      dialog.addEventHandler(Office.EventType.DialogEventReceived, (event) => {
        const code = "error" in event ? event.error : CLOSED;
        reject(new Error(code === CLOSED ? "user_cancelled" : `Excel could not show the sign-in page (${code}).`));
      });
      dialog.addEventHandler(Office.EventType.DialogMessageReceived, (event) => {
        if (!("message" in event) || (event.origin ?? location.origin) !== location.origin) return;
        dialog.close();
        const message = parseJson(event.message) as DialogMessage;
        if ("token" in message) resolve(message.token);
        else reject(new Error(message.failure));
      });
    });
  });
}
