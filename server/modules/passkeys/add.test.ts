import { randomBytes } from "node:crypto";
import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { authenticate } from "../../auth/authenticate.ts";
import { transaction } from "../../index.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, signedIn, tally } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";
import { addPasskey as storePasskey } from "./add.ts";
import { PRESENT, softwarePasskey } from "./testing/authenticator.ts";
import { addPasskey, optionsFrom, signInWith, signUpWith, tryToAdd } from "./testing/flows.ts";

const PASSKEYS = "/api/v1/passkeys";
const password = PASSWORD;

test("the owner alone adds, lists, renames and removes passkeys, and is mailed", async () => {
  const { app, mailbox } = await startAppWithMail();
  const [ann, bob] = [await app.signUp("ann", { email: ANN }), await app.signUp("bob")];
  expect((await ann.post(`${PASSKEYS}/options`, {})).status).toBe(400);
  expect((await ann.post(`${PASSKEYS}/options`, { password: "a guess" })).status).toBe(401);
  const first = await optionsFrom(ann, "/passkeys", { password });
  expect(Buffer.from(first.user.id, "base64url")).toHaveLength(32);

  const phone = await addPasskey(ann, { name: "Phone" });
  expect((await mailbox.next(ANN, /was added/)).text).toContain("- Passkey");
  const next = await optionsFrom(ann, "/passkeys", { password });
  expect(next.excludeCredentials).toMatchObject([{ id: phone.id }]);
  expect(next.user.id).toBe(phone.get({ rpId: "" }).response.userHandle);
  const key = await addPasskey(ann);

  const path = `${PASSKEYS}/${key.rowId}`;
  expect((await bob.get(PASSKEYS)).body.total).toBe(0);
  expect((await bob.patch(path, { name: "Mine" })).status).toBe(404);
  expect((await bob.delete(path, { password })).status).toBe(404);
  expect((await ann.patch(path, { name: "Blue key" })).body.name).toBe("Blue key");
  expect((await ann.get(`${PASSKEYS}?search=BLUE`)).body.data).toMatchObject([{ id: key.rowId }]);

  expect((await ann.delete(path)).status).toBe(400);
  expect((await ann.delete(path, { password })).status).toBe(204);
  await mailbox.next(ANN, /was removed/);
  expect((await signInWith(app, key)).code).toBe("passkey_invalid");
  expect((await signInWith(app, phone)).status).toBe(200);
});

test("a new passkey must verify its user, be for this site, and be nobody else's", async () => {
  const app = await startApp();
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  for (const odd of [
    { flags: PRESENT },
    { origin: "https://example.com" },
    { rpId: "example.com" },
    { id: randomBytes(1024) },
  ])
    expect((await tryToAdd(ann, softwarePasskey(odd))).code).toBe("passkey_unsuitable");

  const anns = await addPasskey(ann);
  const copy = softwarePasskey({ id: Buffer.from(anns.id, "base64url") });
  expect((await tryToAdd(bob, copy)).code).toBe("passkey_taken");
  const renamed = { create: (options) => ({ ...copy.create(options), id: "AAAA", rawId: "AAAA" }) };
  expect((await tryToAdd(bob, renamed)).code).toBe("passkey_unsuitable");
  expect((await signInWith(app, anns)).body.user.id).toBe(ann.id);

  // A statement that was looked at would be refused.
  await addPasskey(bob, { fmt: "android-key", attStmt: new Map([["x5c", [new Uint8Array(9)]]]) });
});

test("a challenge to add one serves only the session that confirmed, until the password changes", async () => {
  const app = await startApp();
  const [ann, thief] = [await app.signUp("ann"), await app.signIn("ann")];
  const answer = async () => ({
    response: softwarePasskey().create(await optionsFrom(ann, "/passkeys", { password })),
  });
  expect((await thief.post(PASSKEYS, await answer())).code).toBe("challenge_invalid");
  const early = await answer();
  await ann.post("/api/v1/auth/password", {
    current_password: password,
    new_password: "another long one",
  });
  expect((await ann.post(PASSKEYS, early)).code).toBe("challenge_invalid");
});

test("a session that ends while its new passkey is checked leaves none behind", async () => {
  const app = await startApp();
  const [ann, thief] = [await app.signUp("ann"), await app.signIn("ann")];
  const response = softwarePasskey().create(await optionsFrom(thief, "/passkeys", { password }));
  // A database on which the sign-out comes just before the transaction that stores the passkey.
  const db = Object.assign(app.db.withoutPlugins(), {
    transaction: () => ({
      execute: (work) =>
        thief.post("/api/v1/auth/logout").then(() => app.db.transaction().execute(work)),
    }),
  });
  const user = await authenticate(app.services, { authorization: `Bearer ${thief.token}` });
  const adding = storePasskey({ ...app.services, db, user }, { response });
  await expect(adding).rejects.toMatchObject({ code: "token_revoked" });
  expect((await ann.get(PASSKEYS)).body.total).toBe(0);
});

