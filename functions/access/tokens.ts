import { errors, type JWTPayload, jwtVerify } from "jose";
import { PROGRAM_ROLE, USER_SCOPE } from "../../shared/batch/sign-in.js";
import { HttpError } from "../http/responses.js";
import type { SignInSettings } from "../settings.js";
import { SigningKeys } from "./signing-keys.js";

/** Public-key signatures only, so that no token can be signed with a published key, or with none. */
const ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"];
/** How far the issuer's clock may be from ours. */
const CLOCK_SECONDS = 5;

const CAUSES: Record<string, string> = {
  aud: "is for another application",
  iss: "comes from another tenant or issuer, or is not a version 2 token",
  nbf: "is not valid yet",
  exp: "does not say when it expires",
};

let signingKeys: SigningKeys | undefined;

/** Checks a token's signature, issuer, audience, dates, tenant and permission, and says whose it is. */
export async function ownerOfToken(token: string, signIn: SignInSettings): Promise<string> {
  const { issuer, audience } = signIn;
  const refuse = (cause: string, code = "invalid-token"): never => {
    const remedy = code === "token-expired" ? "Get a new one." : "Sign in again, or else ask the service's owner.";
    throw new HttpError(401, code, `The token ${cause}. ${remedy}`, { signIn: { issuer, audience } });
  };
  signingKeys ??= new SigningKeys(issuer);
  const { payload } = await jwtVerify(token, signingKeys.keyFor, {
    issuer: await signingKeys.issuerName(),
    audience,
    algorithms: ALGORITHMS,
    requiredClaims: ["exp"],
    clockTolerance: CLOCK_SECONDS,
  }).catch((thrown: unknown) => {
    if (thrown instanceof errors.JWTExpired) return refuse("has expired", "token-expired");
    if (thrown instanceof errors.JWTClaimValidationFailed) return refuse(CAUSES[thrown.claim] ?? "is malformed");
    if (thrown instanceof errors.JOSEError) return refuse("does not bear the issuer's signature");
    throw thrown;
  });

  // An address can change hands, and these ids cannot. Issuers other than Entra ID give only a subject.
  const { tid: tenant = "", oid: subject = payload.sub } = payload;
  if (typeof tenant !== "string" || typeof subject !== "string" || !subject) return refuse("names nobody");
  if (signIn.tenant && tenant.toLowerCase() !== signIn.tenant) return refuse("comes from another tenant");
  requirePermission(payload);
  return `${tenant}/${subject}`;
}

function requirePermission({ scp, roles }: JWTPayload): void {
  const granted =
    scp === undefined
      ? Array.isArray(roles) && roles.includes(PROGRAM_ROLE)
      : typeof scp === "string" && scp.split(" ").includes(USER_SCOPE);
  if (granted) return;
  throw new HttpError(
    403,
    "not-permitted",
    `The token does not allow pricing runs. A person's needs the scope ${USER_SCOPE}, and a program's the role ` +
      `${PROGRAM_ROLE}. Ask the service's owner to grant it.`,
  );
}
