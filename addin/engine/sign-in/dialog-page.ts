/** The page in Office's dialog. It goes to the issuer, is loaded again on the way back, and hands the token to the pane. */
import { signInSchema, tokenSourceOf } from "../../../shared/batch/sign-in.js";
import { createClient, tokenOf } from "./msal.js";
import { describeFailure, type DialogMessage } from "./token.js";

async function signIn(): Promise<DialogMessage | undefined> {
  const offer = signInSchema.parse(Object.fromEntries(new URLSearchParams(location.search)));
  const client = await createClient(offer);
  const result = await client.handleRedirectPromise();
  if (result) return { token: tokenOf(result) };
  await client.acquireTokenRedirect({ scopes: tokenSourceOf(offer).userScopes, prompt: "select_account" });
  return undefined;
}

void Office.onReady(async () => {
  // Outside a dialog, a link to this page must not send anyone to an address of its own choosing.
  if (!Office.context.ui?.messageParent) return;
  const message = await signIn().catch((thrown: unknown) => ({ failure: describeFailure(thrown) }));
  if (message) Office.context.ui.messageParent(JSON.stringify(message), { targetOrigin: location.origin });
});
