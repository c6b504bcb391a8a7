import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { packageRoot } from "../runtime/package-root.ts";
import { spell } from "./names.ts";
import { CLIENT_LIST, SERVER_LIST } from "./project.ts";
import { readmeFile } from "./templates/readme.ts";

/** The template is this package's own source. These are the parts of it that an app takes. */
const COPIED = [
  ...["client", "server", "shared", "e2e", "scripts", "deploy", "docs"],
  ...["biome.json", "tsconfig.json", "vite.config.ts", "vitest.config.ts", "playwright.config.ts"],
  ...[".env.example", ".dockerignore", ".gitattributes"],
];

/** An app adds models, but makes no further apps. */
const LEFT_OUT = [
  "server/commands/new.ts",
  "server/scaffold/new-app.ts",
  "server/scaffold/templates/readme.ts",
  "server/scaffold/scaffold.test.ts",
];

/** These set FEATURES to none, which in an app would take its own models away too. */
const RECIPES = [
  "deploy/Dockerfile",
  "deploy/compose.yaml",
  "deploy/nginx/cluster.conf",
  "docs/operations.md",
];

/** Writes a standalone app, and returns its folder. It leaves nothing behind if it fails. */
export function createNewApp(folder: string, { examples = false }: { examples?: boolean }): string {
  const target = resolve(folder);
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0)) {
    throw new Error(`${folder} exists and is not empty. Choose a new folder.`);
  }
  const name = spell(basename(target).normalize("NFD").replace(/\p{M}/gu, "")).kebab;
  if (!name)
    throw new Error("The folder's name becomes the package's, so it needs a letter from a to z.");

  const created = mkdirSync(target, { recursive: true });
  try {
    copyTemplate(target);
    rename(target, name, examples);
    if (!examples) removeFeatures(target);
    return target;
  } catch (error) {
    const written = created ? [created] : readdirSync(target).map((entry) => join(target, entry));
    for (const path of written) rmSync(path, { recursive: true, force: true });
    throw error;
  }
}

function copyTemplate(target: string): void {
  const root = packageRoot();
  const filter = (path: string): boolean =>
    basename(path) !== ".env" && !LEFT_OUT.some((each) => join(root, each) === path);
  for (const part of COPIED)
    cpSync(join(root, part), join(target, part), { recursive: true, filter });
  cpSync(join(root, "package.json"), join(target, "package.json"));
  cpSync(join(root, "LICENSE"), join(target, "LICENSE.gatehouse"));
  // npm leaves these two out of every package, so the build keeps them under other names.
  cpSync(join(root, "dist/template/lock.json"), join(target, "package-lock.json"));
  cpSync(join(root, "dist/template/gitignore"), join(target, ".gitignore"));
  for (const recipe of RECIPES)
    edit(target, recipe, (text) => text.replace(/^.*\bFEATURES\b.*\bnone\b.*\r?\n/gm, ""));
  edit(target, "server/cli.ts", (text) => text.replace(/^.*\bnewCommand\b.*\r?\n/gm, ""));
}

function rename(target: string, name: string, examples: boolean): void {
  const { title } = spell(name);
  const version = "0.1.0";
  editJson(target, "package.json", ({ files, license, exports, scripts, ...rest }) => {
    const { bench, pack, "test:system": systemTests, ...own } = scripts as Record<string, string>;
    return { ...rest, name, version, description: title, private: true, scripts: own };
  });
  editJson(target, "package-lock.json", (lock) => {
    const packages = lock.packages as Record<string, object>;
    return {
      ...lock,
      name,
      version,
      packages: { ...packages, "": { ...packages[""], name, version, license: undefined } },
    };
  });
  edit(target, "client/ui/brand.tsx", (text) =>
    text.replace(/APP_NAME = ".*"/, `APP_NAME = "${title}"`),
  );
  edit(target, "client/index.html", (text) =>
    text.replace(/<title>.*<\/title>/, `<title>${title}</title>`),
  );
  writeFileSync(join(target, "README.md"), readmeFile(title, examples));
}

function removeFeatures(target: string): void {
  const list = readFileSync(join(target, SERVER_LIST), "utf8");
  for (const [, folder] of list.matchAll(/from "\.\/([\w-]+)\/feature\.ts"/g)) {
    for (const side of ["server", "client"])
      rmSync(join(target, side, "features", String(folder)), { recursive: true });
  }
  for (const path of ["shared/features", "e2e/features", "server/testing/samples"]) {
    rmSync(join(target, path), { recursive: true, force: true });
  }
  edit(target, SERVER_LIST, (text) =>
    text.replace(/^(import .*\r?\n)+\r?\n/, "").replace(/= \{.*\};/s, "= {};"),
  );
  edit(target, CLIENT_LIST, (text) => text.replace(/= \[.*\];/s, "= [];"));
}

function edit(target: string, path: string, change: (text: string) => string): void {
  writeFileSync(join(target, path), change(readFileSync(join(target, path), "utf8")));
}

function editJson(
  target: string,
  path: string,
  change: (value: Record<string, unknown>) => object,
): void {
  edit(target, path, (text) => `${JSON.stringify(change(JSON.parse(text)), null, 2)}\n`);
}
