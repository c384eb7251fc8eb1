/** The local host: it runs the built function app, unchanged, where Microsoft's host is not installed. */
export { serve } from "./serve.js";
