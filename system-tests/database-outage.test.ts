import { describe, expect, test } from "vitest";
import { PASSWORD, tally, times } from "../server/testing/client.ts";
import { runCli } from "../server/testing/process.ts";
import { startServer } from "../server/testing/server.ts";
import { freshStorage } from "../server/testing/storage.ts";
import { SERVERS, startStallingProxy, useDatabaseServer } from "./support/databases.ts";

describe.each(SERVERS)("%s", (kind) => {
  const database = useDatabaseServer(kind);

  test.each(["stopped", "silent"])(
    "when it is %s: 503s, nobody signed out, and recovery with no restart",
    async (fault) => {
      const storage = await freshStorage(database.url);
      const proxy = await startStallingProxy(storage.DATABASE_URL);
      const node = await startServer({
        ...storage,
        DATABASE_URL: proxy.url,
        DATABASE_TIMEOUT: "2",
      });
      const ann = await node.signUp("ann");
      const outage = fault === "stopped" ? database : proxy;

      await outage.stop();
      const replies = await Promise.all([
        times(12, () => node.login("ann", "wrong")),
        node.post("/api/v1/auth/register", { username: "ann", password: PASSWORD }),
        node.refresh(ann.refresh_token),
        ann.get("/api/v1/users/me"),
        node.get("/ready"),
      ]);
      expect(tally(replies.flat())).toEqual({ 503: 16 });
      expect((await node.get("/health")).status).toBe(200);
      // Tokens pass for ten seconds. After that a ban could have been missed.
      await expect.poll(ann.access, { timeout: 20_000, interval: 500 }).toBe("unavailable");

      await outage.start();
      await expect.poll(ann.access, { timeout: 20_000 }).toBe("ok");
      // A connection that was begun in the silence can still cost a request a 503, but nothing else.
      async function onceAvailable(send) {
        let status = 503;
        for (let tries = 0; status === 503 && tries < 5; tries++) ({ status } = await send());
        return status;
      }
      expect([
        await onceAvailable(() => node.refresh(ann.refresh_token)),
        await onceAvailable(() => node.login("ann")),
        await onceAvailable(() => node.get("/ready")),
      ]).toEqual([200, 200, 200]);
      expect((await node.stop()).status).toBe(0);
    },
  );

  test("a start that cannot work says why in one line, without the password", async () => {
    const storage = await freshStorage(database.url);
    const missing = Object.assign(new URL(database.url), {
      password: "hunter2",
      pathname: "missing",
    }).href;
    const refusal = async (settings) =>
      (await runCli(["serve"], { ...storage, ...settings })).stderr;
    expect(await refusal({ DATABASE_URL: missing })).toMatch(
      /^error: Cannot open the database (?!.*hunter2).*\n$/,
    );
    expect(await refusal({ APP_SECRET: "" })).toMatch(/^error: APP_SECRET is required/);
  });
});
