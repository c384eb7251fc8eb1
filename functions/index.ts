/** The function app's entry, which package.json's `main` names. */
import { registerRoutes } from "./http/routes.js";
import { registerTriggers } from "./triggers/triggers.js";

registerRoutes();
registerTriggers();
