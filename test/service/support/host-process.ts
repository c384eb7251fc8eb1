// A host in a process of its own, so that tests can run several and kill one.
import { startHost } from "../../../tools/host/host.js";

process.once("disconnect", () => process.exit());
const host = await startHost(JSON.parse(process.argv[2]));
process.send!(host.url);
