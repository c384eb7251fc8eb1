import type { HttpRequest } from "@azure/functions";
import { createHash, timingSafeEqual } from "node:crypto";
import { HttpError } from "../http/responses.js";
import { settings } from "../settings.js";
import { ownerOfToken } from "./tokens.js";

/** Who is asking. All who use the key, or a service that needs none, are one caller with no owner's name. */
export interface Caller {
  /** The tenant's id and the person's or program's, from a token. What the caller stores is marked with it. */
  owner?: string;
  /** Whether the caller may open what has no owner. Someone who has signed in may hold the key as well. */
  holdsKey: boolean;
}

/** Without sign-in, the host has checked the key before the app is called. With it, the host lets everyone through. */
export async function identify({ headers, query }: HttpRequest): Promise<Caller> {
  const signIn = settings.signIn();
  if (!signIn) return { holdsKey: true };

  const key = headers.get("x-functions-key") ?? query.get("code");
  const holdsKey = key !== null && settings.keys().some((known) => timingSafeEqual(digest(known), digest(key)));
  const token = /^Bearer(?: +(.*))?$/i.exec(headers.get("authorization") ?? "");
  if (token) return { owner: await ownerOfToken(token[1] ?? "", signIn), holdsKey };
  if (holdsKey) return { holdsKey };

  const keyTrouble = settings.keys().length > 0 ? "The key is wrong. " : "This service takes no keys. ";
  const message = `${key === null ? "" : keyTrouble}Sign in, and send the token as "Authorization: Bearer TOKEN".`;
  throw new HttpError(401, "unauthorized", message, { signIn: { issuer: signIn.issuer, audience: signIn.audience } });
}

export function mayOpen(caller: Caller, { owner }: { owner?: string }): boolean {
  return owner === undefined ? caller.holdsKey : owner === caller.owner;
}

export function digest(content: string | Uint8Array): Buffer {
  return createHash("sha256").update(content).digest();
}
