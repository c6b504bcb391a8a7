import { expect, test } from "vitest";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { auditAll } from "../../auth/audit.ts";
import { sweep } from "../../auth/sweep.ts";
import { DAY, HOUR } from "../../runtime/clock.ts";
import { stoppedClock } from "../../testing/app.ts";
import { sweepWebhooks } from "./sweep.ts";
import { startOutboxApp } from "./testing/outbox-app.ts";
import { addWebhook, startReceiver } from "./testing/receiver.ts";

async function start(answer) {
  const started = await startOutboxApp({ clock: stoppedClock() });
  const { app, root, drain, waiting } = started;
  const receiver = await startReceiver(answer);
  const { path, id } = await addWebhook(root, receiver.url);
  // Any token expires while the clock runs on for days.
  const admin = async (method, more = "", body = undefined) =>
    (await (await app.signIn("root"))[method](path + more, body)).body;
  /** Moves the clock from each retry to the next until none is left, and returns the waits. */
  async function runOut(meanwhile = async () => {}) {
    const waits = [];
    for (await drain(); (await waiting()).length > 0; await drain()) {
      waits.push((await waiting())[0].due_at - app.clock.now());
      app.clock.advance(waits.at(-1));
      await meanwhile();
    }
    return waits;
  }
  return { ...started, id, receiver, admin, runOut };
}

test("waits grow for a day, then the endpoint is paused, and resuming it delivers everything", async () => {
  const { app, addUser, drain, receiver, admin, runOut } = await start(() => [503, "down"]);
  await addUser("ann");
  const waits = await runOut();
  expect(waits).toEqual(waits.toSorted((a, b) => a - b));
  expect([waits[0] < 10_000, waits.at(-1) > HOUR]).toEqual([true, true]);
  expect(waits.reduce((sum, wait) => sum + wait)).toBeGreaterThanOrEqual(DAY);
  expect(
    new Set(receiver.requests.map(({ headers, body }) => headers["webhook-id"] + body)).size,
  ).toBe(1);
  expect((await admin("get", "/deliveries")).data).toMatchObject([
    { status: "held", tries: waits.length + 1, reply_status: 503, reply: "down" },
  ]);

  receiver.requests.length = 0;
  await addUser("bob");
  await drain();
  expect(receiver.requests).toEqual([]);
  expect(await admin("get")).toMatchObject({ paused: true, pause_reason: "failing", held: 2 });
  const entries = app.db.selectFrom("audit_log").selectAll().where("event", "=", "webhook_paused");
  expect(await entries.execute()).toHaveLength(1);

  app.clock.advance(20 * DAY);
  await Promise.all([sweep(app.services), sweepWebhooks(app.services)]);
  await addUser("cat");
  // The first try after the pause fails too, which must start a new day of retries.
  await admin("patch", "", { paused: false });
  await drain();
  await drain();
  receiver.requests.length = 0;
  receiver.answer = () => [200];
  await runOut();
  expect(receiver.names().sort()).toEqual(["ann", "bob", "cat"]);
  expect(await admin("get")).toMatchObject({
    paused: false,
    held: 0,
    failing_since: null,
    lost: 0,
  });
});

test("one event that is refused is given up alone, and can be sent again", async () => {
  const refusesAnn = ({ event }) => [event.data.user.username.startsWith("ann") ? 500 : 200];
  const { addUser, drain, receiver, admin, runOut } = await start(refusesAnn);
  await addUser("ann1");
  await addUser("ann2");
  let others = 0;
  await runOut(() => addUser(`other${++others}`));
  expect(await admin("get")).toMatchObject({ paused: false, failed: 2 });

  const [{ id }] = (await admin("get", "/deliveries?status=failed")).data;
  expect((await admin("post", `/deliveries/${id}/resend`)).status).toBe("failed");
  receiver.answer = () => [200];
  receiver.requests.length = 0;
  expect((await admin("post", `/deliveries/${id}/resend`)).status).toBe("delivered");
  await admin("post", "/retry");
  await drain();
  await drain();
  expect(receiver.names().sort()).toEqual(["ann1", "ann2"]);
  expect((await admin("get")).failed).toBe(0);
});

test("410 pauses at once, and a mended URL gets what was waiting without the wait", async () => {
  const { addUser, drain, receiver, admin } = await start(() => [410]);
  await addUser("ann");
  await drain();
  expect(await admin("get")).toMatchObject({ pause_reason: "gone", held: 1 });

  receiver.answer = () => [500];
  await admin("patch", "", { paused: false });
  await drain();
  const mended = await startReceiver();
  await admin("patch", "", { url: mended.url });
  await drain();
  expect(mended.names()).toEqual(["ann"]);
});

test("more held events than one batch are all released", async () => {
  const { app, drain, receiver, admin, runOut } = await start();
  await admin("patch", "", { paused: true });
  await auditAll(app.services, "user_created", Array(210).fill(undefined));
  await drain();
  expect([(await admin("get")).held, receiver.requests.length]).toEqual([210, 0]);
  await admin("patch", "", { paused: false });
  await runOut();
  expect(receiver.requests.map(({ event }) => event.id).length).toBe(210);
  expect((await admin("get", "/deliveries?status=delivered")).total).toBe(210);
});

test("old deliveries are swept, and an event that was never delivered is counted as lost", async () => {
  const { app, addUser, drain, admin } = await start();
  await addUser("ann");
  await drain();
  await admin("post", "/secret", {});
  await admin("patch", "", { paused: true });
  await addUser("bob");
  await drain();
  async function after(days) {
    app.clock.advance(days * DAY);
    await sweepWebhooks(app.services);
    return (await admin("get", "/deliveries")).data.map(({ status }) => status);
  }
  expect(await after(6)).toEqual(["held", "delivered"]);
  expect(await after(2)).toEqual(["held"]);
  expect(await admin("get")).toMatchObject({ lost: 0, previous_secret_until: null });
  expect(await after(23)).toEqual([]);
  expect((await admin("get")).lost).toBe(1);
  expect(app.logged.join()).toContain("Dropped events");
});

test("only so many delivered events are kept, the newest, and every one that is held", async () => {
  const { app, addUser, drain } = await start();
  await addUser("ann");
  await drain();
  const rows = app.db.selectFrom("auth_webhook_deliveries").selectAll().orderBy("id");
  const [{ id: _, ...row }] = await rows.execute();
  const insert = (values) => app.db.insertInto("auth_webhook_deliveries").values(values).execute();
  await insert({ ...row, event_id: 1000, status: "held" });
  for (let from = 0; from <= WEBHOOK_LIMITS.deliveredPerEndpoint; from += 1000)
    await insert(
      Array.from({ length: 1000 }, (_, n) => ({
        ...row,
        sealed_body: "",
        event_id: 2000 + from + n,
      })),
    );

  app.clock.advance(HOUR);
  await sweepWebhooks(app.services);
  expect((await rows.limit(2).execute()).map(({ event_id }) => event_id)).toEqual([1000, 3000]);
});
