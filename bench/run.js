// npm run bench -- [--quick] [SECTION...] runs the built server beside its peers, and prints the
// tables of docs/performance.md, which has the method.
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { ensureReady } from "../scripts/steps/ready.js";
import { asideOutput, root, run } from "../scripts/steps/run.js";
import { isQuick } from "./support/quick.js";

const SECTIONS = ["tokens", "sign-in", "oauth", "scale", "memory", "postgres", "import"];
const named = process.argv.slice(2).filter((argument) => argument !== "--quick");
const chosen = named.length > 0 ? named : SECTIONS;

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
if (isQuick) console.log("A quick run, on a hundredth of the data. Its figures mean nothing.");
process.on("exit", cleanUp).on("SIGINT", () => process.exit(130));
for (const name of chosen) {
  const startedAt = performance.now();
  console.log(`\n## ${name}`);
  try {
    await (await import(`./sections/${name}.js`)).default();
  } catch (error) {
    // The other sections are still worth their minutes.
    console.error(`error: The section ${name} failed.`, error);
    process.exitCode = 1;
  }
  cleanUp();
  console.error(`\n(${name} took ${Math.round((performance.now() - startedAt) / 1000)} s)`);
}
