export { type Azurite, connectionStringFor, startAzurite } from "./azurite.js";
export { type Host, type HostOptions, startHost } from "./host.js";
export { serve } from "./serve.js";
