/** The page that the issuer returns to. It passes the answer to whichever page asked. */
import { broadcastResponseToMainFrame } from "@azure/msal-browser/redirect-bridge";

broadcastResponseToMainFrame().catch(() => {
  document.querySelector("p")!.textContent = "No sign-in is under way. Close this page, and sign in from Counterprice.";
});
