import { printMessage } from "../../output.js";
import type { ServiceOptions } from "../actions.js";
import { ServiceClient, serviceOrigin } from "../service-client.js";
import { signInPerson } from "./msal.js";
import { SavedSignIn } from "./saved.js";

export type LoginOptions = ServiceOptions & { deviceCode?: boolean };

export async function login({ url, deviceCode = false }: LoginOptions): Promise<void> {
  const origin = serviceOrigin(url);
  const file = new SavedSignIn(origin);
  // A sign-in that a newer version saved is refused here, before it can be replaced.
  await file.read();
  const username = await signInPerson(await new ServiceClient(url).signInOffer(), file, deviceCode);
  printMessage(`Signed in to ${origin} as ${username}.`);
}

export async function logout({ url }: ServiceOptions): Promise<void> {
  const origin = serviceOrigin(url);
  await new SavedSignIn(origin).remove();
  printMessage(`Signed out of ${origin} on this computer.`);
}
