import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { startApp } from "../server/testing/app.ts";
import { PASSWORD } from "../server/testing/client.ts";
import { runCli } from "../server/testing/process.ts";
import { GENERATED_KEYS } from "../server/testing/settings.ts";
import { freshStorage, scratchFolder } from "../server/testing/storage.ts";
import { SERVERS, useDatabaseServer } from "./support/databases.ts";

describe.each(SERVERS)("%s", (kind) => {
  const database = useDatabaseServer(kind);

  test("after `db copy`, passwords, sessions and ids go on working", async () => {
    const old = await startApp({ ...GENERATED_KEYS, DATA_DIR: scratchFolder() });
    const [root, ann, gone] = [
      await old.signUpAdmin(),
      await old.signUp("ann", { name: "Zoë 😀 \\'" }),
      await old.signUp("gone"),
    ];
    await gone.delete("/api/v1/users/me", { password: PASSWORD });
    for (let n = 0; n < 30; n++)
      await ann.post("/api/v1/posts", {
        title: "Long",
        content: "长".repeat(200_000),
        tags: "a,b",
      });
    await root.post("/api/v1/products", { name: "P", sku: "P", price: 99_999_999_999.99 });
    const entry = { event: "signed_in", search_text: "", created_at: new Date() };
    await old.db.insertInto("audit_log").values(Array(1200).fill(entry)).execute();
    const snapshot = (app) =>
      Promise.all(
        ["users", "sessions", "audit", "posts?limit=2", "products"].map(
          async (path) => (await app.as(root.token).get(`/api/v1/${path}`)).body,
        ),
      );
    const before = await snapshot(old);
    await old.close();

    const { DATABASE_URL } = await freshStorage(database.url);
    const copy = () => runCli(["db", "copy", "--to", DATABASE_URL], old.env);
    expect(await copy()).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/\nusers: 2\n.*counts agree/s),
    });
    expect(await copy()).toMatchObject({ status: 1, stderr: expect.stringContaining("not empty") });

    const APP_SECRET = readFileSync(join(old.env.DATA_DIR, "app-secret"), "utf8").trim();
    const moved = await startApp({ ...old.env, DATABASE_URL, APP_SECRET });
    expect(await snapshot(moved)).toEqual(before);
    expect([
      (await moved.login("ann")).status,
      (await moved.refresh(ann.refresh_token)).status,
    ]).toEqual([200, 200]);
    expect((await moved.as(gone.token).get("/protected")).code).toBe("token_revoked");
    expect((await moved.signUp("next")).id).toBe(gone.id + 1);
  });
});
