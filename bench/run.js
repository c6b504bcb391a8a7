// npm run bench [SECTION...] runs the built server beside its peers. docs/performance.md has the method.
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { ensureReady } from "../scripts/steps/ready.js";
import { asideOutput, root, run } from "../scripts/steps/run.js";

const SECTIONS = ["tokens", "forward-auth", "api-keys", "sign-in", "scale", "memory", "import"];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SECTIONS;

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

if (chosen.some((name) => !SECTIONS.includes(name)))
  fail(`The sections are: ${SECTIONS.join(", ")}.`);
if (process.platform !== "linux" || cpus().length < 2) fail("This needs Linux, two cores and wrk.");
ensureReady({ tools: true });
if (!existsSync(join(root, "bench/node_modules")))
  run("npm", ["ci"], { ...asideOutput, cwd: join(root, "bench") });

// Only now, since it imports from the build.
const { cleanUp } = await import("./support/processes.js");
console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
process.on("exit", cleanUp).on("SIGINT", () => process.exit(130));
for (const name of chosen) {
  await (await import(`./sections/${name}.js`)).default();
  cleanUp();
}
