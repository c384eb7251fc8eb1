import { createLocalJWKSet, createRemoteJWKSet, errors, type JWTVerifyGetKey, type RemoteJWKSet } from "jose";
import { setTimeout } from "node:timers/promises";
import * as z from "zod";
import { CounterpriceError } from "../../shared/errors.js";
import { HttpError } from "../http/responses.js";
import { isSecure } from "../settings.js";

const FETCH_MILLISECONDS = 10_000;
/** However many tokens name an unknown key, the issuer is asked no more often than this. */
const COOLDOWN_MILLISECONDS = 1000;
/** A key that the issuer has withdrawn is trusted for at most this long, while the issuer answers. */
const FRESH_MILLISECONDS = 5 * 60_000;
/** While it does not, the keys that it last gave serve for this long. */
const STALE_MILLISECONDS = 24 * 3_600_000;

const discoverySchema = z.object({ issuer: z.string(), jwks_uri: z.string() });

interface Discovered {
  /** The issuer as it spells itself in tokens. */
  name: string;
  keys: RemoteJWKSet;
}

/** An issuer's public keys, found through its discovery document and fetched again when they change. */
export class SigningKeys {
  #discovering?: Promise<Discovered>;
  #freshAt = 0;
  #failedAt = 0;

  constructor(private readonly issuer: string) {}

  async issuerName(): Promise<string> {
    return (await this.#discovered()).name;
  }

  readonly keyFor: JWTVerifyGetKey = async (header, token) => {
    const { keys } = await this.#discovered();
    const lastKnown = (): ReturnType<JWTVerifyGetKey> => {
      const known = Date.now() - this.#freshAt < STALE_MILLISECONDS && keys.jwks();
      if (!known) throw issuerDown();
      return createLocalJWKSet(known)(header, token).catch(() => Promise.reject(issuerDown()));
    };
    // An issuer that hangs must not add its timeout to every request.
    if (!keys.fresh && this.#freshAt > 0 && Date.now() - this.#failedAt < FETCH_MILLISECONDS) return lastKnown();

    const mayBeNew = keys.coolingDown;
    try {
      const key = await keys(header, token).catch(async (thrown: unknown) => {
        if (!(thrown instanceof errors.JWKSNoMatchingKey && mayBeNew)) throw thrown;
        // The key may have been published since the last look, so a good token is never refused for coming early.
        await setTimeout(COOLDOWN_MILLISECONDS);
        return keys(header, token);
      });
      this.#freshAt = Date.now();
      return key;
    } catch (thrown) {
      if (thrown instanceof errors.JWKSNoMatchingKey || thrown instanceof errors.JWKSMultipleMatchingKeys) throw thrown;
      this.#failedAt = Date.now();
      return lastKnown();
    }
  };

  #discovered(): Promise<Discovered> {
    this.#discovering ??= discover(this.issuer).catch((thrown: unknown) => {
      this.#discovering = undefined;
      throw thrown;
    });
    return this.#discovering;
  }
}

async function discover(issuer: string): Promise<Discovered> {
  const trimmed = (address: string): string => address.replace(/\/$/, "").toLowerCase();
  const address = `${issuer.replace(/\/$/, "")}/.well-known/openid-configuration`;
  const response = await fetch(address, { redirect: "manual", signal: AbortSignal.timeout(FETCH_MILLISECONDS) }).catch(
    () => undefined,
  );
  if (!response || response.status >= 500 || response.status === 429) throw issuerDown();
  const found = discoverySchema.safeParse(await response.json().catch(() => undefined)).data;
  if (!found || trimmed(found.issuer) !== trimmed(issuer) || !isSecure(found.jwks_uri)) {
    throw new CounterpriceError(
      "bad-setting",
      "The app setting COUNTERPRICE_ISSUER is not the name of an OpenID issuer. For Entra ID, set it to " +
        "https://login.microsoftonline.com/TENANT-ID/v2.0, with the tenant's id and not its domain.",
    );
  }
  const keys = createRemoteJWKSet(new URL(found.jwks_uri), {
    cooldownDuration: COOLDOWN_MILLISECONDS,
    cacheMaxAge: FRESH_MILLISECONDS,
    timeoutDuration: FETCH_MILLISECONDS,
  });
  return { name: found.issuer, keys };
}

function issuerDown(): HttpError {
  const message = "The service cannot reach the sign-in service to check your token. Try again shortly.";
  return new HttpError(503, "issuer-unavailable", message, { retryAfter: 5 });
}
