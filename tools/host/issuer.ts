/** An OpenID issuer on loopback, with the addresses and claims of an Entra ID tenant. It signs in whoever asks. */
import { randomUUID } from "node:crypto";
import {
  createServer as createHttpServer,
  type IncomingMessage,
  type RequestListener,
  type ServerResponse,
} from "node:http";
import { createServer as createHttpsServer } from "node:https";
import { text } from "node:stream/consumers";
import {
  type MutableRedirectUri,
  type MutableResponse,
  type MutableToken,
  OAuth2Issuer,
  OAuth2Service,
} from "oauth2-mock-server";
import { PROGRAM_ROLE, USER_SCOPE } from "../../shared/batch/sign-in.js";
import { listen, LOOPBACK } from "./ports.js";

type Claims = Record<string, unknown>;
type Exchange = IncomingMessage & { body: Record<string, string>; query: Record<string, string> };

export class Issuer {
  readonly tenant = randomUUID();
  readonly audience = randomUUID();
  url = "";
  /** Who is at the keyboard when a client signs in. */
  person = "ann";
  /** How long the tokens that clients fetch last. */
  tokenSeconds = 3600;
  /** Refuses to renew a token unless the person is asked, as when a session has ended. */
  needsPerson = false;
  down = false;
  /** The grant of each token that a client fetched. */
  readonly grants: string[] = [];
  #service!: OAuth2Service;
  stop!: () => void;

  /** MSAL takes only HTTPS, so its tests give a certificate. */
  static async start(tls?: { cert: string; key: string }): Promise<Issuer> {
    const issuer = new Issuer();
    const path = `/${issuer.tenant}/v2.0`;
    const listener: RequestListener = (request, response) => {
      if (issuer.down) return void response.writeHead(503).end();
      if (!request.url!.startsWith(path)) return void response.writeHead(404).end();
      request.url = request.url!.slice(path.length);
      void issuer.#serve(request as Exchange, response);
    };
    const server = tls ? createHttpsServer(tls, listener) : createHttpServer(listener);
    issuer.url = `${tls ? "https" : "http"}://${LOOPBACK}:${await listen(server, 0)}${path}`;
    issuer.stop = () => server.close().closeAllConnections();
    await issuer.rotate();
    return issuer;
  }

  /** The app settings that make a service trust it. */
  get env(): Record<string, string> {
    return { COUNTERPRICE_ISSUER: this.url, COUNTERPRICE_AUDIENCE: this.audience };
  }

  /** Publishes a new signing key, and withdraws the old one. */
  async rotate(): Promise<void> {
    const signer = new OAuth2Issuer();
    signer.url = this.url;
    await signer.keys.generate("RS256");
    this.#service = new OAuth2Service(signer)
      .on("beforeTokenSigning", (token: MutableToken, request) => this.#addClaims(token, request as Exchange))
      .on("beforeResponse", (response: MutableResponse, request) => this.#answer(response, request as Exchange))
      .on("beforeAuthorizeRedirect", (to: MutableRedirectUri, request) => this.#redirect(to, request as Exchange));
  }

  /** A person's access token. A claim that is set to undefined is left out. */
  token(person: string, claims: Claims = {}): Promise<string> {
    return this.#service.issuer.buildToken({
      scopesOrTransform: (_, payload) => Object.assign(payload, this.#claimsOf(person), claims),
    });
  }

  /** The library has no device codes. Here the person types one in at once. */
  async #serve(request: Exchange, response: ServerResponse): Promise<void> {
    if (request.method === "POST") request.body = Object.fromEntries(new URLSearchParams(await text(request)));
    if (request.url!.startsWith("/devicecode")) {
      const code = { device_code: randomUUID(), user_code: "CODE", expires_in: 900, interval: 1 };
      return void response.end(JSON.stringify({ ...code, message: "On another device, enter CODE." }));
    }
    if (request.body?.device_code) request.body.grant_type = "authorization_code";
    this.#service.requestHandler(request, response);
  }

  #claimsOf(person: string): Claims {
    const expiry = Math.floor(Date.now() / 1000) + this.tokenSeconds;
    const names = { oid: `id-of-${person}`, preferred_username: `${person}@example.test` };
    return { aud: this.audience, tid: this.tenant, scp: USER_SCOPE, exp: expiry, ver: "2.0", ...names };
  }

  #addClaims({ payload }: MutableToken, { body }: Exchange): void {
    const program = { ...this.#claimsOf(body.client_id), scp: undefined, roles: [PROGRAM_ROLE] };
    Object.assign(payload, body.grant_type === "client_credentials" ? program : this.#claimsOf(this.person));
  }

  #answer(response: MutableResponse, { body }: Exchange): void {
    if (this.needsPerson && body.grant_type === "refresh_token") {
      Object.assign(response, { statusCode: 400, body: { error: "interaction_required" } });
      return;
    }
    this.grants.push(body.grant_type);
    const account = Buffer.from(JSON.stringify({ uid: `id-of-${this.person}`, utid: this.tenant }));
    const isPerson = body.grant_type !== "client_credentials";
    Object.assign(response.body, {
      expires_in: this.tokenSeconds,
      ...(isPerson && { client_info: account.toString("base64url") }),
    });
  }

  #redirect({ url }: MutableRedirectUri, { query }: Exchange): void {
    if (query.prompt !== "none") this.needsPerson = false;
    if (this.needsPerson) url.search = new URLSearchParams({ error: "login_required", state: query.state }).toString();
    if (query.response_mode !== "fragment") return;
    url.hash = url.search.slice(1);
    url.search = "";
  }
}
