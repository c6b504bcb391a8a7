import { build, isBuilt } from "./build.js";
import { ensureInstalled, isInstalled } from "./install.js";
import { npm } from "./run.js";

/** Installs and builds, each only if it is needed. */
export function ensureReady({ tools }) {
  ensureInstalled({ tools: tools || !isBuilt() });
  if (!isBuilt()) build();
}

/** Enough for packing. It skips SQLite's install script, which downloads from beyond the registry. */
export function ensureBuilt() {
  if (!isInstalled({ tools: true })) npm(["ci", "--include=dev", "--ignore-scripts"]);
  if (!isBuilt()) build();
}
