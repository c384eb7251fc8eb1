import { signInSchema } from "../../../shared/batch/sign-in.js";
import { CounterpriceError } from "../../../shared/errors.js";
import type { GetToken } from "./msal.js";
import { SavedSignIn } from "./saved.js";

const variable = (name: string): string | undefined => process.env[`COUNTERPRICE_${name}`]?.trim() || undefined;

/** Where the command's tokens come from: one that it is given, a program's secret, or a person's saved sign-in. */
export async function findTokens(origin: string): Promise<GetToken | undefined> {
  const [given, clientId, clientSecret] = ["TOKEN", "CLIENT_ID", "CLIENT_SECRET"].map(variable);
  if (given && !/^[!-~]+$/.test(given)) {
    const remedy = 'Set it to the token alone, without "Bearer".';
    throw new CounterpriceError(
      "usage",
      `COUNTERPRICE_TOKEN holds a space or a character that no token has. ${remedy}`,
    );
  }
  if (given) return async () => given;

  if (clientId || clientSecret) {
    // The secret goes to the issuer that its owner names, and never to one that a service names.
    const signIn = signInSchema.safeParse({ issuer: variable("ISSUER"), audience: variable("AUDIENCE") }).data;
    if (clientId && clientSecret && signIn) {
      return (await import("./msal.js")).programTokens(signIn, { clientId, clientSecret });
    }
    throw new CounterpriceError(
      "usage",
      "To sign in as a program, set all of COUNTERPRICE_CLIENT_ID, COUNTERPRICE_CLIENT_SECRET, COUNTERPRICE_ISSUER " +
        `and COUNTERPRICE_AUDIENCE. ${origin}/api/health shows the last two.`,
    );
  }

  const file = new SavedSignIn(origin);
  const saved = await file.read();
  return saved && (await import("./msal.js")).personTokens(saved, file, origin);
}
