import { describe, expect, test } from "vitest";
import { PASSWORD, times } from "../server/testing/client.ts";
import { startServer } from "../server/testing/server.ts";
import { freshStorage } from "../server/testing/storage.ts";
import { SERVERS, useDatabaseServer } from "./support/databases.ts";

describe.each(["sqlite", ...SERVERS])("%s", (kind) => {
  const database = useDatabaseServer(kind);

  test("20 times kill -9 loses nothing acknowledged, and no ended session returns", {
    timeout: 300_000,
  }, async () => {
    const env = { ...(await freshStorage(database.url)), RATE_LIMIT: "off" };
    const acknowledged = { users: [], tasks: [], logouts: [] };
    let node = await startServer(env);
    const writer = await node.signUp("writer");
    let serial = 0;

    for (let round = 0; round < 20; round++) {
      // The kill comes on a different acknowledgement each round, with the other requests in flight.
      let untilKill = 10 + round;
      async function post(client, path, body, kept) {
        const reply = await client.post(`/api/v1${path}`, body);
        expect(reply.status).toBeLessThan(300);
        kept(reply.body);
        if (--untilKill === 0) node.child.kill("SIGKILL");
        return reply.body;
      }
      async function work() {
        for (let turn = 0; turn < 50; turn++) {
          const username = `user${serial++}`;
          const grant = await post(node, "/auth/register", { username, password: PASSWORD }, () =>
            acknowledged.users.push(username),
          );
          await post(node.as(writer.token), "/tasks", { title: username }, (task) =>
            acknowledged.tasks.push(task),
          );
          await post(node.as(grant.token), "/auth/logout", {}, () =>
            acknowledged.logouts.push(grant),
          );
        }
      }
      await times(4, () => work().catch((error) => expect(error).toBeInstanceOf(TypeError)));
      await node.stop("SIGKILL");
      node = await startServer(env);
    }

    expect(acknowledged.logouts.length).toBeGreaterThan(40);
    for (const username of acknowledged.users)
      expect((await node.login(username)).status).toBe(200);
    for (const task of acknowledged.tasks)
      expect((await node.as(writer.token).get(`/api/v1/tasks/${task.id}`)).body).toEqual(task);
    for (const { token, refresh_token } of acknowledged.logouts) {
      expect([
        (await node.as(token).get("/protected")).code,
        (await node.refresh(refresh_token)).code,
      ]).toEqual(["token_revoked", "refresh_invalid"]);
    }
  });
});
