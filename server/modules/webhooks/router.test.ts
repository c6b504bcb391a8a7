import { expect, test } from "vitest";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { transaction } from "../../auth/call.ts";
import { endpointsOf, operationsOf } from "../../http/operations.ts";
import { prepareGrant, startChild } from "../../index.ts";
import { expectDocumented } from "../../testing/access.ts";
import { startApp } from "../../testing/app.ts";
import { tally, times } from "../../testing/client.ts";
import { checkedUrl } from "./checks.ts";
import { webhooksRouter } from "./router.ts";
import { startOutboxApp } from "./testing/outbox-app.ts";
import { addWebhook, startReceiver, WEBHOOKS } from "./testing/receiver.ts";

// The statuses for an admin's derived credential, such as a key, and for the admin. A user gets 403.
// biome-ignore format: a table
const ROUTES = [
  ["GET /webhooks", 200, 200],
  ["GET /webhooks/events", 200, 200],
  ["POST /webhooks", 403, 201],
  ["GET /webhooks/:id", 200, 200],
  ["PATCH /webhooks/:id", 403, 200],
  ["PUT /webhooks/:id", 403, 200],
  ["POST /webhooks/:id/secret", 403, 200],
  ["POST /webhooks/:id/test", 200, 200],
  ["POST /webhooks/:id/retry", 202, 202],
  ["GET /webhooks/:id/deliveries", 200, 200],
  ["GET /webhooks/:id/deliveries/:delivery_id", 200, 200],
  ["POST /webhooks/:id/deliveries/:delivery_id/resend", 200, 200],
  ["DELETE /webhooks/:id", 403, 204],
];

test("only admins reach a route, and only in person one that changes an endpoint", async () => {
  const routes = operationsOf(webhooksRouter).flatMap(endpointsOf);
  expect(routes.map(({ method, url }) => `${method} ${url.replace("/api/v1", "")}`).sort()).toEqual(
    ROUTES.map(([route]) => route).sort(),
  );
  const { app, root } = await startOutboxApp();
  const { url } = await startReceiver();
  const [hook, other] = [await addWebhook(root, url), await addWebhook(root, url)];
  const delivery = (await root.post(`${hook.path}/test`)).body;
  expect((await root.post(`${other.path}/deliveries/${delivery.id}/resend`)).status).toBe(404);

  const child = await transaction(app.services, (tx) =>
    startChild(tx, { kind: "key", holder: "1", userId: root.id }),
  );
  const { token } = await (await prepareGrant(app.services, child.account))(child);
  const callers = [await app.signUp("ann"), app.as(token), root];
  const document = (await app.get("/openapi.json")).body;
  for (const [route, ...expected] of ROUTES) {
    const [method, pattern] = route.split(" ");
    const path = `/api/v1${pattern}`.replace(":id", hook.id).replace(":delivery_id", delivery.id);
    const replies = [];
    for (const caller of callers) replies.push(await caller[method.toLowerCase()](path, { url }));
    expect(
      replies.map(({ status }) => status),
      route,
    ).toEqual([403, ...expected]);
    expectDocumented(document, `${method} /api/v1${pattern}`, replies.at(-1));
  }
});

test("bad input is refused by its field, and the limit holds in a race", async () => {
  // Its outbox stands still, so nothing is sent, whatever a faulty check lets in.
  const { root } = await startOutboxApp();
  const { url } = await startReceiver();
  const hook = await addWebhook(root, url);
  for (const fields of [
    { url: "app.example.com/hooks" },
    { url: "file:///hooks" },
    { url: url.replace("//", "//name:password@") },
    { url: `${url}/#hooks` },
    { url: `${url}/${"é".repeat(WEBHOOK_LIMITS.url / 2)}` },
    { events: ["user.created"] },
    { events: [] },
    { events: "user_created" },
    { secret: "whsec_mine" },
  ]) {
    for (const { body } of [
      await root.post(WEBHOOKS, { url, ...fields }),
      await root.patch(hook.path, fields),
    ])
      expect(Object.keys(body.fields ?? {}), JSON.stringify(fields)).toEqual(Object.keys(fields));
  }

  const replies = await times(WEBHOOK_LIMITS.endpoints + 1, () =>
    root.post(WEBHOOKS, { url, events: ["user_created"] }),
  );
  expect(tally(replies)).toEqual({ 201: WEBHOOK_LIMITS.endpoints - 1, 409: 2 });
  await root.delete(hook.path);
  await addWebhook(root, url);
});

test("a URL may be private, but not link-local", () => {
  expect(checkedUrl("http://10.0.0.7/hooks")).toBe("http://10.0.0.7/hooks");
  expect(() => checkedUrl("http://169.254.0.1/hooks")).toThrow(/link-local/);
});

test("the demo has no webhooks", async () => {
  const app = await startApp({ FEATURES: "none" }, { demo: true });
  expect((await app.get(WEBHOOKS)).status).toBe(404);
});
