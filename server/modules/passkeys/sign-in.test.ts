import { randomBytes } from "node:crypto";
import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, signedIn, tally, times } from "../../testing/client.ts";
import { PRESENT, SYNCABLE, SYNCED, softwarePasskey, VERIFIED } from "./testing/authenticator.ts";
import { addPasskey, optionsFrom, signInWith } from "./testing/flows.ts";

const SIGN_IN = "/api/v1/auth/passkey";
const USUAL = PRESENT | VERIFIED;

test("a synced passkey signs in with no name, a counter of 0, changed flags and the longest id", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const passkey = await addPasskey(ann, { id: randomBytes(1023), flags: USUAL | SYNCABLE });

  for (const [flags, key, backed_up] of [
    [USUAL | SYNCABLE | SYNCED, "swk", true],
    [USUAL | SYNCABLE, "swk", false],
    [USUAL, "hwk", false],
  ]) {
    const again = signedIn(app, await signInWith(app, passkey, { flags }));
    expect(decodeJwt(again.token)).toMatchObject({ sub: "ann", amr: [key, "user", "mfa"] });
    const { data } = (await again.get("/api/v1/passkeys")).body;
    expect(data).toMatchObject([{ backed_up, last_used_at: expect.any(String) }]);
  }
});

test("a challenge works once, on any node, for five minutes", async () => {
  const app = await startApp();
  const other = await startApp(app.env, { clock: app.clock });
  const passkey = await addPasskey(await app.signUp("ann"));
  const answer = async () => ({ response: passkey.get(await optionsFrom(app, "/auth/passkey")) });

  expect((await other.post(SIGN_IN, await answer())).status).toBe(200);
  const [copied, late] = [await answer(), await answer()];
  const replies = await times(4, (index) => [app, other][index % 2].post(SIGN_IN, copied));
  expect(tally(replies)).toEqual({ 200: 1, 401: 3 });
  app.clock.advance(301_000);
  expect((await app.post(SIGN_IN, late)).code).toBe("challenge_invalid");
});

test("an assertion that met a ban is of no use once the ban is lifted", async () => {
  const app = await startApp();
  const [root, ann] = [await app.signUpAdmin(), await app.signUp("ann")];
  const passkey = await addPasskey(ann);
  await root.patch(`/api/v1/users/${ann.id}`, { disabled: true });
  const response = passkey.get(await optionsFrom(app, "/auth/passkey"));
  expect((await app.post(SIGN_IN, { response })).code).toBe("account_disabled");
  await root.patch(`/api/v1/users/${ann.id}`, { disabled: false });
  expect((await app.post(SIGN_IN, { response })).code).toBe("challenge_invalid");
});

test("a counter must rise", async () => {
  const app = await startApp();
  const root = await app.signUpAdmin();
  const passkey = await addPasskey(root, { counter: 5 });
  const outcomes = [];
  for (const counter of [5, 7, 7, 6, 0, 2 ** 32 - 1])
    outcomes.push((await signInWith(app, passkey, { counter })).status);
  expect(outcomes).toEqual([401, 200, 401, 401, 401, 200]);
  expect((await root.get("/api/v1/audit?search=copy")).body.total).toBe(4);
});

test("a passkey that is used, or removed, while its signature is checked starts no session", async () => {
  const meanwhile = [];
  // The hook runs between that check and the transaction that starts the session.
  const hooks = { claims: async () => void (await meanwhile.pop()?.()) };
  const app = await startApp({}, { extensions: { hooks } });
  const ann = await app.signUp("ann");
  const passkey = await addPasskey(ann);

  meanwhile.push(() => signInWith(app, passkey, { counter: 1 }));
  expect((await signInWith(app, passkey, { counter: 1 })).code).toBe("passkey_invalid");
  meanwhile.push(() => ann.delete(`/api/v1/passkeys/${passkey.rowId}`, { password: PASSWORD }));
  expect((await signInWith(app, passkey, { counter: 2 })).code).toBe("passkey_invalid");
  // The removal has ended the session of the sign-in that won.
  expect((await ann.get("/api/v1/sessions")).body.total).toBe(1);
});

