import { expect, test, vi } from "vitest";
import { findSession, removeOwnWayIn, startChild, transaction } from "../../index.ts";
import { PASSWORD } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";

const EVE = "eve@example.com";

/** Ann has a badge besides her password. A thief has signed in as her, and holds a confirmation. */
async function start() {
  const badges = [{ id: 1, name: null, is_usable: true, created_at: null, last_used_at: null }];
  const wayIn = {
    kind: "badge",
    is: "method",
    list: async () => badges,
    remove: async () => badges.pop(),
  };
  const world = await startAppWithMail({}, { extensions: { modules: { badges: { wayIn } } } });
  const { app } = world;
  const ann = await app.signUp("ann", { email: ANN });
  const { token, confirmation } = (await app.login("ann")).body;
  const owner = {
    ...app.services,
    user: { id: ann.id, sessionId: Number(ann.refresh_token.split(".")[0]) },
  };
  return { ...world, ann, owner, thief: app.as(token), confirmation };
}

const signOutOthers = ({ ann }) => ann.delete("/api/v1/sessions/others");
const removeBadge = ({ owner }) =>
  removeOwnWayIn(owner, { password: PASSWORD }, { kind: "badge", id: 1 });

test.each([
  ["signs the others out", signOutOthers],
  ["removes a way in", removeBadge],
])("when the owner %s, a thief's change of address is void", async (_name, lockOut) => {
  const world = await start();
  const { thief, confirmation, mailbox, auth } = world;
  await thief.post("/api/v1/auth/change-email", { email: EVE, confirmation });
  const link = await mailbox.next(EVE, /new address/);
  await lockOut(world);
  expect((await auth("verify-email", link)).status).toBe(400);
});

test("removing a way in ends the other sign-ins, which could add it again, and no key", async () => {
  const world = await start();
  const { ann, owner, thief, confirmation } = world;
  const key = await transaction(owner, (tx) =>
    startChild(tx, { kind: "key", holder: "1", userId: ann.id }),
  );
  await removeBadge(world);
  const change = await thief.post("/api/v1/auth/change-email", { email: EVE, confirmation });
  expect([change.code, await ann.access()]).toEqual(["token_revoked", "ok"]);
  expect(await findSession(owner, key.session.id)).toBeDefined();
});

test("a confirmed change that is under way as its session ends is not made", async () => {
  const world = await start();
  const { app, ann, thief, confirmation } = world;
  const { hasher } = app.services;
  vi.spyOn(hasher, "hash").mockImplementationOnce(async (password) => {
    await signOutOthers(world);
    return hasher.hash(password);
  });
  const change = { confirmation, new_password: "the thief's own one" };
  const reply = await thief.post("/api/v1/auth/password", change);
  expect([reply.code, await ann.access()]).toEqual(["token_revoked", "ok"]);
});
