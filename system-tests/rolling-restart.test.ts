import { describe, expect, test } from "vitest";
import { accountsAt, tally, times } from "../server/testing/client.ts";
import { startServer } from "../server/testing/server.ts";
import { GENERATED_KEYS } from "../server/testing/settings.ts";
import { freshStorage } from "../server/testing/storage.ts";
import { SERVERS, useDatabaseServer } from "./support/databases.ts";
import { startNginx } from "./support/nginx.ts";

describe.each(SERVERS)("%s", (kind) => {
  const database = useDatabaseServer(kind);

  test("a rolling restart of two nodes behind nginx fails no request", async () => {
    const env = {
      ...(await freshStorage(database.url)),
      ...GENERATED_KEYS,
      RATE_LIMIT: "off",
      TRUST_PROXY: "127.0.0.1",
    };
    const nodes = await times(2, () => startServer(env));
    const nginx = await startNginx("deploy/nginx/cluster.conf", {
      "127.0.0.1:8081": nodes[0].url,
      "127.0.0.1:8082": nodes[1].url,
    });
    const accounts = accountsAt(nginx);

    const replies = [];
    let until = Date.now() + 45_000;
    const load = times(6, async (n) => {
      for (let grant = await accounts.signUp(`user${n}`); Date.now() < until; ) {
        const user = nginx.as(grant.token);
        const refreshed = await accounts.refresh(grant.refresh_token);
        replies.push(
          refreshed,
          await user.get("/protected"),
          await user.patch("/api/v1/users/me", { name: "N" }),
        );
        if (refreshed.status === 200) grant = refreshed.body;
      }
    });
    const isServing = (node) =>
      expect.poll(() => node.output.stdout, { timeout: 10_000 }).toContain("/auth/refresh");

    for (const node of nodes) {
      await isServing(node);
      expect((await node.stop()).status).toBe(0);
      await isServing(await startServer({ ...env, PORT: new URL(node.url).port }));
    }
    until = 0;
    await load;
    expect(tally(replies)).toEqual({ 200: replies.length });
  });

  test("a session ended on one node is refused on the other within a second", async () => {
    const env = await freshStorage(database.url);
    const [one, two] = await times(2, () => startServer(env));
    const ann = await one.signUp("ann");
    const accessAtTwo = async () => (await two.as(ann.token).get("/protected")).status;
    expect(await accessAtTwo()).toBe(200);
    await ann.post("/api/v1/auth/logout");
    await expect.poll(accessAtTwo, { timeout: 1000, interval: 20 }).toBe(401);
  });
});
