import { type SignIn, signInOffered } from "../../../shared/batch/sign-in.js";
import { CounterpriceError } from "../../../shared/errors.js";
import { deviceStore } from "../device-store.js";
import { isRecord, parseJson } from "../json.js";
import { signInRequired } from "../service-errors.js";
import { describeFailure, type Token, type TokenClient } from "./token.js";

const FORMAT_VERSION = 1;
/** A token is renewed this long before it expires. */
const RENEWAL_MILLISECONDS = 120_000;

/** What the person last did on this device. The store holds no token. */
type Choice = "signed-in" | "signed-out";

const sessions = new Map<string, Session>();

/** The pane and the formulas share one session for each service. */
export function sessionWith(serviceUrl: string): Session {
  if (!sessions.has(serviceUrl)) sessions.set(serviceUrl, new Session(serviceUrl));
  return sessions.get(serviceUrl)!;
}

/** Being signed in to one service. Only `signIn` ever shows anything, so formulas can use all the rest. */
export class Session {
  /** Set once the service is known to take tokens. */
  offer?: SignIn;
  /** Whether a call was refused, or held back, for want of a token. */
  isNeeded = false;
  onChange?: () => void;
  #choice?: Choice;
  #token?: Token;
  #client?: Promise<TokenClient>;
  #renewing?: Promise<void>;

  constructor(readonly serviceUrl: string) {
    const stored = this.#stored();
    if (stored.formatVersion !== FORMAT_VERSION) return;
    this.offer = signInOffered(stored);
    this.#choice = this.offer && (stored.choice as Choice);
  }

  get username(): string | undefined {
    return this.isNeeded ? undefined : this.#token?.username;
  }

  /** The token for the next call. Someone who has signed in never falls back on the key, which cannot see their jobs. */
  async token(): Promise<string | undefined> {
    if (this.#choice !== "signed-in") return undefined;
    if (!this.#lasts(RENEWAL_MILLISECONDS)) await this.#renew(false);
    if (this.#lasts(0)) return this.#token!.text;
    this.needSignIn();
    throw signInRequired();
  }

  /** Takes note of what the service offers, and signs in if that needs nothing of the person. */
  async learn(offer: SignIn | undefined): Promise<void> {
    if (JSON.stringify(offer) !== JSON.stringify(this.offer)) {
      [this.offer, this.#token, this.#client, this.isNeeded] = [offer, undefined, undefined, false];
      this.#choose(undefined);
    }
    // Any address can name the company's issuer. Only the one that served this page gets a token unasked.
    const isTrusted = new URL(this.serviceUrl).origin === globalThis.location?.origin;
    const mayTry = this.#choice === "signed-in" || (isTrusted && this.#choice === undefined);
    if (offer && mayTry && !this.#lasts(0)) await this.#renew(false);
    // A browser allows a pop-up only just after a click, so MSAL must be ready by then.
    if (offer) this.#openClient().catch(() => undefined);
  }

  /** After a 401. Says whether there is now another token to try. */
  async recover(offer: SignIn, refused: string | undefined): Promise<boolean> {
    await this.learn(offer);
    if (refused !== undefined && this.#token?.text === refused) await this.#renew(true);
    return this.#lasts(0) && this.#token!.text !== refused;
  }

  needSignIn(): void {
    this.isNeeded = true;
    this.onChange?.();
  }

  /** Asks the person. Says whether they went through with it. */
  async signIn(): Promise<boolean> {
    try {
      this.#take(await (await this.#openClient()).interactively());
      return true;
    } catch (thrown) {
      const cause = describeFailure(thrown);
      if (/user_cancel/i.test(cause)) return false;
      const remedy = /popup_window_error|empty_window_error/.test(cause)
        ? "Allow pop-ups for this page, and try again."
        : `Try again, or pass this on to the service's owner: ${cause}`;
      throw new CounterpriceError("sign-in-failed", `Signing in failed. ${remedy}`);
    }
  }

  async signOut(): Promise<void> {
    this.#token = undefined;
    this.#choose("signed-out");
    await (await this.#openClient()).forget();
  }

  #lasts(milliseconds: number): boolean {
    return this.#token !== undefined && this.#token.expiresAt - Date.now() > milliseconds;
  }

  #renew(force: boolean): Promise<void> {
    this.#renewing ??= this.#openClient()
      .then((client) => client.silently(force))
      .then((token) => (token && this.#choice !== "signed-out" ? this.#take(token) : undefined))
      // Whatever the cause, the remedy is to sign in, and a failure of that is explained.
      .catch(() => undefined)
      .finally(() => (this.#renewing = undefined));
    return this.#renewing;
  }

  #openClient(): Promise<TokenClient> {
    this.#client ??= import("./msal.js")
      .then(({ openTokenClient }) => openTokenClient(this.offer!))
      .catch((thrown: unknown) => {
        this.#client = undefined;
        throw thrown;
      });
    return this.#client;
  }

  #take(token: Token): void {
    [this.#token, this.isNeeded] = [token, false];
    this.#choose("signed-in");
  }

  /** What a newer version stored is left as it is. */
  #choose(choice: Choice | undefined): void {
    this.#choice = choice;
    if (!(Number(this.#stored().formatVersion) > FORMAT_VERSION)) {
      const text = JSON.stringify({ formatVersion: FORMAT_VERSION, signIn: this.offer, choice });
      if (choice) deviceStore.set(this.#storeName, text);
      else deviceStore.remove(this.#storeName);
    }
    this.onChange?.();
  }

  #stored(): Record<string, unknown> {
    const stored = parseJson(deviceStore.get(this.#storeName) ?? "");
    return isRecord(stored) ? stored : {};
  }

  get #storeName(): string {
    return `sign-in.${this.serviceUrl}`;
  }
}
