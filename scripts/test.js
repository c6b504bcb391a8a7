import { ensureReady } from "./steps/ready.js";
import { bin, run } from "./steps/run.js";

ensureReady({ tools: true });
run(process.execPath, [bin("vitest"), "run"]);
run(process.execPath, [bin("@playwright/test", "playwright"), "test", "--project=quick"]);

console.log("\nLeft out: `npm run test:tours` and `npm run test:system`. See docs/testing.md.");
