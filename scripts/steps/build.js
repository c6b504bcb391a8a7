import { createHash } from "node:crypto";
import {
  chmodSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { asideOutput, bin, root, run } from "./run.js";

const SOURCES = [
  "client",
  "server",
  "shared",
  "scripts",
  "package.json",
  "package-lock.json",
  "tsconfig.json",
  "vite.config.ts",
];
const dist = join(root, "dist");
const stamp = join(dist, ".sources");

function filesUnder(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  return readdirSync(join(root, path))
    .sort()
    .flatMap((name) => filesUnder(`${path}/${name}`));
}

/** By content, since a checkout or a copy leaves modification times meaningless. */
function hashSources() {
  const hash = createHash("sha256");
  for (const path of SOURCES.flatMap(filesUnder)) {
    hash.update(`${path}\0`).update(readFileSync(join(root, path)));
  }
  return hash.digest("hex");
}

export function isBuilt() {
  return existsSync(stamp) && readFileSync(stamp, "utf8") === hashSources();
}

export function compile(project, ...flags) {
  run(process.execPath, [bin("typescript", "tsc"), "-p", project, ...flags], asideOutput);
}

export function build() {
  const sources = hashSources();
  console.error("Building.");
  rmSync(dist, { recursive: true, force: true });
  compile("server/tsconfig.build.json");
  // Into dist/sdk, since dist/client is served to browsers as it stands.
  compile("client/sdk/tsconfig.build.json");
  const production = { ...asideOutput, env: { ...process.env, NODE_ENV: "production" } };
  run(process.execPath, ["scripts/build-ui.js"], production);
  run(process.execPath, [bin("vite"), "build", "--logLevel", "warn"], production);
  chmodSync(join(dist, "server", "cli.js"), 0o755);
  // Last, so that a build that was interrupted is never taken for a whole one.
  writeFileSync(stamp, sources);
}
