import { Webhook } from "standardwebhooks";
import { expect, test } from "vitest";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { finishSecretChange } from "../../auth/secrets/reseal.ts";
import { SEALED } from "../../background.ts";
import { MINUTE } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { webhooks } from "./module.ts";
import { startOutboxApp } from "./testing/outbox-app.ts";
import { addWebhook, startReceiver } from "./testing/receiver.ts";

const SOON = { timeout: 30_000 };

function verifies(secret, { body, headers }) {
  try {
    return Boolean(new Webhook(secret).verify(body, headers));
  } catch {
    return false;
  }
}

test("the standard library verifies each delivery, and no body holds a hash, token or secret", async () => {
  const { app, auth, resetToken, allSent } = await startAppWithMail();
  const root = await app.signUpAdmin();
  const lookups = [];
  const receiver = await startReceiver(async ({ event }) => {
    if (event.type === "user_created")
      lookups.push(await root.get(`/api/v1/users/${event.data.user.id}`));
    return [200, "thanks"];
  });
  const hook = await addWebhook(root, receiver.url, {});
  const other = await addWebhook(root, `${receiver.url}/T0KEN?key=T0KEN`, {
    events: ["totp_enabled"],
  });

  const ann = await app.signUp("ann", { email: ANN, name: 'Änn 🦊 "<b>' });
  const token = await resetToken();
  await auth("reset-password", { token, password: "another long password" });
  await app.login("ann", PASSWORD);
  await allSent();

  const { requests } = receiver;
  expect(requests.map(({ event }) => event.type)).toEqual(
    expect.arrayContaining([
      "webhook_created",
      "user_created",
      "password_changed",
      "sign_in_failed",
    ]),
  );
  for (const request of requests) {
    expect([verifies(hook.secret, request), verifies(other.secret, request)]).toEqual([
      true,
      false,
    ]);
    expect(request.headers["webhook-id"]).toBe(String(request.event.id));
    expect(Object.keys(request.event)).toEqual(["id", "type", "timestamp", "data"]);
  }
  expect(requests.find(({ event }) => event.type === "user_created").event.data.user).toEqual({
    ...ann.user,
    last_sign_in_at: null,
  });
  expect(lookups.map(({ status }) => status)).toEqual([200]);

  const stored = await app.db.selectFrom("auth_webhooks").select("sealed_secret").execute();
  const seen = JSON.stringify([requests, app.logged, stored]);
  for (const secret of [
    "argon2",
    PASSWORD,
    token,
    ann.token,
    ann.refresh_token,
    "T0KEN",
    hook.secret.slice(6),
  ])
    expect(seen).not.toContain(secret);
  expect((await root.get(hook.path)).text).not.toContain("whsec_");
});

test("an event costs nothing unless an endpoint wants it, and another node posts the very next one", async () => {
  const { app, root, drain, addUser, waiting } = await startOutboxApp();
  const subscribers = () => app.db.selectFrom("event_subscribers").selectAll().execute();
  const other = await startApp(app.env);
  await other.stopBackgroundWork();
  await addUser("early");
  expect([await waiting(), await subscribers()]).toEqual([[], []]);

  const receiver = await startReceiver();
  const hook = await addWebhook(root, receiver.url);
  await other.signUp("ann");
  expect(await waiting()).toHaveLength(1);
  await drain();
  await root.patch(hook.path, { events: ["signed_in"] });
  await other.signUp("bob");
  await drain();
  expect(receiver.requests.map(({ event }) => event.type)).toEqual(["user_created", "signed_in"]);

  await other.signIn("bob");
  await root.delete(hook.path);
  await other.signUp("cat");
  await drain();
  expect([receiver.requests.length, await waiting(), await subscribers()]).toEqual([2, [], []]);
});

test("a receiver that never answers holds up neither sign-ups nor another receiver", async () => {
  const app = await startApp();
  const root = await app.signUpAdmin();
  const [stuck, quick] = [await startReceiver(() => new Promise(() => {})), await startReceiver()];
  const slow = await addWebhook(root, stuck.url);
  await addWebhook(root, quick.url);
  await times(12, (index) => app.signUp(`user${index}`));
  await expect.poll(() => quick.requests.length, SOON).toBe(12);
  await expect.poll(() => stuck.requests.length, SOON).toBeGreaterThan(0);
  // Most of its own backlog has had no turn yet.
  expect((await root.get(`${slow.path}/deliveries`)).body.total).toBeLessThan(12);
});

test("a replaced secret signs beside the new one until the overlap ends, also under a new APP_SECRET", async () => {
  const [before, after] = ["a".repeat(32), "b".repeat(32)];
  const first = await startApp({ APP_SECRET: before });
  const receiver = await startReceiver();
  const admin = await first.signUpAdmin();
  const { path, secret: one } = await addWebhook(admin, receiver.url);
  const two = (await admin.post(`${path}/secret`, { overlap_seconds: 200 })).body.secret;
  const earlier = (await admin.post(`${path}/test`)).body;
  await first.close();

  const changing = await startApp({ ...first.env, APP_SECRET: after, APP_SECRET_PREVIOUS: before });
  changing.clock.advance(2 * MINUTE);
  await finishSecretChange(changing.services, [...SEALED, ...webhooks.sealed]);
  await changing.close();
  const app = await startApp({ ...first.env, APP_SECRET: after });
  const root = await app.signIn("root");
  async function signers(...secrets) {
    await root.post(`${path}/deliveries/${earlier.id}/resend`);
    return secrets.map((secret) => verifies(secret, receiver.requests.at(-1)));
  }
  expect(await signers(one, two)).toEqual([true, true]);
  app.clock.advance(200_000);
  expect(await signers(one, two)).toEqual([false, true]);
  const three = (await root.post(`${path}/secret`, { overlap_seconds: 0 })).body.secret;
  expect(await signers(two, three)).toEqual([false, true]);
});

test("a test shows whatever the receiver does, follows no redirect, and is never retried", async () => {
  const { root, drain, waiting } = await startOutboxApp();
  const [receiver, elsewhere] = [await startReceiver(), await startReceiver()];
  const { path } = await addWebhook(root, receiver.url);
  const longReply = `\0${"x".repeat(100_000)}`;
  for (const [answer, expected] of [
    [
      [200, "ok"],
      { status: "delivered", type: "webhook_test", reply_status: 200, reply: "ok", tries: 1 },
    ],
    [[307, "", { location: elsewhere.url }], { status: "test_failed", reply_status: 307 }],
    [[410, longReply], { reply: `\uFFFD${"x".repeat(WEBHOOK_LIMITS.replyBytes - 1)}` }],
  ]) {
    receiver.answer = () => answer;
    expect((await root.post(`${path}/test`)).body).toMatchObject(expected);
  }
  receiver.close();
  expect((await root.post(`${path}/test`)).body.error).toContain("ECONNREFUSED");

  await drain();
  expect([elsewhere.requests, await waiting()]).toEqual([[], []]);
  expect((await root.get(path)).body).toMatchObject({
    paused: false,
    failing_since: null,
    failed: 0,
  });
});
