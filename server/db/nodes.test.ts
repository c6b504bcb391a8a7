import { decodeJwt, decodeProtectedHeader } from "jose";
import { expect, test } from "vitest";
import { transaction } from "../auth/call.ts";
import { endSessions } from "../auth/sessions/end.ts";
import { recordRevocations } from "../auth/sessions/revocations.ts";
import { HOUR } from "../runtime/clock.ts";
import { startApp } from "../testing/app.ts";
import { tally, times } from "../testing/client.ts";
import { GENERATED_KEYS } from "../testing/settings.ts";
import { freshStorage } from "../testing/storage.ts";

async function startNodes(count, settings = {}) {
  const storage = await freshStorage();
  return times(count, () => startApp({ ...storage, ...settings }));
}

const accessAt =
  (node, { token }) =>
  async () =>
    (await node.as(token).get("/protected")).code ?? "ok";
const eventually = (read) => expect.poll(read, { timeout: 5000 });

test("nodes that start together migrate once, and agree on one signing key", async () => {
  const nodes = await startNodes(3, GENERATED_KEYS);
  expect(nodes.filter(({ logged }) => logged.join().includes("Migrated"))).toHaveLength(1);
  const users = await times(3, (n) => nodes[n].signUp(`user${n}`));
  expect(new Set(users.map(({ token }) => decodeProtectedHeader(token).kid)).size).toBe(1);
  expect(await nodes[0].db.selectFrom("signing_keys").select("kid").execute()).toHaveLength(2);
  for (const node of nodes) expect(await accessAt(node, users[0])()).toBe("ok");
});

test("a refresh token works on any node, and parallel refreshes on both agree", async () => {
  const nodes = await startNodes(2);
  const { refresh_token } = await nodes[0].signUp("ann");
  const replies = await times(20, (n) => nodes[n % 2].refresh(refresh_token));
  expect([tally(replies), new Set(replies.map(({ body }) => body.refresh_token)).size]).toEqual([
    { 200: 20 },
    1,
  ]);
});

test("sign-in throttling is shared", async () => {
  const nodes = await startNodes(2);
  await nodes[0].signUp("ann");
  expect(tally(await times(30, (n) => nodes[n % 2].login("ann", "wrong")))).toEqual({
    401: 10,
    429: 20,
  });
});

test("a session that a node with a wrong clock ends is refused on the others", async () => {
  const [right, wrong] = await startNodes(2);
  for (const [index, shift] of [5 * HOUR, -10 * HOUR].entries()) {
    const user = await right.signUp(`user${index}`);
    wrong.clock.advance(shift);
    await transaction(wrong.services, (tx) => endSessions(tx, user.id));
    await eventually(accessAt(right, user)).toBe("token_revoked");
  }
  await right.get("/ready");
  expect((await right.get("/api/v1/revocations")).body.data).toHaveLength(2);
});

test("a revocation that commits late is not missed, though a later one was begun", async () => {
  const [one, two, watcher] = await startNodes(3);
  const [ann, bob] = [await one.signUp("ann"), await one.signUp("bob")];

  let laterLogout: Promise<unknown>;
  await transaction(one.services, async (tx) => {
    await recordRevocations(tx.db, [decodeJwt(ann.token).sid], tx.clock());
    laterLogout = two.as(bob.token).post("/api/v1/auth/logout");
    // Were Bob's allowed to commit first, the watcher's cursor would pass Ann's in these polls.
    for (let poll = 0; poll < 50; poll++) {
      await watcher.get("/ready");
      expect(watcher.services.revocations.list.has(decodeJwt(ann.token).sid)).toBe(false);
    }
  });
  expect((await laterLogout).status).toBe(204);
  for (const user of [ann, bob]) await eventually(accessAt(watcher, user)).toBe("token_revoked");
});
