import { readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { GENERATED_KEYS } from "../../testing/settings.ts";
import { scratchFolder } from "../../testing/storage.ts";
import { Secrets } from "./secrets.ts";

test("a wrong APP_SECRET stops the start, and causes no new keys", async () => {
  const first = await startApp({ ...GENERATED_KEYS, APP_SECRET: "a".repeat(32) });
  const { token } = await first.signUp("ann");
  await first.close();

  await expect(startApp({ ...first.env, APP_SECRET: "b".repeat(32) })).rejects.toThrow(
    /^APP_SECRET is not the one/,
  );
  expect((await (await startApp(first.env)).as(token).get("/protected")).status).toBe(200);
});

test("the generated secret is private, can move to APP_SECRET, and is not replaced if lost", async () => {
  const app = await startApp({ DATA_DIR: scratchFolder() });
  await app.close();
  const path = join(app.env.DATA_DIR, "app-secret");
  if (process.platform !== "win32") expect(statSync(path).mode & 0o777).toBe(0o600);
  const APP_SECRET = readFileSync(path, "utf8").trim();
  rmSync(path);

  await expect(startApp(app.env)).rejects.toThrow(/secret is missing/);
  expect((await (await startApp({ ...app.env, APP_SECRET })).get("/ready")).status).toBe(200);
});

test("a sealed value opens only with its secret, in its place, unaltered", () => {
  const secrets = Secrets.derivedFrom("a".repeat(32));
  const sealed = secrets.seal("row 1", "hidden");
  expect(secrets.open("row 1", sealed)).toBe("hidden");
  expect(() => secrets.open("row 2", sealed)).toThrow();
  expect(() => secrets.open("row 1", sealed.slice(0, -4))).toThrow();
  expect(() => Secrets.derivedFrom("b".repeat(32)).open("row 1", sealed)).toThrow();
});
