import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The folder that holds package.json, whether this runs from the source or from dist/. */
export function packageRoot(): string {
  const above = dirname(dirname(import.meta.dirname));
  return existsSync(join(above, "package.json")) ? above : dirname(above);
}

export function manifest(): { name: string; version: string; description: string } {
  return JSON.parse(readFileSync(join(packageRoot(), "package.json"), "utf8"));
}
