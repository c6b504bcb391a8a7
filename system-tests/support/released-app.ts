import { cpSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { scratchFolder } from "../../server/testing/storage.ts";
import { sh } from "./shell.ts";

/** An app that this release's own `gatehouse new` made. It borrows the checkout's node_modules. */
export async function releasedApp(commit: string) {
  const [release, app] = [scratchFolder(), scratchFolder()];
  await sh(".", `git archive ${commit} | tar -x -C ${release}`);
  symlinkSync(resolve("node_modules"), join(release, "node_modules"));
  // All that the command needs of the release's build.
  cpSync(join(release, "package-lock.json"), join(release, "dist/template/lock.json"));
  cpSync(join(release, ".gitignore"), join(release, "dist/template/gitignore"));
  await sh(release, `node_modules/.bin/tsx server/cli.ts new ${app}`);
  symlinkSync(resolve("node_modules"), join(app, "node_modules"));
  // Its setup would find that the lock file differs, and reinstall the borrowed folder.
  await sh(app, "sed -i /globalSetup/d vitest.config.ts");
  return app;
}
