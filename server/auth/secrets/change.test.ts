import { readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SEALED } from "../../background.ts";
import { MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { enableTotp } from "../../testing/authenticator.ts";
import { PASSWORD, signedIn, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { GENERATED_KEYS } from "../../testing/settings.ts";
import { freshStorage, scratchFolder } from "../../testing/storage.ts";
import { SEALED_TOTP } from "../totp/store.ts";
import { finishSecretChange } from "./reseal.ts";
import { fingerprintOf, Secrets } from "./secrets.ts";

const [OLD, NEW, THIRD] = ["o", "n", "t"].map((letter) => letter.repeat(32));
const CHANGING = { APP_SECRET: NEW, APP_SECRET_PREVIOUS: OLD };

/** An installation with one of everything that the secret protects, and a mail that cannot leave. */
async function inUse() {
  const { app, mailbox } = await startAppWithMail({ ...GENERATED_KEYS, APP_SECRET: OLD });
  mailbox.refuseWith = 451;
  const ann = await app.signUp("ann", { email: ANN });
  const { code, recovery_codes } = await enableTotp(ann);
  await expect.poll(() => mailbox.refusals, { timeout: 30_000 }).toBeGreaterThan(1);
  return { app, mailbox, ann, code, recovery_codes };
}

async function finish(app) {
  app.clock.advance(MINUTE);
  await finishSecretChange(app.services, SEALED);
}

/** The tables in which some value, in any column, opens with these keys. */
async function openedBy({ db }, secrets) {
  const tables = [];
  for (const { name } of await db.introspection.getTables()) {
    const rows = await db.selectFrom(name).selectAll().execute();
    const place = SEALED.find(({ table }) => table === name)?.place ?? (() => "data keys");
    const opens = (row) => (value) => {
      try {
        return secrets.open(place(row), value);
      } catch {
        return false;
      }
    };
    if (rows.some((row) => Object.values(row).some(opens(row)))) tables.push(name);
  }
  return tables.sort();
}

test("after one start with both, the new secret alone works, the old does not, and nobody notices", async () => {
  const { app, mailbox, ann, code, recovery_codes } = await inUse();
  await app.close();
  await (await startApp({ ...app.env, ...CHANGING })).close();
  await expect(startApp(app.env)).rejects.toThrow(/^APP_SECRET is not the one.*use the new one/);

  const after = await startApp({ ...app.env, APP_SECRET: NEW });
  const uses = [
    await after.as(ann.token).get("/protected"),
    await after.refresh(ann.refresh_token),
    await after.login("ann", PASSWORD, { code: code(1) }),
    await after.login("ann", PASSWORD, { code: recovery_codes[0] }),
  ];
  expect(uses.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  mailbox.refuseWith = undefined;
  after.clock.advance(10 * MINUTE);
  const { token } = await mailbox.next(ANN, /^Verify/);
  expect((await after.post("/api/v1/auth/verify-email", { token })).status).toBe(204);
  expect(JSON.stringify([app.logged, after.logged])).not.toMatch(/o{32}|n{32}/);
});

test("a minute later the old secret opens nothing in the database, and all still works", async () => {
  const { app, ann, code } = await inUse();
  await app.close();
  const after = await startApp({ ...app.env, ...CHANGING });
  await after.stopBackgroundWork();
  const thief = Secrets.derivedFrom(OLD);
  await finishSecretChange(after.services, SEALED);
  expect(await openedBy(after, thief)).toEqual([
    "installation",
    "outbox",
    "sessions",
    "signing_keys",
    "totp",
  ]);

  await finish(after);
  expect(await openedBy(after, thief)).toEqual([]);
  const again = await startApp({ ...app.env, APP_SECRET: THIRD, APP_SECRET_PREVIOUS: NEW });
  expect((await again.as(ann.token).get("/protected")).status).toBe(200);
  expect((await again.refresh(ann.refresh_token)).status).toBe(200);
  expect((await again.login("ann", PASSWORD, { code: code(1) })).status).toBe(200);
});

test("a node that is still running with the old secret goes on, with what the new nodes write", async () => {
  const old = await startApp({ APP_SECRET: OLD });
  const changed = await times(2, () => startApp({ ...old.env, ...CHANGING }));
  await old.services.follower.sync();
  await old.services.follower.sync();
  await finish(changed[0]);

  for (const [index, node] of [old, ...changed].entries()) {
    const user = await node.signUp(`user${index}`);
    for (const other of [old, ...changed])
      expect(await signedIn(other, await other.refresh(user.refresh_token)).access()).toBe("ok");
  }
  expect(changed.map(({ services }) => services.secrets.generation)).toEqual([1, 1]);
});

test("a node that missed the hand-over answers 503, signs nobody out, and names the remedy", async () => {
  const old = await startApp({ APP_SECRET: OLD });
  await old.services.follower.stop();
  const changed = await startApp({ ...old.env, ...CHANGING });
  await finish(changed);
  const ann = await changed.signUp("ann");

  expect([(await old.refresh(ann.refresh_token)).status, (await old.get("/ready")).status]).toEqual(
    [503, 503],
  );
  expect(old.logged.join()).toContain("Restart this one with the new secret");
  expect((await changed.refresh(ann.refresh_token)).status).toBe(200);
});

test("a wrong APP_SECRET_PREVIOUS stops the start and changes nothing, and a needless one is reported", async () => {
  const app = await startApp({ APP_SECRET: OLD });
  await expect(startApp({ ...app.env, ...CHANGING, APP_SECRET_PREVIOUS: THIRD })).rejects.toThrow(
    /^Neither/,
  );
  const again = await startApp({ ...app.env, APP_SECRET_PREVIOUS: THIRD });
  expect(again.logged.join()).toContain("APP_SECRET_PREVIOUS is not needed");
});

test("a generated secret can be replaced by another generated one", async () => {
  const app = await startApp({ DATA_DIR: scratchFolder() });
  const ann = await app.signUp("ann");
  await app.close();
  const [path, aside] = ["app-secret", "old-secret"].map((name) => join(app.env.DATA_DIR, name));
  await expect(startApp({ ...app.env, APP_SECRET: NEW })).rejects.toThrow(
    `APP_SECRET_PREVIOUS_FILE=${path}`,
  );

  renameSync(path, aside);
  await (await startApp({ ...app.env, APP_SECRET_PREVIOUS_FILE: aside })).close();
  expect(readFileSync(path, "utf8")).not.toBe(readFileSync(aside, "utf8"));
  expect((await (await startApp(app.env)).refresh(ann.refresh_token)).status).toBe(200);
});

test.each(["", "\n", "\r\n"])(
  "a database whose secret ended in %j opens however the line ends now",
  async (end) => {
    const env = { ...(await freshStorage()), APP_SECRET: OLD };
    // Release 0.1.0 took the line ending for part of the secret.
    const { db } = await startApp(env);
    await db
      .updateTable("installation")
      .set({ value: fingerprintOf(OLD + end) })
      .where("name", "=", "secret_fingerprint")
      .execute();
    const { refresh_token } = await (await startApp({ ...env, APP_SECRET: OLD + end })).signUp(
      "ann",
    );

    for (const now of ["", "\n", "\r\n"]) {
      const app = await startApp({ ...env, APP_SECRET: OLD + now });
      expect((await app.post("/api/v1/auth/logout", { refresh_token })).status).toBe(204);
    }
  },
);

test("encrypting anew does not undo a value that was replaced meanwhile", async () => {
  const old = await startApp({ APP_SECRET: OLD });
  for (const name of ["ann", "bob"]) await enableTotp(await old.signUp(name));
  await old.close();
  const app = await startApp({ ...old.env, ...CHANGING });
  await app.stopBackgroundWork();
  const bobs = app.db
    .updateTable("totp")
    .set({ sealed_secret: "1.newer" })
    .where("user_id", "=", 2);
  // Both rows have been read by the time that the first is opened.
  const replacing = [];
  function place(row) {
    if (replacing.length === 0) replacing.push(bobs.execute());
    return SEALED_TOTP.place(row);
  }
  app.clock.advance(MINUTE);
  await finishSecretChange(app.services, [{ ...SEALED_TOTP, place }]);
  await Promise.all(replacing);
  expect(await app.db.selectFrom("totp").select("sealed_secret").execute()).toContainEqual({
    sealed_secret: "1.newer",
  });
});
