import { expect, test } from "vitest";
import { admit, createTable, findAccount, id, references, string } from "../../index.ts";
import { startApp } from "../../testing/app.ts";
import { codeAt, enableTotp } from "../../testing/authenticator.ts";
import { PASSWORD, signedIn, tally } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { createSetupLink } from "../accounts/first-admin.ts";
import { removeOwnWayIn } from "./change.ts";

const NEW = "another long one";

/** The least that a method can be. */
const badges = {
  migrations: [[createTable("badges", { id, user_id: references("users"), name: string(50) })]],
  texts: { en: { ways: { badge: "Badge" } } },
  wayIn: {
    kind: "badge",
    is: "method",
    async list({ db }, userId) {
      const rows = await db
        .selectFrom("badges")
        .selectAll()
        .where("user_id", "=", userId)
        .execute();
      return rows.map((row) => ({ ...row, is_usable: true, created_at: null, last_used_at: null }));
    },
    remove: ({ db }, _userId, id) => db.deleteFrom("badges").where("id", "=", id).execute(),
  },
};
const extensions = { modules: { badges } };

/** Ann has registered, with a password and a badge, and has not verified her address. */
async function start() {
  const world = await startAppWithMail({}, { extensions });
  const { app } = world;
  const ann = await app.signUp("ann", { email: ANN });
  await app.db.insertInto("badges").values({ user_id: ann.id, name: "<b>Blue</b>" }).execute();
  const admin = await app.signUpAdmin();
  const listed = async () => (await admin.get(`/api/v1/users/${ann.id}/sign-in-methods`)).body.data;
  return {
    ...world,
    ann,
    admin,
    listed,
    kinds: async () => (await listed()).map(({ kind }) => kind),
    verify: async () => world.auth("verify-email", await world.mailbox.next(ANN, /^Verify/)),
    reset: async () =>
      world.auth("reset-password", { token: await world.resetToken(), password: NEW }),
    /** A sign-in by some method that proves the mailbox. */
    byMailbox: async () =>
      admit(app.services, {
        method: "badge",
        amr: ["email"],
        provesEmail: ANN,
        account: await findAccount(app.db, ANN),
      }),
  };
}

test("the owner can remove any way in but the last, also when two removals race, and is mailed", async () => {
  const { app, ann, mailbox, listed, kinds } = await start();
  const { body } = await app.login("ann");
  const call = {
    ...app.services,
    user: { ...ann.user, sessionId: Number(body.refresh_token.split(".")[0]) },
  };
  const badge = (await listed())[1];
  const replies = await Promise.all([
    app.as(body.token).delete("/api/v1/auth/password", body),
    removeOwnWayIn(call, body, badge).then(
      () => ({ status: 204 }),
      (error) => error,
    ),
  ]);
  expect([tally(replies)[204], (await kinds()).length]).toEqual([1, 1]);
  // The address is not verified, so it may be a stranger's, who must not be sent Ann's words.
  expect((await mailbox.next(ANN, /was removed/)).text).toMatch(/- (Password|Badge)\n/);
});

test("an admin can remove even the last way in, which ends the user's sessions", async () => {
  const { app, ann, admin, listed, kinds } = await start();
  for (const { kind, id } of await listed())
    await admin.delete(`/api/v1/users/${ann.id}/sign-in-methods/${kind}/${id}`);
  expect([await kinds(), await ann.access()]).toEqual([[], "token_revoked"]);
  expect((await app.login("ann")).code).toBe("invalid_credentials");
});

test("a reset tells a verified owner what else opens the account, and verifying removes nothing", async () => {
  const { mailbox, verify, reset, kinds } = await start();
  await verify();
  await reset();
  const { text, html } = await mailbox.next(ANN, /password was changed/);
  expect(text).toContain("- Badge: <b>Blue</b>");
  expect(html).toMatch(/<li>Badge: [^<]+Blue[^<]+<\/li>/);
  expect(await kinds()).toEqual(["password", "badge"]);
});

test("a reset that first proves the mailbox removes what the registrant set up", async () => {
  const { ann, reset, kinds } = await start();
  await reset();
  expect([await kinds(), await ann.access()]).toEqual([["password"], "token_revoked"]);
});

