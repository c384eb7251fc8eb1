/** All that uses MSAL. It is loaded only when a token is needed. */
import { type AuthenticationResult, ConfidentialClientApplication, PublicClientApplication } from "@azure/msal-node";
import { type SignIn, tokenSourceOf } from "../../../shared/batch/sign-in.js";
import { CounterpriceError } from "../../../shared/errors.js";
import { printMessage } from "../../output.js";
import type { Saved, SavedSignIn } from "./saved.js";

/** Gives a token that is good now. MSAL keeps it until it is about to expire, or until told that it was refused. */
export type GetToken = (wasRefused: boolean) => Promise<string>;

/** Asks the person to sign in, saves that, and gives their name. */
export async function signInPerson(signIn: SignIn, file: SavedSignIn, deviceCode: boolean): Promise<string> {
  const { auth, userScopes: scopes } = tokenSourceOf(signIn);
  const client = new PublicClientApplication({ auth });
  const asking = deviceCode
    ? client.acquireTokenByDeviceCode({ scopes, deviceCodeCallback: ({ message }) => printMessage(message) })
    : client.acquireTokenInteractive({
        scopes,
        prompt: "select_account",
        openBrowser: async (address) =>
          printMessage(`To sign in, open this in a browser on this computer:\n\n${address}\n`),
        successTemplate: "You are signed in to Counterprice. You can close this page.",
      });
  const { account } = await orExplain(asking, "Signing in failed. Try again, or ask the service's owner.");
  await file.write({ signIn, cache: client.getTokenCache().serialize() });
  return account!.username;
}

export function personTokens({ signIn, cache }: Saved, file: SavedSignIn, origin: string): GetToken {
  const { auth, userScopes: scopes } = tokenSourceOf(signIn);
  const client = new PublicClientApplication({ auth });
  client.getTokenCache().deserialize(cache);
  return async (forceRefresh) => {
    const [account] = await client.getTokenCache().getAllAccounts();
    const renewing = client.acquireTokenSilent({ scopes, account, forceRefresh });
    const remedy = `Your sign-in could not be renewed. Any job runs on. Sign in again: counterprice login --url ${origin}`;
    const { accessToken, fromCache } = await orExplain(renewing, remedy);
    if (!fromCache) await file.write({ signIn, cache: client.getTokenCache().serialize() });
    return accessToken;
  };
}

export function programTokens(signIn: SignIn, secret: { clientId: string; clientSecret: string }): GetToken {
  const { auth, programScopes: scopes } = tokenSourceOf(signIn);
  const client = new ConfidentialClientApplication({ auth: { ...auth, ...secret } });
  return async (skipCache) => {
    const remedy = "The program got no token. Check COUNTERPRICE_CLIENT_ID, its secret, the issuer and the audience.";
    return (await orExplain(client.acquireTokenByClientCredential({ scopes, skipCache }), remedy)).accessToken;
  };
}

/** Entra ID's own words hold the AADSTS number that an administrator looks up. */
async function orExplain(work: Promise<AuthenticationResult | null>, remedy: string): Promise<AuthenticationResult> {
  const result = await work.catch((thrown: Error) => thrown);
  if (result && !(result instanceof Error)) return result;
  throw new CounterpriceError("unauthorized", `${remedy}\nThe cause: ${result?.message ?? "no token came"}`);
}
