// These run before Gatehouse is installed, so they cannot live in its package.

const INSTALL = `import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";

const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined);

/** Its output goes to standard error, which leaves standard output to the server's log. */
export function run(command, env = process.env) {
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2], env });
  if (status !== 0) process.exit(status ?? 1);
}

/** Whether the lock file has what package.json asks for, and node_modules what the lock file has. */
function isInstalled(kind) {
  const locked = readJson("package-lock.json")?.packages;
  const installed = readJson("node_modules/.package-lock.json")?.packages;
  return Object.entries(readJson("package.json")[kind] ?? {}).every(([name, wanted]) => {
    const path = \`node_modules/\${name}\`;
    if (!existsSync(path)) return false;
    if (!locked || !installed) return true;
    const isSame = (key) => locked[path]?.[key] === installed[path]?.[key];
    return locked[""][kind]?.[name] === wanted && ["resolved", "integrity"].every(isSame);
  });
}

function sqliteLoads() {
  try {
    const require = createRequire(realpathSync("node_modules/gatehouse/package.json"));
    return Boolean(require("better-sqlite3")(":memory:").close());
  } catch {
    return false;
  }
}

export function ensureInstalled({ tools }) {
  if (!isInstalled("dependencies") || (tools && !isInstalled("devDependencies"))) {
    console.error("Installing dependencies. This takes a few minutes if SQLite must be compiled.");
    run("npm install --include=dev");
  }
  if (!sqliteLoads()) run("npm rebuild better-sqlite3");
}
`;

const BUILD = `// Installs and builds, each only if it is needed.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { ensureInstalled, run } from "./install.js";

const SOURCES = ["client", "shared", "vite.config.ts", "node_modules/gatehouse/dist/.sources"];
const STAMP = "dist/client/.sources";

function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path).flatMap((name) => filesUnder(\`\${path}/\${name}\`));
}

function hashSources() {
  const hash = createHash("sha256");
  for (const path of [...SOURCES, "package-lock.json"].filter(existsSync).flatMap(filesUnder))
    hash.update(\`\${path}\\0\`).update(readFileSync(path));
  return hash.digest("hex");
}

const isBuilt = () => existsSync(STAMP) && readFileSync(STAMP, "utf8") === hashSources();

ensureInstalled({ tools: process.argv.includes("--tools") || !isBuilt() });
if (!isBuilt()) {
  console.error("Building.");
  const sources = hashSources();
  run("npx --no -- vite build --logLevel warn", { ...process.env, NODE_ENV: "production" });
  writeFileSync(STAMP, sources);
}
`;

const DEV = `import { spawn } from "node:child_process";
import { realpathSync } from "node:fs";
import { ensureInstalled } from "./install.js";

ensureInstalled({ tools: true });

const [tsx, vite] = ["node_modules/tsx/dist/cli.mjs", "node_modules/vite/bin/vite.js"];
const gatehouse = realpathSync("node_modules/gatehouse/dist/server/cli.js");
// Vite serves the client and forwards the API, so links must point at Vite.
const env = { PUBLIC_URL: "http://localhost:5173", ...process.env };
const children = [
  [tsx, "watch", "--clear-screen=false", gatehouse, "serve", ...process.argv.slice(2)],
  [vite, "--clearScreen=false"],
].map((args) => spawn(process.execPath, args, { env, stdio: ["ignore", 1, 2] }));

function stop() {
  for (const child of children) child.kill();
}
for (const child of children) child.on("exit", stop);
process.on("SIGINT", stop).on("SIGTERM", stop);
`;

const PREPARE = `// npm runs this after an install. It formats what add-model wrote before Biome was there.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { run } from "./install.js";

if (existsSync(".unformatted") && existsSync("node_modules/@biomejs/biome")) {
  const paths = readFileSync(".unformatted", "utf8").split("\\n").filter(existsSync);
  rmSync(".unformatted");
  run(\`biome check --write --only=assist/source/organizeImports \${paths.join(" ")}\`);
}
`;

export function scriptFiles(): Record<string, string> {
  return {
    "scripts/install.js": INSTALL,
    "scripts/build.js": BUILD,
    "scripts/dev.js": DEV,
    "scripts/prepare.js": PREPARE,
  };
}
