import { randomUUID } from "node:crypto";
import { expect, test } from "vitest";
import { transaction } from "../../../index.ts";
import { startApp } from "../../../testing/app.ts";
import { openBrowser, someone } from "../testing/browser.ts";
import { CONSUMERS, settingsFor, startStandIn } from "../testing/stand-in.ts";
import { transfer } from "../transfer.ts";

const [TENANT, PARTNER, OID] = [randomUUID(), randomUUID(), randomUUID()];

async function start(settings = {}) {
  const standIn = await startStandIn();
  const app = standIn.serve(
    await startApp({
      ...settingsFor("GOOGLE"),
      ...settingsFor("GITHUB"),
      ...settingsFor("MICROSOFT", { TENANTS: TENANT }),
      ...settings,
    }),
  );
  /** The user, or the error's code. */
  async function signIn(name, person) {
    const { code, body } = await openBrowser(app, standIn).signIn(name, person);
    return code ?? body.user;
  }
  return { app, standIn, signIn };
}

const atGitHub = (id, ...emails) => ({
  user: { id, login: "octo", name: null },
  emails: emails.map(([email, verified, primary = false]) => ({ email, verified, primary })),
});
const atMicrosoft = (tid, oid, more = {}) => ({ claims: { sub: randomUUID(), tid, oid, ...more } });

test("Google: both spellings of its issuer are one, and _DOMAINS goes by hd", async () => {
  const { signIn } = await start({ PROVIDER_GOOGLE_DOMAINS: "example.com" });
  const ann = (more) => someone("1077", "ann@example.org", { hd: "example.com", ...more });
  const bare = ann({ iss: "accounts.google.com" });
  const user = await signIn("google", ann());
  expect([user.email, (await signIn("google", bare)).id]).toEqual(["ann@example.org", user.id]);

  expect(await signIn("google", { ...bare, signedBy: "unpublished" })).toBe("provider_failed");
  expect(await signIn("google", ann({ ...bare.claims, nonce: "x" }))).toBe("provider_failed");
  expect(await signIn("google", ann({ iss: "accounts.example.com" }))).toBe("provider_failed");
  expect(await signIn("google", someone("2", "bob@example.com"))).toBe("provider_not_allowed");
});

test("GitHub: the address is a verified one of /user/emails, and the callback's iss is optional", async () => {
  const { app, signIn } = await start();
  const ann = atGitHub(7, ["old@example.com", true], ["ann@example.com", true, true]);
  const user = await signIn("github", { ...ann, query: { iss: "https://github.com/login/oauth" } });
  expect(user.email).toBe("ann@example.com");
  expect((await signIn("github", { ...ann, query: { iss: "" } })).id).toBe(user.id);
  expect(await signIn("github", { ...ann, query: { iss: "https://x.example" } })).toBe(
    "provider_failed",
  );

  const sameLogin = await signIn("github", atGitHub(8, ["bob@example.com", false, true]));
  expect([sameLogin.id === user.id, sameLogin.email]).toEqual([false, null]);
  expect(await signIn("github", { ...ann, query: { code: "stale" } })).toBe("provider_failed");
  expect(app.logged.join()).toContain("bad_verification_code");
});

test("GitHub: _DOMAINS takes any verified address", async () => {
  const { signIn } = await start({ PROVIDER_GITHUB_DOMAINS: "example.com" });
  const person = (verified) =>
    atGitHub(7, ["a@home.example", true, true], ["a@example.com", verified]);
  expect(await signIn("github", person(false))).toBe("provider_not_allowed");
  expect((await signIn("github", person(true))).email).toBe("a@example.com");
});

test("Microsoft: only listed tenants pass common, the key is tid and oid, and an address needs xms_edov", async () => {
  const { standIn, signIn } = await start({ PROVIDER_MICROSOFT_TENANTS: `${TENANT},consumers` });
  const email = "boss@example.com";
  const user = await signIn("microsoft", atMicrosoft(TENANT, OID, { email, email_verified: true }));
  expect(standIn.requests[0]).toContain("/common/");
  expect(user.email).toBe(null);
  expect((await signIn("microsoft", atMicrosoft(TENANT, OID))).id).toBe(user.id);

  const personal = {
    ...atMicrosoft(CONSUMERS, OID, { email, xms_edov: true }),
    signedBy: "consumers",
  };
  const other = await signIn("microsoft", personal);
  expect([other.id === user.id, other.email]).toEqual([false, email]);

  const iss = `https://login.microsoftonline.com/${PARTNER}/v2.0`;
  expect([
    await signIn("microsoft", atMicrosoft(PARTNER, OID)),
    await signIn("microsoft", atMicrosoft(TENANT, OID, { iss })),
    await signIn("microsoft", { ...atMicrosoft(TENANT, OID), signedBy: "consumers" }),
  ]).toEqual(["provider_not_allowed", "provider_failed", "provider_failed"]);
});

test("imported links sign in and are exported again, and one that could never match is refused", async () => {
  const { app, standIn, signIn } = await start({ REGISTRATION: "closed" });
  const [ann, bob] = [await app.signUpAdmin("ann"), await app.signUpAdmin("bob")];
  const importFor = async ({ id }, links) => {
    const data = transfer.schema.parse(links);
    await transaction(app.services, (tx) => transfer.import(tx, id, data));
  };
  await importFor(ann, [
    { provider: "google", subject: "1077", issuer: "accounts.google.com", email: "not one" },
    { provider: "GitHub", subject: 7 },
    { provider: "microsoft", subject: OID.toUpperCase() },
  ]);
  expect([
    (await signIn("microsoft", atMicrosoft(TENANT, OID))).id,
    (await signIn("google", someone("1077"))).id,
    (await signIn("github", atGitHub(7))).id,
  ]).toEqual([ann.id, ann.id, ann.id]);
  expect(standIn.requests[0]).toContain(`/${TENANT}/`);

  const exported = (await transfer.export(app.db, [ann.id, bob.id])).get(ann.id);
  expect(transfer.schema.parse(exported)).toEqual(exported);
  await importFor(ann, exported);
  expect((await ann.get("/api/v1/identities")).body.data).toHaveLength(3);

  for (const [link, message] of [
    [{ provider: "github", subject: "7" }, "Another user"],
    [{ provider: "github", subject: "octo" }, "numeric id"],
    [{ provider: "github", subject: "9", issuer: "https://git.example" }, "GitHub's issuer"],
    [{ provider: "google", subject: "google-oauth2|1077" }, "`sub`"],
    [{ provider: "microsoft", subject: "AAAAAAAAAAAAAAAAAAAAAIkzqFVrSaSaFHy782bbtaQ" }, "`oid`"],
    [{ provider: "okta", subject: "00u1" }, "needs an `issuer`"],
  ])
    await expect(importFor(bob, [link])).rejects.toThrow(message);

  // A dry run must know of it too, before anything is written.
  const objectionTo = (link) => transfer.objection(app.services.config, [link]);
  expect(objectionTo({ provider: "okta", subject: "00u1" })).toContain("needs an `issuer`");
  expect(objectionTo({ provider: "microsoft", subject: OID })).toBe(undefined);
});