test("only this passkey's signature, for this site and its verified owner, signs in", async () => {
  const app = await startApp();
  const passkey = await addPasskey(await app.signUp("ann"));
  const bobs = await addPasskey(await app.signUp("bob"));
  const options = await optionsFrom(app, "/auth/passkey");
  const [annsHandle, bobsHandle] = [passkey, bobs].map(
    (each) => each.get(options).response.userHandle,
  );

  for (const [what, odd, signer = passkey] of [
    ["no user verification", { flags: PRESENT }],
    ["no presence", { flags: VERIFIED }],
    ["another origin", { origin: "http://localhost:8081" }],
    ["another RP ID", { rpId: "example.com" }],
    ["a frame", { clientData: { crossOrigin: true } }],
    ["the other ceremony", { clientData: { type: "webauthn.create" } }],
    ["another account's handle", { userHandle: bobsHandle }],
    ["no handle", { userHandle: null }],
    ["an unknown id", { userHandle: annsHandle }, softwarePasskey()],
    [
      "another key",
      { userHandle: annsHandle },
      softwarePasskey({ id: Buffer.from(passkey.id, "base64url") }),
    ],
  ]) {
    expect((await signInWith(app, signer, odd)).code, what).toBe("passkey_invalid");
  }
  expect((await signInWith(app, passkey)).body.user.username).toBe("ann");
});

test("a malformed response is refused by name, whichever part is at fault", async () => {
  const app = await startApp({ RATE_LIMIT: "off" });
  const passkey = await addPasskey(await app.signUp("ann"));
  const json = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
  // The last three are CBOR: a map that never ends, deep nesting, and a string of four gigabytes.
  const junk = [
    undefined,
    7,
    "!\0",
    "AAAA",
    json(null),
    json({ challenge: [] }),
    "vw",
    "gYGB".repeat(2000),
    "Wv____8",
  ];
  const ceremonies = [
    [
      "/auth/passkey",
      passkey.get,
      "passkey_invalid",
      ["clientDataJSON", "authenticatorData", "signature"],
    ],
    [
      "/auth/passkey/register",
      softwarePasskey().create,
      "passkey_unsuitable",
      ["clientDataJSON", "attestationObject"],
    ],
  ];
  for (const [path, answer, code, parts] of ceremonies) {
    for (const part of ["id", "response", ...parts]) {
      for (const value of junk) {
        const response = answer(await optionsFrom(app, path, { username: "bob" }));
        (part in response ? response : response.response)[part] = value;
        const reply = await app.post(`/api/v1${path}`, { response });
        expect(reply.code, `${path} ${part} ${value}`.slice(0, 80)).toBe(code);
      }
    }
  }
});

test("a passkey confirms its owner's session, and nobody else's", async () => {
  const app = await startApp();
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  expect((await ann.post("/api/v1/auth/confirm/passkey/options")).status).toBe(404);
  const [anns, bobs] = [await addPasskey(ann), await addPasskey(bob)];
  const ask = (who) => optionsFrom(who, "/auth/confirm/passkey");
  const confirm = (response) => ann.post("/api/v1/auth/confirm", { response });

  expect((await confirm(bobs.get(await ask(ann)))).code).toBe("passkey_invalid");
  expect((await confirm(anns.get(await ask(await app.signIn("ann"))))).code).toBe(
    "challenge_invalid",
  );
  expect((await confirm(anns.get(await optionsFrom(app, "/auth/passkey")))).code).toBe(
    "challenge_invalid",
  );

  const options = await ask(ann);
  expect(options.allowCredentials).toEqual([
    { type: "public-key", id: anns.id, transports: ["internal"] },
  ]);
  // An authenticator that was told which passkey to use may leave the handle out.
  const response = anns.get(options, { userHandle: null });
  const { confirmation } = (await confirm(response)).body;
  expect((await confirm(response)).code).toBe("challenge_invalid");
  expect((await ann.delete("/api/v1/auth/password", { confirmation })).status).toBe(204);
});
