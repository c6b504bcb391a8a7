import { createHash } from "node:crypto";
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { asideOutput, bin, root, run } from "./run.js";

const SOURCES = [
  "client",
  "server",
  "shared",
  "scripts",
  ".gitignore",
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

function compressAssets() {
  for (const path of filesUnder("dist/client/assets").map((asset) => join(root, asset))) {
    const content = readFileSync(path);
    const params = { [constants.BROTLI_PARAM_QUALITY]: 9 };
    writeFileSync(`${path}.gz`, gzipSync(content, { level: 9 }));
    writeFileSync(`${path}.br`, brotliCompressSync(content, { params }));
  }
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
  run(process.execPath, [bin("vite"), "build", "--logLevel", "warn"], {
    ...asideOutput,
    env: { ...process.env, NODE_ENV: "production" },
  });
  compressAssets();
  // npm leaves these out of a package, and `gatehouse new` needs them.
  cpSync(join(root, "package-lock.json"), join(dist, "template", "lock.json"));
  cpSync(join(root, ".gitignore"), join(dist, "template", "gitignore"));
  chmodSync(join(dist, "server", "cli.js"), 0o755);
  // Last, so that a build that was interrupted is never taken for a whole one.
  writeFileSync(stamp, sources);
}
