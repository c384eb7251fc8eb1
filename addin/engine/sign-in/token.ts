/** Where the issuer sends the browser back to. The app registration names it. */
export const REDIRECT_PAGE = "sign-in.html";
export const DIALOG_PAGE = "sign-in-dialog.html";

export interface Token {
  text: string;
  /** In milliseconds, by this device's clock. */
  expiresAt: number;
  username: string;
}

export interface TokenClient {
  /** Never shows anything. It gives nothing, or rejects, if the person has to be asked. */
  silently(forceRefresh: boolean): Promise<Token | undefined>;
  interactively(): Promise<Token>;
  forget(): Promise<void>;
}

/** What the dialog tells the pane. */
export type DialogMessage = { token: Token } | { failure: string };

/** Entra ID's own words hold the AADSTS number that an administrator looks up. */
export function describeFailure(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