test("an account holds 20 passkeys, however many arrive at once", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const answers = [];
  for (let count = 0; count < 22; count++)
    answers.push(softwarePasskey().create(await optionsFrom(ann, "/passkeys", { password })));
  const replies = await Promise.all(answers.map((response) => ann.post(PASSKEYS, { response })));
  expect(tally(replies)).toEqual({ 201: 20, 409: 2 });
  expect((await ann.post(`${PASSKEYS}/options`, { password })).code).toBe("too_many_passkeys");
});

test("an account made with a passkey has no password, and keeps its last way in", async () => {
  const app = await startApp();
  const passkey = softwarePasskey();
  const created = await signUpWith(app, passkey, { username: "ann", email: ANN, name: "Ann" });
  expect(created).toMatchObject({
    status: 201,
    body: { user: { name: "Ann", email_verified: false } },
  });
  const ann = signedIn(app, await signInWith(app, passkey));
  const ways = (await ann.get("/api/v1/users/me/sign-in-methods")).body.data;
  expect(ways).toMatchObject([{ kind: "passkey", is_usable: true }]);
  const { confirmation } = created.body;
  const removal = await signedIn(app, created).delete(`${PASSKEYS}/${ways[0].id}`, {
    confirmation,
  });
  expect(removal.code).toBe("last_sign_in_method");

  for (const taken of [{ username: "ANN" }, { email: ANN }]) {
    const { body } = await app.post("/api/v1/auth/passkey/register/options", taken);
    expect([body.code, Object.keys(body.fields)]).toEqual(["conflict", Object.keys(taken)]);
  }
});

test("where addresses must be verified, signing up answers alike for one that is taken", async () => {
  const { app, mailbox, auth } = await startAppWithMail({ REQUIRE_VERIFIED_EMAIL: "true" });
  const passkey = softwarePasskey();
  expect((await signUpWith(app, passkey, { email: ANN })).status).toBe(202);
  expect((await signInWith(app, passkey)).code).toBe("email_unverified");
  await auth("verify-email", { token: (await mailbox.next(ANN, /^Verify/)).token });
  expect((await signInWith(app, passkey)).status).toBe(200);

  for (const email of [ANN, "free@example.com"]) {
    expect((await signUpWith(app, passkey, { email })).code).toBe("passkey_taken");
    const options = await optionsFrom(app, "/auth/passkey/register", { email });
    const response = softwarePasskey().create(options);
    expect((await auth("passkey/register", { response })).status).toBe(202);
    expect((await auth("passkey/register", { response })).code).toBe("challenge_invalid");
  }
});

test("under REQUIRE_MFA a first passkey finishes the sign-in, and must be used from then on", async () => {
  const app = await startApp({ REQUIRE_MFA: "all" });
  const register = async (username) =>
    (await app.post("/api/v1/auth/register", { username, password })).body;
  const [ann, bob] = [await register("ann"), await register("bob")];
  expect(ann).toMatchObject({ code: "mfa_enrollment_required", factors: ["totp", "passkey"] });
  const passkey = softwarePasskey();
  const enrol = async ({ mfa_token }, asker = { mfa_token }) => {
    const response = passkey.create(await optionsFrom(app, "/auth/mfa/passkey", asker));
    return app.post("/api/v1/auth/mfa/passkey", { mfa_token, response });
  };

  expect((await enrol(ann, bob)).code).toBe("challenge_invalid");
  expect(decodeJwt((await enrol(ann)).body.token).amr).toEqual(["pwd", "hwk", "user", "mfa"]);
  const again = (await app.login("ann")).body;
  expect(again).toMatchObject({ code: "mfa_required", factors: ["passkey"] });
  for (const used of [ann, again])
    expect((await app.post("/api/v1/auth/mfa/passkey/options", used)).code).toBe(
      "mfa_token_invalid",
    );
  expect((await signInWith(app, passkey)).status).toBe(200);
});

test("an exported passkey signs in at another installation, with its name and its count", async () => {
  const [old, fresh] = [await startApp(), await startApp()];
  const [before, after] = [await old.signUp("ann"), await fresh.signUp("ann")];
  const passkey = await addPasskey(before, { name: "Phone", counter: 3 });
  const transfer = old.services.plugs.transfers.find(({ key }) => key === "passkeys");
  const line = JSON.stringify((await transfer.export(old.db, [before.id])).get(before.id));
  const bringIn = () =>
    transaction(fresh.services, (tx) =>
      transfer.import(tx, after.id, transfer.schema.parse(JSON.parse(line))),
    );

  await bringIn();
  await expect(bringIn()).rejects.toMatchObject({ code: "passkey_taken" });
  expect((await after.get(PASSKEYS)).body).toEqual((await before.get(PASSKEYS)).body);
  expect((await signInWith(fresh, passkey, { counter: 3 })).status).toBe(401);
  expect((await signInWith(fresh, passkey, { counter: 4 })).status).toBe(200);
});
