import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test } from "vitest";
import { getAccount } from "../server/auth/accounts/store.ts";
import { transaction } from "../server/auth/call.ts";
import { checkSecret } from "../server/auth/secrets/load.ts";
import { makeRefreshToken } from "../server/auth/sessions/refresh-token.ts";
import { insertSession } from "../server/auth/sessions/start.ts";
import { startApp } from "../server/testing/app.ts";
import { enableTotp } from "../server/testing/authenticator.ts";
import { PASSWORD } from "../server/testing/client.ts";
import { spawnCli } from "../server/testing/process.ts";
import { startServer } from "../server/testing/server.ts";
import { GENERATED_KEYS } from "../server/testing/settings.ts";
import { freshStorage } from "../server/testing/storage.ts";
import { SERVERS, useDatabaseServer } from "./support/databases.ts";

const secret = (number) => `secret number ${number}, padded to thirty-two characters`;

describe.each(["sqlite", ...SERVERS])("%s", (kind) => {
  const database = useDatabaseServer(kind);

  /** The app is kept only for its connection: it does none of the work. */
  async function inUse() {
    const env = { ...(await freshStorage(database.url)), ...GENERATED_KEYS, APP_SECRET: secret(0) };
    const app = await startApp({ ...env, RATE_LIMIT: "off" });
    await app.stopBackgroundWork();
    const ann = await app.signUp("ann");
    const { code, recovery_codes } = await enableTotp(ann);
    async function expectNothingLost(APP_SECRET) {
      const node = await startServer({ ...app.env, APP_SECRET });
      const uses = [
        await node.as(ann.token).get("/protected"),
        await node.refresh(ann.refresh_token),
        await node.login("ann", PASSWORD, { code: code(1) }),
        await node.login("ann", PASSWORD, { code: recovery_codes[0] }),
      ];
      expect(uses.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
      return node;
    }
    function startChanging(from) {
      const both = { APP_SECRET: secret(from + 1), APP_SECRET_PREVIOUS: secret(from) };
      const running = spawnCli(["serve"], { ...app.env, ...both });
      const kill = () => running.child.kill("SIGKILL") && running.exited;
      onTestFinished(kill);
      return { ...running, kill };
    }
    return { app, ann, expectNothingLost, startChanging };
  }

  test("after kill -9 at any point of the start, exactly one of the two secrets works", {
    timeout: 300_000,
  }, async () => {
    const { app, expectNothingLost, startChanging } = await inUse();
    const fits = (appSecret) =>
      checkSecret(app.db, { ...app.services.config, appSecret }).then(
        () => true,
        () => false,
      );

    // The kill closes in on the commit: later each time that it came before, and sooner when after.
    let [current, delayMs, stepMs, before] = [0, 0, 400, 0];
    for (let kills = 0; kills < 60 && (kills < 16 || current < 3); kills++) {
      const node = startChanging(current);
      await sleep(delayMs);
      await node.kill();
      const [oldFits, newFits] = [await fits(secret(current)), await fits(secret(current + 1))];
      expect(oldFits).toBe(!newFits);
      if (newFits) [current, stepMs] = [current + 1, Math.max(stepMs / 2, 25)];
      else before++;
      delayMs = Math.max(0, delayMs + (newFits ? -stepMs : stepMs));
    }
    expect([before > 0, current >= 3]).toEqual([true, true]);
    await expectNothingLost(secret(current));
  });

  test("kill -9 half-way through encrypting anew loses nothing, and the next start finishes it", {
    timeout: 300_000,
  }, async () => {
    const { app, ann, expectNothingLost, startChanging } = await inUse();
    const { db, services } = app;
    const account = await getAccount(db, ann.id);
    const tokens = await transaction(services, async (tx) => {
      const made = [];
      for (let n = 0; n < 2000; n++)
        made.push(
          makeRefreshToken(tx.secrets, (await insertSession(tx, account, new Date())).session),
        );
      return made;
    });
    const resealed = async () =>
      (await db.selectFrom("sessions").select("id").where("sealed_salt", "like", "1.%").execute())
        .length;
    const patiently = (read) => expect.poll(read, { timeout: 120_000, interval: 10 });

    const node = startChanging(0);
    await patiently(() => node.output.stdout).toContain("Listening");
    // As if the minute for which it waits had passed.
    await db
      .updateTable("installation")
      .set({ value: "1" })
      .where("name", "=", "secret_changed_at")
      .execute();
    await patiently(resealed).toBeGreaterThan(0);
    await node.kill();
    expect(await resealed()).toBeLessThan(2001);

    const next = await expectNothingLost(secret(1));
    await patiently(() => next.output.stdout).toContain("Everything is now encrypted");
    expect(await resealed()).toBe(2003);
    for (const token of tokens.filter((_, n) => n % 100 === 0))
      expect((await next.refresh(token)).status).toBe(200);
  });
});