test("so does a sign-in that first proves it: password, badge, session and waiting link", async () => {
  const { app, ann, auth, mailbox, byMailbox, kinds } = await start();
  await ann.post("/api/v1/auth/change-email", { email: "eve@example.com", password: PASSWORD });
  const link = await mailbox.next("eve@example.com", /./);
  const { user } = await byMailbox();
  expect([user.email_verified, await kinds(), await ann.access()]).toEqual([
    true,
    [],
    "token_revoked",
  ]);
  expect((await app.login("ann")).code).toBe("invalid_credentials");
  expect((await auth("verify-email", link)).status).toBe(400);
});

test("the registrant's wrong codes do not keep the owner from turning TOTP on", async () => {
  const { app, ann, byMailbox } = await start();
  await ann.post("/api/v1/auth/totp/setup", { password: PASSWORD });
  for (let n = 0; n < 10; n++) await ann.post("/api/v1/auth/totp/enable", { code: "000000" });
  const { token, confirmation } = await byMailbox();
  const totp = (route, body) => app.as(token).post(`/api/v1/auth/totp/${route}`, body);
  const { secret } = (await totp("setup", { confirmation })).body;
  expect((await totp("enable", { code: codeAt(secret, Date.now()) })).status).toBe(200);
});

test("with TOTP nothing is removed or verified until one person has shown both", async () => {
  const { ann, auth, byMailbox, kinds } = await start();
  const { code } = await enableTotp(ann);
  const { nextStep } = await byMailbox().catch((error) => error);
  expect((await ann.get("/api/v1/users/me")).body.email_verified).toBe(false);
  const { body } = await auth("mfa", { ...nextStep, code: code(1) });
  expect([body.user.email_verified, await kinds()]).toEqual([true, ["password", "badge"]]);
});

test("after a reset, the registrant's other way in does not verify the address, or outlast their TOTP", async () => {
  const { app, ann, reset, kinds } = await start();
  const { recovery_codes } = await enableTotp(ann);
  await reset();
  const evidence = { method: "badge", amr: ["mfa"], account: await findAccount(app.db, ANN) };
  const { token, confirmation, user } = await admit(app.services, evidence);
  expect(user.email_verified).toBe(false);

  await app.as(token).post("/api/v1/auth/totp/disable", { confirmation, code: recovery_codes[0] });
  expect((await app.signIn("ann", NEW)).user.email_verified).toBe(true);
  expect([await kinds(), (await app.as(token).get("/protected")).code]).toEqual([
    ["password"],
    "token_revoked",
  ]);
});

test("with passwords off, none is taken anywhere, and the setup link signs the first admin in", async () => {
  const app = await startApp({ SIGN_IN_METHODS: "none" }, { extensions });
  const auth = (route, body) => app.post(`/api/v1/auth/${route}`, body);
  const token = (await createSetupLink(app.services)).split("=")[1];
  const account = { username: "ann", email: ANN, password: PASSWORD, token };
  for (const route of ["login", "register", "forgot-password", "setup"])
    expect((await auth(route, account)).code, route).toBe("method_disabled");

  const reply = await auth("setup", { username: "ann", token });
  const admin = signedIn(app, reply);
  const change = { confirmation: reply.body.confirmation, new_password: PASSWORD };
  expect((await admin.post("/api/v1/auth/password", change)).code).toBe("method_disabled");
  expect((await admin.post("/api/v1/users", { username: "bob" })).status).toBe(201);
});

test("a service account has no password, never signs in, and does not count as the last admin", async () => {
  const { app, admin } = await start();
  const create = (fields) =>
    admin.post("/api/v1/users", { username: "robot", roles: ["admin"], ...fields });
  expect((await create({})).body.fields).toHaveProperty("password");
  expect((await create({ service: true, password: PASSWORD })).body.fields).toHaveProperty(
    "password",
  );
  const robot = (await create({ service: true })).body;
  const account = await findAccount(app.db, "robot");
  await expect(admit(app.services, { method: "badge", amr: [], account })).rejects.toMatchObject({
    code: "invalid_credentials",
  });
  expect((await admin.patch(`/api/v1/users/${robot.id}`, { service: false })).status).toBe(400);
  expect((await admin.delete(`/api/v1/users/${admin.id}`)).code).toBe("last_admin");
});
