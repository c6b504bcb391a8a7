import { decodeJwt } from "jose";
import { describe, expect, onTestFinished, test } from "vitest";
import { GatehouseError } from "../../shared/errors.ts";
import { MINUTE } from "../runtime/clock.ts";
import { startApp } from "../testing/app.ts";
import { enableTotp } from "../testing/authenticator.ts";
import { PASSWORD, signedIn } from "../testing/client.ts";
import { openMailbox } from "../testing/mailbox.ts";
import { createSetupLink } from "./accounts/first-admin.ts";
import { updateUser } from "./accounts/manage.ts";

const withHooks = (hooks, settings = {}) => startApp(settings, { extensions: { hooks } });
const register = (app, more = {}) =>
  app.post("/api/v1/auth/register", {
    username: "ann",
    email: "ann@example.com",
    password: PASSWORD,
    ...more,
  });

async function countRows({ db }) {
  const tables = ["users", "usernames", "sessions", "audit_log", "outbox"];
  const counts = tables.map(
    async (table) => (await db.selectFrom(table).selectAll().execute()).length,
  );
  return (await Promise.all(counts)).reduce((sum, count) => sum + count);
}

test.each(["false", "true"])(
  "beforeSignUp can refuse, or give metadata, with REQUIRE_VERIFIED_EMAIL=%s",
  async (REQUIRE_VERIFIED_EMAIL) => {
    const seen = [];
    async function beforeSignUp(signUp) {
      seen.push(signUp);
      if (signUp.username === "eve")
        throw new GatehouseError("forbidden", { message: "Staff only." });
      return signUp.username === "mal" ? false : { metadata: { plan: "trial" } };
    }
    const app = await withHooks({ beforeSignUp }, { REQUIRE_VERIFIED_EMAIL });
    expect(await register(app, { username: "eve" })).toMatchObject({
      status: 403,
      body: { error: "Staff only." },
    });
    expect([(await register(app, { username: "mal" })).status, await countRows(app)]).toEqual([
      403, 0,
    ]);

    await register(app, { email: "ANN@example.com", profile: { team: "a" } });
    expect(seen.at(-1)).toEqual({
      username: "ann",
      email: "ann@example.com",
      profile: { team: "a" },
      address: "127.0.0.1",
    });
    const root = await app.signUpAdmin();
    expect((await root.get("/api/v1/users?search=ann")).body.data).toMatchObject([
      { metadata: { plan: "trial" } },
    ]);
  },
);

const FAULTS = {
  throws: [
    () => {
      throw new Error("the app's secret");
    },
    /hook failed/,
  ],
  rejects: [() => Promise.reject("the app's secret"), /hook failed/],
  hangs: [() => new Promise(() => {}), /did not answer within 1 s/],
  "returns too much": [() => ({ metadata: { text: "x".repeat(9000) } }), /8 KiB|1536 bytes/],
};

describe.each(Object.entries(FAULTS))("a hook that %s", (_name, [fault, message]) => {
  test.each(["beforeSignUp", "claims"])(
    "as %s, gives a clear error and leaves no trace of the account",
    async (name) => {
      const hooks = { [name]: fault };
      const app = await withHooks(hooks, { HOOK_TIMEOUT: "1s" });
      const { status, body, text } = await register(app);
      expect([status, body.code, await countRows(app)]).toEqual([500, "hook_failed", 0]);
      expect([body.error, body.error]).toEqual([
        expect.stringContaining(name),
        expect.stringMatching(message),
      ]);
      expect([text.includes("secret"), app.logged.join().includes(body.error)]).toEqual([
        false,
        true,
      ]);

      hooks[name] = () => {};
      expect((await register(app)).status).toBe(201);
    },
  );
});

