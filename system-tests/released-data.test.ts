import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { readActivity } from "../server/auth/overview/activity.ts";
import { startApp } from "../server/testing/app.ts";
import { codeAt } from "../server/testing/authenticator.ts";
import { PASSWORD } from "../server/testing/client.ts";
import { scratchFolder } from "../server/testing/storage.ts";

// Each is a SQLite dump, beside a .json of its settings, the time, and what its users were holding.
const FOLDER = "system-tests/fixtures";
const RELEASES = readdirSync(FOLDER).flatMap((name) => /^(.*)\.sql$/.exec(name)?.[1] ?? []);

const schemaOf = async ({ db }) =>
  (await sql`select name, sql from sqlite_master order by name`.execute(db)).rows;

test.each(RELEASES)("the data of %s opens whole", async (release) => {
  const held = JSON.parse(readFileSync(join(FOLDER, `${release}.json`), "utf8"));
  const DATA_DIR = scratchFolder();
  new Database(join(DATA_DIR, "gatehouse.db"))
    .exec(readFileSync(join(FOLDER, `${release}.sql`), "utf8"))
    .close();
  const app = await startApp({ ...held.settings, DATA_DIR }, { clock: { now: () => held.time } });

  // This fails if a released migration was edited.
  expect(await schemaOf(app)).toEqual(
    await schemaOf(await startApp({ DATA_DIR: scratchFolder() })),
  );

  for (const [path, body] of Object.entries(held.replies))
    expect((await app.as(held.token).get(path)).body).toMatchObject(body);
  expect((await app.as(held.endedToken).get("/protected")).code).toBe("token_revoked");
  // Of its three accounts, one was imported.
  expect(await readActivity(app.services, 1)).toMatchObject([{ sign_ups: 2, sign_ins: 3 }]);
  const uses = [
    await app.refresh(held.refreshToken),
    await app.login("ann", PASSWORD, { code: codeAt(held.totpSecret, held.time + 30_000) }),
    await app.login("ann", PASSWORD, { code: held.recoveryCode }),
    await app.login("bob@example.com", held.importedPassword),
    await app.post("/api/v1/auth/reset-password", {
      token: held.resetToken,
      password: "a new long password",
    }),
  ];
  expect(uses.map(({ status }) => status)).toEqual([200, 200, 200, 200, 204]);
});
