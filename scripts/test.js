import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { ensureReady } from "./steps/ready.js";
import { bin, root, run } from "./steps/run.js";

ensureReady({ tools: true });
run(process.execPath, [bin("vitest"), "run"]);
run(process.execPath, [bin("@playwright/test", "playwright"), "test"]);

const systemTests = join(root, "system-tests");
if (existsSync(systemTests)) {
  const suites = readdirSync(systemTests).flatMap(
    (name) => /^(.+)\.test\.ts$/.exec(name)?.[1] ?? [],
  );
  console.log(
    `\nLeft out, for \`npm run test:system\` (see docs/testing.md): ${suites.join(", ")}.`,
  );
}
