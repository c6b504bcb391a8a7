import { ensureReady } from "./steps/ready.js";

ensureReady({ tools: false });
// In this process, so that a signal reaches the server itself.
process.argv.splice(2, 0, "serve");
await import("../dist/server/cli.js");
