import { spawn } from "node:child_process";
import { once } from "node:events";
import { Webhook } from "standardwebhooks";
import { describe, expect, onTestFinished, test } from "vitest";
import { addWebhook, startReceiver } from "../../server/modules/webhooks/testing/receiver.ts";
import { freePort } from "../../server/runtime/free-port.ts";
import { startApp } from "../../server/testing/app.ts";
import { PASSWORD } from "../../server/testing/client.ts";
import { runCli } from "../../server/testing/process.ts";
import { startServer } from "../../server/testing/server.ts";
import { freshStorage } from "../../server/testing/storage.ts";
import { useDatabaseServer } from "../support/databases.ts";
import { blocksOf } from "../support/pages.ts";

const SOON = { timeout: 90_000 };

// Each run waits out a dead node's lease, so one database server stands for all.
describe.each(["postgres"])("%s", (kind) => {
  const database = useDatabaseServer(kind);

  test("with two nodes, kill -9 during delivery and a receiver that is down for a while, no event is lost", {
    timeout: 180_000,
  }, async () => {
    const doomed = await startServer(await freshStorage(database.url));
    const command = (text, input) => runCli(text.split(" "), doomed.env, input);
    await command("users create --username root --role admin --password-stdin", PASSWORD);
    const receiver = await startReceiver(() => new Promise(() => {}));
    const { token } = await doomed.signIn("root");
    const { secret, path } = await addWebhook(doomed.as(token), receiver.url);

    // It is alone, so these are in its hands when it dies.
    for (const name of ["held1", "held2"]) await doomed.signUp(name);
    await expect.poll(() => receiver.requests.length, SOON).toBe(2);
    const survivor = await startServer(doomed.env);
    await doomed.stop("SIGKILL");
    const cutOff = receiver.requests.splice(0).map(({ event }) => event.id);

    const { port } = receiver.server.address();
    receiver.close();
    await survivor.signUp("down");
    await command("users create --service --username command");
    const list = async (status) =>
      (await survivor.as(token).get(`${path}/deliveries?status=${status}`)).body.data;
    const refused = async () =>
      (await list("pending")).filter(({ error }) => /ECONNREFUSED/.test(error));
    await expect.poll(async () => (await refused()).length, SOON).toBeGreaterThanOrEqual(2);

    receiver.answer = () => [200];
    await once(receiver.server.listen(port, "127.0.0.1"), "listening");
    await survivor.signUp("after");
    await expect.poll(async () => (await list("delivered")).length, SOON).toBe(5);

    const events = receiver.requests.map(({ body, headers }) =>
      new Webhook(secret).verify(body, headers),
    );
    expect([...new Set(receiver.names())].sort()).toEqual([
      "after",
      "command",
      "down",
      "held1",
      "held2",
    ]);
    expect(events.map(({ id }) => id)).toEqual(expect.arrayContaining(cutOff));
  });
});

test("the guide's receiver takes a signed event, and refuses another secret's", async () => {
  const root = await (await startApp()).signUpAdmin();
  const PORT = String(await freePort());
  const url = `http://localhost:${PORT}/hooks`;
  const [own, other] = [await addWebhook(root, url), await addWebhook(root, url)];
  const [code] = blocksOf("docs/webhooks.md", "js");
  const receiver = spawn(process.execPath, ["--input-type=module", "-e", code], {
    env: { PORT, WEBHOOK_SECRET: own.secret },
  });
  onTestFinished(() => void receiver.kill());
  const reply = async ({ path }) => (await root.post(`${path}/test`)).body.reply_status;
  await expect.poll(() => reply(own), { ...SOON, interval: 250 }).toBe(204);
  expect(await reply(other)).toBe(400);
});
