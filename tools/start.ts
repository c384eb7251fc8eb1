/** `npm start`: serves the built function app and the add-in on this computer. */
import { serve } from "./host/index.js";

try {
  await serve();
} catch (thrown) {
  console.error(thrown instanceof Error ? thrown.message : thrown);
  process.exit(1);
}
