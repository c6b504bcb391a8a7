import { expect, onTestFinished, test } from "vitest";
import { DAY, MINUTE, SECOND } from "../../runtime/clock.ts";
import { startApp, stoppedClock } from "../../testing/app.ts";
import { times } from "../../testing/client.ts";
import { now, transaction } from "../call.ts";
import { Dispatcher } from "./dispatcher.ts";
import { enqueue } from "./outbox.ts";

async function outboxOf() {
  const app = await startApp({}, { clock: stoppedClock() });
  await app.stopBackgroundWork();
  const { services } = app;
  const [nodes, held, stopping] = [[], [], new AbortController()];
  onTestFinished(async () => {
    stopping.abort();
    for (const finish of held) finish();
    await Promise.all(nodes.map((node) => node.settled()));
  });
  return {
    app,
    post: (topic, payload, call = services) => enqueue(call, topic, payload, now(call, DAY)),
    /** A courier that does not finish until the test does. */
    slow: Object.assign(() => new Promise((finish) => held.push(finish)), { calls: held }),
    /** Stands for one node. */
    dispatcher(byTopic, more = {}) {
      const couriers = Object.entries(byTopic).map(([topic, deliver]) => ({
        topic,
        noun: "it",
        atATime: 2,
        deliver,
        ...more,
      }));
      const node = new Dispatcher(services, couriers, expect.unreachable);
      nodes.push(node);
      return { poll: () => node.poll(stopping.signal), settled: () => node.settled() };
    },
  };
}

async function drain(dispatcher) {
  await dispatcher.poll();
  await dispatcher.settled();
}

test("of nodes that meet the same deliveries, one makes each", async () => {
  const { post, dispatcher } = await outboxOf();
  const got = [];
  await times(12, (n) => post("a", n));
  await times(3, () => drain(dispatcher({ a: async (n) => void got.push(n) })));
  expect(got.sort((a, b) => a - b)).toEqual([...Array(12).keys()]);
});

test("what a transaction posts and then rolls back is never delivered", async () => {
  const { app, post, dispatcher } = await outboxOf();
  const got = [];
  await transaction(app.services, (tx) => post("a", "kept", tx));
  const undone = transaction(app.services, (tx) =>
    post("a", "undone", tx).then(() => Promise.reject(1)),
  );
  await expect(undone).rejects.toBe(1);
  await drain(dispatcher({ a: async (text) => void got.push(text) }));
  expect(got).toEqual(["kept"]);
});

test("a topic that is stuck holds up no other, and one with no courier here is left", async () => {
  const { app, post, dispatcher, slow } = await outboxOf();
  const got = [];
  await times(5, (n) => post("slow", n));
  await Promise.all([post("quick", "news"), post("unknown", "")]);
  await dispatcher({ slow, quick: async (text) => void got.push(text) }).poll();
  await expect.poll(() => [slow.calls.length, got], { timeout: 30_000 }).toEqual([2, ["news"]]);
  const left = await app.db
    .selectFrom("outbox")
    .select("tries")
    .where("topic", "=", "unknown")
    .execute();
  expect(left).toEqual([{ tries: 0 }]);
});

test("a lane that is stuck holds up no other of its courier", async () => {
  const { post, dispatcher, slow } = await outboxOf();
  const got = [];
  await times(5, (n) => post("a/slow", n));
  await post("a/quick", "news");
  const a = async (text, lane) => (lane === "slow" ? slow() : got.push(`${lane} ${text}`));
  await dispatcher({ a }, { hasLanes: true }).poll();
  await expect
    .poll(() => [slow.calls.length, got], { timeout: 30_000 })
    .toEqual([2, ["quick news"]]);
});

test("a failure is retried after waits that double, until the delivery expires", async () => {
  const { app, post, dispatcher } = await outboxOf();
  let tries = 0;
  const node = dispatcher({ a: async () => Promise.reject(new Error(`try ${++tries}`)) });
  await post("a", "");
  const counts = [];
  for (const pause of [0, SECOND, SECOND, 3 * SECOND, SECOND, DAY, 10 * MINUTE]) {
    app.clock.advance(pause);
    await drain(node);
    counts.push(tries);
  }
  expect(counts).toEqual([1, 1, 2, 2, 3, 3, 3]);
  expect(app.logged.filter((line) => line.includes("Gave up on it"))).toHaveLength(1);
});

test("a slow delivery stays with its node for as long as that node lives", async () => {
  const { app, post, dispatcher, slow } = await outboxOf();
  const got = [];
  await post("a", "");
  await dispatcher({ a: slow }).poll();
  await expect.poll(() => slow.calls.length, { timeout: 30_000 }).toBe(1);

  app.clock.advance(MINUTE);
  const dueAt = async () =>
    (await app.db.selectFrom("outbox").select("due_at").execute())[0].due_at;
  await expect
    .poll(async () => +(await dueAt()), { timeout: 30_000 })
    .toBeGreaterThan(app.clock.now());
  await drain(dispatcher({ a: async () => void got.push("twice") }));
  expect(got).toEqual([]);
});
