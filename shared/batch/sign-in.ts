import * as z from "zod";
import { CounterpriceError } from "../errors.js";

/** The scope of a person's token, and the role of a program's. */
export const USER_SCOPE = "access_as_user";
export const PROGRAM_ROLE = "Pricing.Run";

/** What a service tells its clients, in its health and beside every 401, when it takes tokens. */
export const signInSchema = z.object({
  issuer: z.url().describe("The OpenID issuer whose tokens are taken."),
  audience: z.string().min(1).describe("The `aud` that they must have."),
});

export type SignIn = z.infer<typeof signInSchema>;

/** The offer of sign-in in the body of an answer, if it has one. */
export function signInOffered(body: unknown): SignIn | undefined {
  return signInSchema.safeParse((body as { signIn?: unknown } | null | undefined)?.signIn).data;
}

export interface TokenSource {
  /** MSAL's settings of the same name. */
  auth: { clientId: string; authority: string; knownAuthorities: string[] };
  userScopes: string[];
  programScopes: string[];
}

/** One app registration is both the service and its clients, so the audience names the client too. */
export function tokenSourceOf({ issuer, audience }: SignIn): TokenSource {
  if (!issuer.startsWith("https:")) {
    const remedy = "Give the service an issuer on HTTPS, or send a token that you fetched yourself.";
    throw new CounterpriceError("insecure-issuer", `Nobody can sign in at ${issuer}, since it is not HTTPS. ${remedy}`);
  }
  const resource = audience.includes("://") ? audience : `api://${audience}`;
  return {
    auth: {
      clientId: audience.split("/").at(-1)!,
      authority: issuer.replace(/(\/v2\.0)?\/?$/, ""),
      knownAuthorities: [new URL(issuer).host],
    },
    userScopes: [`${resource}/${USER_SCOPE}`],
    programScopes: [`${resource}/.default`],
  };
}
