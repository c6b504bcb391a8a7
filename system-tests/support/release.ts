import { symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { scratchFolder } from "../../server/testing/storage.ts";
import { sh } from "./shell.ts";

/** Each release, and its commit. */
export const RELEASES = { "0.1.0": "b6a3d5a" };

/** Takes a release's source out of the history, and returns the arguments with which Node runs its command. */
export async function checkOutRelease(commit: string) {
  const folder = scratchFolder();
  await sh(
    ".",
    `git archive ${commit} package.json tsconfig.json server shared | tar -x -C ${folder}`,
  );
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  const loader = pathToFileURL(resolve("node_modules/tsx/dist/loader.mjs")).href;
  return ["--import", loader, join(folder, "server/cli.ts")];
}
