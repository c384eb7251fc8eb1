import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { refuseNewerFormat } from "../../../shared/batch/format-version.js";
import { type SignIn, signInOffered } from "../../../shared/batch/sign-in.js";
import { CounterpriceError } from "../../../shared/errors.js";

const FORMAT_VERSION = 1;

export interface Saved {
  signIn: SignIn;
  /** MSAL's cache, which holds a token that fetches more. */
  cache: string;
}

/** A person's sign-in to one service, in a file that only they may read. No other service is ever sent its tokens. */
export class SavedSignIn {
  readonly path: string;

  constructor(origin: string) {
    const { XDG_CONFIG_HOME, LOCALAPPDATA } = process.env;
    const home = XDG_CONFIG_HOME || LOCALAPPDATA || join(homedir(), ".config");
    this.path = join(home, "counterprice", `${encodeURIComponent(origin)}.json`);
  }

  /** A damaged file counts as none, since signing in again mends it. */
  async read(): Promise<Saved | undefined> {
    const stored = await readFile(this.path, "utf8")
      .then((text) => JSON.parse(text) as Partial<Saved> | null)
      .catch(() => undefined);
    refuseNewerFormat(stored, FORMAT_VERSION, `The sign-in in "${this.path}"`);
    const signIn = signInOffered(stored);
    return signIn && typeof stored?.cache === "string" ? { signIn, cache: stored.cache } : undefined;
  }

  async write(saved: Saved): Promise<void> {
    const draft = `${this.path}.${process.pid}`;
    try {
      await mkdir(dirname(this.path), { recursive: true, mode: 0o700 });
      await writeFile(draft, JSON.stringify({ formatVersion: FORMAT_VERSION, ...saved }), { mode: 0o600 });
      await rename(draft, this.path);
    } catch (thrown) {
      const problem = `The sign-in cannot be saved in "${dirname(this.path)}" (${(thrown as { code?: string }).code}).`;
      throw new CounterpriceError("cannot-write", `${problem} Set XDG_CONFIG_HOME to a folder that you may write to.`);
    }
  }

  remove(): Promise<void> {
    return rm(this.path, { force: true });
  }
}
