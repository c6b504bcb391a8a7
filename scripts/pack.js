// Writes the tarballs of the three packages into release/.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { assembleClient, assembleVerifier } from "./steps/light-packages.js";
import { ensureBuilt } from "./steps/ready.js";
import { npm, root } from "./steps/run.js";

const release = join(root, "release");

function pack(folder) {
  // Not as an argument, since the shell that runs npm on Windows would split a path with spaces.
  const env = { ...process.env, npm_config_pack_destination: release };
  npm(["pack", "--loglevel=warn"], { cwd: folder, env, stdio: "inherit" });
}

ensureBuilt();
rmSync(release, { recursive: true, force: true });
mkdirSync(release);
pack(root);

const drafts = mkdtempSync(join(tmpdir(), "gatehouse-pack-"));
process.on("exit", () => rmSync(drafts, { recursive: true, force: true }));
for (const assemble of [assembleVerifier, assembleClient]) {
  const folder = join(drafts, assemble.name);
  await assemble(folder);
  pack(folder);
}
