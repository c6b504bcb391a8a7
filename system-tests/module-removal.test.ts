import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../server/testing/storage.ts";
import { copyCheckout, sh } from "./support/shell.ts";

const MODULES = readdirSync("server/modules", { withFileTypes: true }).flatMap((entry) =>
  entry.isDirectory() ? [entry.name] : [],
);
const LISTS = ["server/modules/list.ts", "client/modules/list.ts"];
const ownerOf = (path) =>
  MODULES.find((name) => new RegExp(`^[\\w-]+/modules/${name}\\b`).test(path));

test("nothing imports a module's files but the module itself, and its line in the lists", async () => {
  const files = (await sh(".", "git ls-files '*.ts' '*.tsx' '*.js'")).trim().split("\n");
  const strangers = [];
  for (const file of files) {
    const imports = readFileSync(file, "utf8").matchAll(/(?:from |import\(|import )"(\.[^"]+)"/g);
    for (const [, path] of imports) {
      const owner = ownerOf(join(dirname(file), path));
      if (owner && owner !== ownerOf(file)) strangers.push(file);
    }
  }
  expect([...new Set(strangers)].sort()).toEqual(LISTS.toSorted());
});

test("with every module deleted, Gatehouse builds and signs in", { timeout: 600_000 }, async () => {
  const checkout = scratchFolder();
  await copyCheckout(checkout);
  symlinkSync(resolve("node_modules"), join(checkout, "node_modules"));
  for (const folder of MODULES) {
    const name = folder.replace(/-(\w)/g, (_, letter) => letter.toUpperCase());
    await sh(checkout, `rm -r */modules/${folder}*; sed -i '/\\b${name}\\b/d' ${LISTS.join(" ")}`);
  }
  await sh(checkout, "npm run typecheck");
  const tests = "npx --no vitest run server/modules server/http/protected";
  expect(await sh(checkout, tests, { NO_COLOR: "1" })).toMatch(/Test Files +\d+ passed/);
});