test("while the claims hook is down, nothing is spent: no code, refresh token, password or setup link", async () => {
  let isDown = false;
  const app = await withHooks({ claims: () => (isDown ? Promise.reject(new Error("Down")) : {}) });
  let ann = await app.signUp("ann");
  const { recovery_codes } = await enableTotp(ann);
  const token = (await createSetupLink(app.services)).split("#token=")[1];
  const ways = {
    signIn: () => app.login("ann", PASSWORD, { code: recovery_codes[0] }),
    setUp: () => app.post("/api/v1/auth/setup", { token, username: "root", password: PASSWORD }),
    refresh: () => app.refresh(ann.refresh_token),
    // Twice, since two replies that are lost in a row end a session.
    refreshAgain: () => app.refresh(ann.refresh_token),
    renew: () =>
      ann.post("/api/v1/auth/password", {
        current_password: PASSWORD,
        new_password: "a new long one",
        renew: true,
      }),
  };
  for (const [name, attempt] of Object.entries(ways)) {
    isDown = true;
    expect([name, (await attempt()).code]).toEqual([name, "hook_failed"]);
    isDown = false;
    app.clock.advance(MINUTE);
    const holder = signedIn(app, await attempt());
    if (name.startsWith("refresh")) ann = holder;
  }
});

test("a replay ends its session even while the claims hook is down", async () => {
  const hooks = { claims: () => ({}) };
  const app = await withHooks(hooks);
  const ann = await app.signUp("ann");
  await app.refresh((await app.refresh(ann.refresh_token)).body.refresh_token);
  app.clock.advance(MINUTE);
  hooks.claims = () => Promise.reject(new Error("Down"));
  expect([(await app.refresh(ann.refresh_token)).code, await ann.access()]).toEqual([
    "refresh_invalid",
    "token_revoked",
  ]);
});

test("claims reach every token, from the first, and cannot replace Gatehouse's own", async () => {
  const own = {
    sub: "root",
    roles: ["admin"],
    exp: 2 ** 32,
    nbf: 2 ** 32,
    scope: "all",
    email: "root@example.com",
  };
  async function claims({ user }) {
    // A hook may use the database, which a transaction around it would have locked.
    await app.db.selectFrom("users").select("id").execute();
    return { ...own, account: user.id, plan: user.metadata.plan };
  }
  const app = await withHooks({ claims }, { TOKEN_CLAIMS: "email" });
  const ann = signedIn(app, await register(app));
  const first = decodeJwt(ann.token);
  expect(first).toMatchObject({
    account: ann.id,
    sub: "ann",
    roles: ["user"],
    email: "ann@example.com",
    exp: first.iat + 900,
  });
  expect([first.scope, await ann.access()]).toEqual([undefined, "ok"]);
  expect(app.logged.join()).toContain(JSON.stringify(Object.keys(own)));

  await updateUser(app.services, { id: ann.id, metadata: { plan: "pro" } });
  for (const { body } of [await app.refresh(ann.refresh_token), await app.login("ann")])
    expect(decodeJwt(body.token).plan).toBe("pro");
  expect((await app.signUp("bob")).id).toBeGreaterThan(ann.id);
});

test("correcting an unverified address is no way around beforeSignUp", async () => {
  const beforeSignUp = ({ email }) => email.endsWith("@example.com");
  const app = await withHooks({ beforeSignUp }, { REQUIRE_VERIFIED_EMAIL: "true" });
  await register(app);
  const correct = async (new_email) =>
    (
      await app.post("/api/v1/auth/correct-email", {
        username: "ann",
        password: PASSWORD,
        new_email,
      })
    ).status;
  expect([await correct("eve@elsewhere.example"), await correct("anne@example.com")]).toEqual([
    403, 202,
  ]);
});

test("a corrected address gets the metadata that it earns, not the first one's", async () => {
  const mailbox = await openMailbox();
  onTestFinished(mailbox.close);
  const beforeSignUp = ({ email }) => ({ metadata: { staff: email.endsWith("@example.com") } });
  const app = await withHooks(
    { beforeSignUp },
    { REQUIRE_VERIFIED_EMAIL: "true", SMTP_URL: mailbox.SMTP_URL },
  );
  await register(app);
  const new_email = "eve@elsewhere.example";
  await app.post("/api/v1/auth/correct-email", { username: "ann", password: PASSWORD, new_email });
  await app.post("/api/v1/auth/verify-email", {
    token: (await mailbox.next(new_email, /new/)).token,
  });
  expect((await app.signIn("ann")).user).toMatchObject({
    email: new_email,
    metadata: { staff: false },
  });
});
