import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = dirname(dirname(dirname(fileURLToPath(import.meta.url))));

export function readJson(...path) {
  return JSON.parse(readFileSync(join(root, ...path), "utf8"));
}

/** Runs a command in the project's folder, and exits with it if it fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, { cwd: root, stdio: "inherit", ...options });
  if (error) console.error(`error: cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/** Sends a step's output to standard error, so that `npm pack` and the server's log stay parsable. */
export const asideOutput = { stdio: ["ignore", 2, 2] };

export function npm(args, options = {}) {
  run("npm", args, { ...asideOutput, shell: process.platform === "win32", ...options });
}

/** The script behind a package's command, to be run with this same Node on any platform. */
export function bin(packageName, command = packageName) {
  const { bin } = readJson("node_modules", packageName, "package.json");
  return join(root, "node_modules", packageName, bin[command] ?? bin);
}
