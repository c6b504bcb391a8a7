import { build, isBuilt } from "./build.js";
import { ensureInstalled } from "./install.js";

/** Installs and builds, each only if it is needed. */
export function ensureReady({ tools }) {
  ensureInstalled({ tools: tools || !isBuilt() });
  if (!isBuilt()) build();
}
