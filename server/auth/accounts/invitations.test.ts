import { expect, test } from "vitest";
import { DAY } from "../../runtime/clock.ts";
import { PASSWORD, signedIn, tally, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { createSetupLink } from "./first-admin.ts";

async function closedApp() {
  const made = await startAppWithMail({ REGISTRATION: "closed", REQUIRE_VERIFIED_EMAIL: "true" });
  const root = await made.app.signUpAdmin();
  return {
    ...made,
    root,
    async invite(email = ANN, roles = undefined, admin = root) {
      const { body } = await admin.post("/api/v1/users/invitations", { email, roles });
      return { ...body, ...(await made.mailbox.next(email, /invited/)) };
    },
    accept: (token, more = {}) =>
      made.auth("accept-invitation", { token, password: PASSWORD, ...more }),
  };
}

test("an invitation makes one verified account with its roles, though registration is closed", async () => {
  const { app, auth, root, invite, accept, allSent, mailbox } = await closedApp();
  const { link, token } = await invite(ANN, ["Editor"]);
  expect(link).toBe(`http://localhost:8080/accept-invitation#token=${token}`);
  expect((await auth("read-link", { token })).body).toMatchObject({
    purpose: "invitation",
    email: ANN,
  });
  const listed = await root.get("/api/v1/users/invitations");
  expect([listed.body.data, listed.text.includes("token")]).toMatchObject([
    [{ email: ANN, roles: ["editor", "user"] }],
    false,
  ]);

  // A refusal leaves the link working.
  expect([
    (await accept(token, { password: "short" })).status,
    (await accept(token, { username: "root" })).status,
  ]).toEqual([400, 409]);
  const replies = await times(3, () =>
    accept(token, { name: "Ann", roles: ["admin"], email: "x@example.com" }),
  );
  expect(tally(replies)).toEqual({ 201: 1, 400: 2 });
  const ann = signedIn(
    app,
    replies.find(({ status }) => status === 201),
  );
  expect(ann.user).toMatchObject({
    email: ANN,
    email_verified: true,
    name: "Ann",
    roles: ["editor", "user"],
  });

  expect((await root.post("/api/v1/users/invitations", { email: ANN.toUpperCase() })).code).toBe(
    "conflict",
  );
  await allSent();
  expect(mailbox.received).toHaveLength(1);
});

test("an invitation ends when it is replaced, withdrawn or a week old", async () => {
  const { app, root, invite, accept } = await closedApp();
  const [replaced, withdrawn, old] = [
    await invite(),
    await invite(),
    await invite("bob@example.com"),
  ];
  await root.delete(`/api/v1/users/invitations/${withdrawn.id}`);
  expect([(await accept(replaced.token)).status, (await accept(withdrawn.token)).status]).toEqual([
    400, 400,
  ]);
  app.clock.advance(7 * DAY);
  expect((await accept(old.token)).status).toBe(400);
});

test.each([
  ["demoted", (root, path) => root.patch(path, { roles: ["user"] })],
  ["disabled", (root, path) => root.patch(path, { disabled: true })],
  ["deleted", (root, path) => root.delete(path)],
])("an admin who is %s cannot come back through their own invitation", async (_how, remove) => {
  const { app, root, invite, accept } = await closedApp();
  const rogue = await app.signUpAdmin("rogue");
  const [theirs, others] = [await invite("rogue@example.com", ["admin"], rogue), await invite()];
  await remove(root, `/api/v1/users/${rogue.id}`);
  expect([(await accept(theirs.token)).status, (await accept(others.token)).status]).toEqual([
    400, 201,
  ]);
});

test("an admin whose demotion this node has not heard of yet cannot invite", async () => {
  const { app, root } = await closedApp();
  await app.db.updateTable("users").set({ roles: "user" }).execute();
  expect((await root.post("/api/v1/users/invitations", { email: ANN })).status).toBe(403);
});

test("each kind of link can be read without spending it, and opens only its own door", async () => {
  const { app, auth, mailbox, resetToken } = await startAppWithMail();
  const ann = await app.signUp("ann", { email: ANN });
  const read = async (token) => (await auth("read-link", { token })).body;
  const setup = (await createSetupLink(app.services)).split("#token=")[1];
  const [verify, reset] = [(await mailbox.next(ANN, /^Verify/)).token, await resetToken()];
  expect([await read(setup), await read(verify), await read(reset)]).toEqual([
    { purpose: "setup", email: null, can_release: false },
    { purpose: "verify", email: ANN, can_release: false },
    { purpose: "reset", email: ANN, can_release: true },
  ]);
  for (const token of [setup, verify, reset])
    expect((await auth("accept-invitation", { token, password: PASSWORD })).status).toBe(400);

  expect((await auth("verify-email", { token: verify })).status).toBe(204);
  expect([(await read(verify)).code, (await read(reset)).can_release]).toEqual([
    "invalid_input",
    false,
  ]);
  const root = await app.signUpAdmin();
  await root.patch(`/api/v1/users/${ann.id}`, { disabled: true });
  expect([(await read(reset)).code, (await read(setup)).code]).toEqual([
    "invalid_input",
    "invalid_input",
  ]);
  expect((await root.post(`/api/v1/users/${ann.id}/send-reset`)).body.error).toContain("disabled");
});

test("an invitation does not outlive an admin's making or deleting the account at its address", async () => {
  const { app, root, invite, accept } = await closedApp();
  const first = await invite();
  const made = await root.post("/api/v1/users", { email: ANN, password: PASSWORD });
  await root.patch(`/api/v1/users/${made.body.id}`, { email: "other@example.com" });
  expect((await accept(first.token)).status).toBe(400);

  const second = await invite();
  await root.patch(`/api/v1/users/${made.body.id}`, { email: ANN });
  await root.delete(`/api/v1/users/${made.body.id}`);
  expect([(await accept(second.token)).status, (await app.login(ANN)).status]).toEqual([400, 401]);
});

test("one invitation too many is refused, and the last link goes on working", async () => {
  const { root, invite, accept } = await closedApp();
  const links = [];
  for (let n = 0; n < 4; n++) links.push(await invite());
  expect((await root.post("/api/v1/users/invitations", { email: ANN })).status).toBe(429);
  expect((await accept(links.at(-1).token)).status).toBe(201);
});
