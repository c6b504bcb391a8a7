import { existsSync, mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { dependencyOn, packGatehouse } from "./dependency.ts";
import { spell } from "./names.ts";
import { deploymentFiles } from "./new-app/deployment.ts";
import { readmeFile } from "./new-app/readme.ts";
import { scriptFiles } from "./new-app/scripts.ts";
import { sourceFiles } from "./new-app/source.ts";
import { toolFiles } from "./new-app/tools.ts";

export interface NewAppOptions {
  examples?: boolean;
  from?: string;
}

/** Writes an app that depends on Gatehouse, and returns its folder. A failure leaves nothing behind. */
export function createNewApp(folder: string, { examples = false, from }: NewAppOptions): string {
  const target = resolve(folder);
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0)) {
    throw new Error(`${folder} exists and is not empty. Choose a new folder.`);
  }
  const { kebab: name, title } = spell(basename(target).normalize("NFD").replace(/\p{M}/gu, ""));
  if (!name)
    throw new Error("The folder's name becomes the package's, so it needs a letter from a to z.");

  const { dependency, tarball } =
    from === undefined ? vendored() : { dependency: dependencyOn(from) };
  writeAll(target, {
    "README.md": readmeFile(title),
    ...toolFiles(name, dependency),
    ...scriptFiles(),
    ...sourceFiles(title, examples),
    ...deploymentFiles(title),
    ...tarball,
  });
  return target;
}

type Files = Record<string, string | Buffer>;

function vendored(): { dependency: string; tarball?: Files } {
  const { name, content } = packGatehouse();
  return { dependency: `file:vendor/${name}`, tarball: { [`vendor/${name}`]: content } };
}

function writeAll(target: string, files: Files): void {
  const created = mkdirSync(target, { recursive: true });
  try {
    for (const [path, content] of Object.entries(files)) {
      mkdirSync(dirname(join(target, path)), { recursive: true });
      writeFileSync(join(target, path), content);
    }
  } catch (error) {
    const written = created ? [created] : readdirSync(target).map((entry) => join(target, entry));
    for (const path of written) rmSync(path, { recursive: true, force: true });
    throw error;
  }
}
