import { copyFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";
import { runCli, spawnCli } from "../testing/process.ts";
import { GENERATED_KEYS } from "../testing/settings.ts";
import { freshStorage, scratchFolder } from "../testing/storage.ts";

test("a backup taken during writes can be restored, with its secret", async () => {
  const app = await startApp({ ...GENERATED_KEYS, DATA_DIR: scratchFolder(), RATE_LIMIT: "off" });
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  await bob.post("/api/v1/auth/logout");

  const DATA_DIR = scratchFolder();
  const file = join(DATA_DIR, "gatehouse.db");
  const { child, exited } = spawnCli(["db", "backup", file], app.env);
  while (child.exitCode === null)
    expect((await ann.patch("/api/v1/users/me", { name: crypto.randomUUID() })).status).toBe(200);
  expect(await exited).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Keep the secret in .*app-secret too/),
  });
  if (process.platform !== "win32") expect(statSync(file).mode & 0o777).toBe(0o600);
  expect((await runCli(["db", "backup", file], app.env)).stderr).toMatch(/exists already/);
  expect((await runCli(["db", "backup", "backups/"], app.env)).stderr).toMatch(/is a folder/);

  copyFileSync(join(app.env.DATA_DIR, "app-secret"), join(DATA_DIR, "app-secret"));
  const restored = await startApp({ ...app.env, DATA_DIR });
  expect((await restored.as(ann.token).get("/protected")).status).toBe(200);
  expect((await restored.as(bob.token).get("/protected")).code).toBe("token_revoked");
  expect([
    (await restored.refresh(ann.refresh_token)).status,
    (await restored.login("bob")).status,
  ]).toEqual([200, 200]);
});

test("there is no backup of a database that is not there", async () => {
  const { status, stderr } = await runCli(["db", "backup", "copy.db"], {
    DATA_DIR: scratchFolder(),
  });
  expect([status, stderr]).toEqual([1, expect.stringContaining("There is no database")]);
});

test("`db migrate` migrates once", async () => {
  const env = await freshStorage();
  expect((await runCli(["db", "migrate"], env)).stdout).toMatch(/^Migrated: core 1/);
  expect((await runCli(["db", "migrate"], env)).stdout).toMatch(/up to date/);
});
