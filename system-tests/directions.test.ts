import { cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder } from "../server/testing/storage.ts";
import { sh } from "./support/shell.ts";

// A folder, and an import that the linter must refuse there.
const WRONG_WAYS = [
  ["server", "./features/list.ts"],
  ["server/commands", "../features/list.ts"],
  ["server/http", "../composition.ts"],
  ["server/routers", "../modules/passkeys/module.ts"],
  ["server/trpc", "../routers/root.ts"],
  ["server/auth", "../trpc/context.ts"],
  ["server/auth/accounts", "../../transfer/export-users.ts"],
  ["server/transfer", "../commands/terminal.ts"],
  ["server/db", "../auth/call.ts"],
  ["server/db/drivers", "../records/records.ts"],
  ["server/verify", "../db/tables.ts"],
  ["server/features/tasks", "../../auth/call.ts"],
  ["server/features/blog", "../tasks/store.ts"],
  ["server/features/catalog", "../../../shared/errors.ts"],
  ["server/modules/passkeys", "../oauth/module.ts"],
  ["shared", "./features/tasks.ts"],
  ["shared/features", "../fields.ts"],
  ["client/features/tasks", "../../ui/form.tsx"],
  ["client/sdk", "../../shared/errors.ts"],
];

test("the linter refuses each import that runs the wrong way", async () => {
  const folder = scratchFolder();
  cpSync("biome.json", join(folder, "biome.json"));
  symlinkSync(resolve("node_modules"), join(folder, "node_modules"));
  const paths = WRONG_WAYS.map(([place, target]) => {
    const path = `${place}/wrong.ts`;
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), `export { thing } from "${target}";\n`);
    return path;
  });
  const report = await sh(
    folder,
    "node_modules/.bin/biome lint --reporter=github --max-diagnostics=none || true",
  );
  const refused = [...report.matchAll(/noRestrictedImports,file=([^,]+)/g)].map(
    (match) => match[1],
  );
  expect(refused.map((path) => path.replace(`${folder}/`, "")).sort()).toEqual(paths.sort());
});
