/** The two ways in which the simulated Excel for Windows helps an add-in sign in. */
import type { BrowserContext } from "playwright-core";
import type { Issuer } from "../../../tools/host/issuer.js";
import { openExcel } from "../../office/index.js";
import { Workbook } from "../../office/workbook/index.js";

/** Gives the Excels of this context a token broker. Its answers are what MSAL's bridge protocol expects. */
export async function addBroker(context: BrowserContext, issuer: Issuer) {
  const asked: { method: string; clientId?: string; scope?: string }[] = [];
  await context.exposeFunction("askBroker", async (text: string) => {
    const { method, requestId, tokenParams } = JSON.parse(text);
    const envelope = { messageType: "NestedAppAuthResponse", requestId, success: true };
    if (method === "GetInitContext") return { ...envelope, initContext: { sdkName: "Excel", sdkVersion: "1" } };
    asked.push({ method, ...tokenParams });
    if (method === "GetTokenPopup") issuer.needsPerson = false;
    if (issuer.needsPerson) return { ...envelope, success: false, error: { status: "USER_INTERACTION_REQUIRED" } };
    const token = await issuer.token(issuer.person);
    return {
      ...envelope,
      token: { access_token: token, id_token: token, expires_in: issuer.tokenSeconds, scope: tokenParams.scope },
      account: { environment: new URL(issuer.url).host },
    };
  });
  await context.addInitScript(() => {
    const listeners = [];
    window.nestedAppAuthBridge = {
      addEventListener: (_, listener) => listeners.push(listener),
      postMessage: (text) =>
        window.askBroker(text).then((reply) => listeners.forEach((on) => on(JSON.stringify(reply)))),
    };
    let native;
    Object.defineProperty(window, "external", {
      get: () => native,
      set(excel) {
        const sets = { ...JSON.parse(excel.GetContext().GetSupportedMatrix()), nestedappauth: "1.1" };
        excel.GetContext().GetSupportedMatrix = () => JSON.stringify(sets);
        native = excel;
      },
    });
  });
  return asked;
}

/** Lets office.js open dialogs. Each is a page of its own with the real office.js, as in Excel. */
export async function addDialogs(context: BrowserContext) {
  const dialogs = { opened: 0, closed: 0, userCloses: false, errors: [] as string[] };
  let opener;
  const tell = (...event) => opener.evaluate((event) => window.dialogEvent(...event), event);
  await context.exposeBinding("openDialog", async ({ page }, url: string) => {
    opener = page;
    dialogs.opened++;
    if (dialogs.userCloses) return tell(12006, "");
    dialogs.errors = (await openExcel(context.browser()!, { context, url, workbook: new Workbook() })).errors;
  });
  await context.exposeBinding("messageParent", ({ page }, text: string) => tell(0, text, new URL(page.url()).origin));
  await context.exposeFunction("closeDialog", () => void dialogs.closed++);
  await context.addInitScript(() => {
    const DIALOG_EVENT = 10;
    const list = (...items) => ({ toArray: () => items, dimensions: () => 1 });
    let native;
    Object.defineProperty(window, "external", {
      get: () => native,
      set(excel) {
        // office.js assigns the object to itself.
        if (native) return;
        const isDialog = location.pathname.includes("dialog");
        native = {
          ...excel,
          GetHostInfo: () => excel.GetHostInfo().replace("$$$", () => (isDialog ? "$$isDialog$" : "$$$")),
          RegisterEvent(event, target, handler, done) {
            excel.RegisterEvent(event, target, handler, done);
            if (event !== DIALOG_EVENT) return;
            window.dialogEvent = (...fields) => handler(DIALOG_EVENT, list(...fields));
            setTimeout(() => window.openDialog(JSON.parse(target).url));
          },
          UnregisterEvent(event, target, done) {
            if (event === DIALOG_EVENT) void window.closeDialog();
            excel.UnregisterEvent(event, target, done);
          },
          MessageParent: (text) => void window.messageParent(text),
        };
      },
    });
  });
  return dialogs;
}
