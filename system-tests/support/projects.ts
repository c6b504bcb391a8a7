import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect } from "vitest";
import { sh } from "./shell.ts";

/** Lends the checkout's copies of other packages, which is quicker than installing them. */
export function lend(project, ...names) {
  for (const name of names) {
    const link = join(project, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(resolve("node_modules", name), link);
  }
}

export function writeFiles(project, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(project, name)), { recursive: true });
    writeFileSync(join(project, name), text);
  }
}

/** Checks the types of all that is in the folder, under both ways of resolving imports. */
export async function expectToCompile(project, options = {}) {
  const common = { strict: true, noEmit: true, skipLibCheck: true, jsx: "react-jsx", types: [] };
  for (const resolution of [
    { module: "esnext", moduleResolution: "bundler" },
    { module: "nodenext", moduleResolution: "nodenext" },
  ]) {
    const compilerOptions = { ...common, target: "es2022", ...resolution, ...options };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions }));
    expect(await sh(project, `"${resolve("node_modules/.bin/tsc")}"`)).toBe("");
  }
}
