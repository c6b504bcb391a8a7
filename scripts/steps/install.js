import { createRequire } from "node:module";
import { judgeNode } from "./node-version.js";
import { npm, readJson } from "./run.js";

function installedVersion(path) {
  try {
    return readJson(path, "package.json").version;
  } catch {
    return undefined;
  }
}

/** Whether node_modules holds what the lock file names. `tools` counts the devDependencies too. */
export function isInstalled({ tools }) {
  return Object.entries(readJson("package-lock.json").packages).every(([path, entry]) => {
    const needed = path && !entry.optional && (tools || !(entry.dev || entry.devOptional));
    return !needed || installedVersion(path) === entry.version;
  });
}

function sqliteLoads() {
  try {
    const Database = createRequire(import.meta.url)("better-sqlite3");
    new Database(":memory:").close();
    return true;
  } catch {
    return false;
  }
}

function checkNode() {
  const { node } = process.versions;
  const engines = readJson("package.json").engines.node;
  const verdict = judgeNode(node, engines);
  if (verdict === "supported") return;
  const level = verdict === "too old" ? "error" : "warning";
  console.error(`${level}: This is Node ${node}, but the dependencies need ${engines}.`);
  if (level === "error") process.exit(1);
}

export function ensureInstalled({ tools }) {
  checkNode();
  if (!isInstalled({ tools })) {
    console.error("Installing dependencies. This takes a few minutes if SQLite must be compiled.");
    npm(["ci", "--include=dev"]);
  } else if (!sqliteLoads()) {
    console.error("Rebuilding SQLite for this version of Node.");
    npm(["rebuild", "better-sqlite3"]);
  }
}
