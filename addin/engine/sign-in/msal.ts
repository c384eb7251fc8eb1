/** All that uses MSAL. It is loaded only once a service has offered sign-in. */
import {
  type AuthenticationResult,
  createNestablePublicClientApplication,
  createStandardPublicClientApplication,
  type IPublicClientApplication,
} from "@azure/msal-browser";
import { type SignIn, tokenSourceOf } from "../../../shared/batch/sign-in.js";
import { signInByDialog } from "./dialog.js";
import { REDIRECT_PAGE, type Token, type TokenClient } from "./token.js";

export function createClient(signIn: SignIn, nested = false): Promise<IPublicClientApplication> {
  const auth = { ...tokenSourceOf(signIn).auth, redirectUri: new URL(REDIRECT_PAGE, location.href).href };
  const create = nested ? createNestablePublicClientApplication : createStandardPublicClientApplication;
  // Where Excel lets the dialog and the pane share local storage, the pane can renew what the dialog began.
  return create({ auth, cache: { cacheLocation: nested ? "memoryStorage" : "localStorage" } });
}

export function tokenOf({ accessToken, expiresOn, account }: AuthenticationResult): Token {
  return { text: accessToken, expiresAt: expiresOn?.getTime() ?? 0, username: account.username };
}

/** Excel gives the tokens if it can. Otherwise they come through its dialog or, in a plain browser, a pop-up. */
export async function openTokenClient(signIn: SignIn): Promise<TokenClient> {
  const inExcel = typeof Office !== "undefined" && Boolean((await Office.onReady()).host);
  const offersNesting = inExcel && Office.context.requirements.isSetSupported("NestedAppAuth", "1.1");
  let client = await createClient(signIn, offersNesting);
  // Without its bridge MSAL falls back on a pop-up, which Excel may not show.
  const nested = offersNesting && "nestedAppAuthBridge" in window;
  const scopes = tokenSourceOf(signIn).userScopes;
  let username: string | undefined;
  const noted = (token: Token): Token => {
    username = token.username;
    return token;
  };

  return {
    async silently(forceRefresh) {
      const accounts = client.getAllAccounts();
      const account = accounts.find((known) => username === undefined || known.username === username);
      if (account) return noted(tokenOf(await client.acquireTokenSilent({ scopes, account, forceRefresh })));
      return nested ? noted(tokenOf(await client.ssoSilent({ scopes, loginHint: await officeUser() }))) : undefined;
    },

    async interactively() {
      // One account at a time, so that a later page cannot take up another's.
      await client.clearCache().catch(() => undefined);
      if (nested || !inExcel) {
        const request = { scopes, prompt: "select_account", overrideInteractionInProgress: true };
        return noted(tokenOf(await client.acquireTokenPopup(request)));
      }
      const token = await signInByDialog(signIn);
      // MSAL reads the shared storage when it starts.
      client = await createClient(signIn);
      return noted(token);
    },

    forget: () => client.clearCache().catch(() => undefined),
  };
}

/** Excel on the web needs to be told which of the browser's accounts has the workbook open. */
async function officeUser(): Promise<string | undefined> {
  try {
    const { loginHint, userPrincipalName } = await Office.auth.getAuthContext();
    return loginHint || userPrincipalName;
  } catch {
    return undefined;
  }
}
