// npm runs this after an install, before `npm pack`, and when it installs from a git URL.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build, isBuilt } from "./steps/build.js";
import { isInstalled } from "./steps/install.js";
import { ensureBuilt } from "./steps/ready.js";
import { asideOutput, bin, root, run } from "./steps/run.js";

/** `add-model` lists here what it wrote before Biome was installed. */
function formatGeneratedFiles() {
  const list = join(root, ".unformatted");
  if (!existsSync(list)) return;
  const paths = readFileSync(list, "utf8")
    .split("\n")
    .filter((path) => path && existsSync(join(root, path)));
  rmSync(list);
  run(
    process.execPath,
    [
      bin("@biomejs/biome", "biome"),
      "check",
      "--write",
      "--only=assist/source/organizeImports",
      ...paths,
    ],
    asideOutput,
  );
}

// An install without devDependencies has nothing to build with.
if (isInstalled({ tools: true })) {
  formatGeneratedFiles();
  if (!isBuilt()) build();
} else if (["pack", "publish"].includes(process.env.npm_command)) {
  if (!isBuilt()) ensureBuilt();
}
