import { expect, test } from "vitest";
import { PASSWORD } from "../../testing/client.ts";
import { startAppWithMail } from "../../testing/mail-app.ts";
import { openBrowser, someone } from "./testing/browser.ts";
import { settingsFor, startStandIn } from "./testing/stand-in.ts";

async function start() {
  const standIn = await startStandIn();
  const world = await startAppWithMail({
    ...settingsFor("CORP", { ISSUER: standIn.issuerOf("corp") }),
    ...settingsFor("GOOGLE"),
  });
  const app = standIn.serve(world.app);
  const open = () => openBrowser(app, standIn);
  async function register(username) {
    const browser = open();
    const account = { username, email: `${username}@example.com`, password: PASSWORD };
    const grant = (await browser.post("/auth/register", { ...account, mode: "cookie" })).body;
    const begin = async () =>
      (await browser.post("/identities", { provider: "corp", password: PASSWORD })).body.url;
    const links = async () => (await browser.get("/api/v1/identities")).body.data;
    return { ...browser, grant, api: app.as(grant.token), begin, links };
  }
  return { ...world, standIn, open, register };
}

test("a link takes a confirmation, is announced, signs in, and can be undone", async () => {
  const { mailbox, auth, open, register } = await start();
  const [ann, bob] = [await register("ann"), await register("bob")];
  await auth("verify-email", { token: (await mailbox.next("ann@example.com", /^Verify/)).token });
  const there = someone("a1", "ann@corp.example");
  expect((await ann.post("/identities", { provider: "corp" })).code).toBe("invalid_input");
  const { confirmation } = bob.grant;
  expect((await ann.link({ ...ann.grant, confirmation }, "corp", there)).code).toBe(
    "confirmation_invalid",
  );

  expect((await ann.link(ann.grant, "corp", there)).location).toBe("http://localhost:8080/account");
  expect((await mailbox.next("ann@example.com", /sign in/i)).text).toContain("ann@corp.example");
  expect((await open().signIn("corp", there)).body.user.username).toBe("ann");
  const refused = await bob.link(bob.grant, "corp", there);
  expect([refused.status, refused.text]).toEqual([409, expect.stringContaining("another user")]);

  const [{ id, ...link }] = await ann.links();
  expect(link).toMatchObject({ provider: "corp", label: "Corp", subject: "a1", is_usable: true });
  const unlink = ({ api }) => api.delete(`/api/v1/identities/${id}`, { password: PASSWORD });
  expect([(await unlink(bob)).status, (await unlink(ann)).status]).toEqual([404, 204]);
  expect((await open().signIn("corp", there)).body.user.username).not.toBe("ann");
});

test("a link is finished only by the browser and the session that began it", async () => {
  const { app, open, register } = await start();
  const ann = await register("ann");
  const [elsewhere, later] = [await ann.begin(), await ann.begin()];
  expect((await open().visit(elsewhere, someone("victim"))).text).toContain("another browser");

  const other = await app.signIn("ann");
  await ann.post("/auth/logout");
  expect((await ann.visit(later, someone("thief"))).status).toBe(401);
  expect((await other.get("/api/v1/identities")).body.data).toEqual([]);
});

test("a reset by the mailbox's owner removes the link that a squatter made", async () => {
  const { auth, resetToken, open, register } = await start();
  const squatter = await register("ann");
  await squatter.link(squatter.grant, "corp", someone("mallory"));
  const pending = await squatter.begin();
  expect((await open().signIn("google", someone("1", "ann@example.com"))).code).toBe(
    "provider_email_taken",
  );
  await auth("reset-password", { token: await resetToken(), password: "the owner's own password" });
  await squatter.visit(pending, someone("eve"));
  for (const name of ["mallory", "eve"])
    expect((await open().signIn("corp", someone(name))).body.user.username).not.toBe("ann");
});

test("an account with only a provider gets a confirmation by signing in, and later by being asked again", async () => {
  const { app, open } = await start();
  const browser = open();
  const { token } = (await browser.signIn("corp", someone("ann"))).body;
  const collect = async () => (await browser.post("/identities/confirmation")).body.confirmation;
  const [{ id }] = (await browser.get("/api/v1/identities")).body.data;
  const unlink = (confirmation) =>
    app.as(token).delete(`/api/v1/identities/${id}`, { confirmation });
  expect((await unlink(await collect())).code).toBe("last_sign_in_method");
  const thief = await app.as(token).post("/api/v1/identities/confirmation");
  expect(thief.body).toEqual({ confirmation: null });

  await open().signIn("corp", someone("bob"));
  app.clock.advance(6 * 60_000);
  const now = Math.floor(app.clock.now() / 1000);
  async function confirm(provider, sub, auth_time) {
    const { url } = (await browser.post("/identities/confirm", { provider })).body;
    const { status } = await browser.visit(url, someone(sub, undefined, { auth_time }));
    return { asked: new URL(url).search, status, confirmation: await collect() };
  }
  expect([
    await confirm("corp", "ann", now - 120),
    await confirm("corp", "ann", undefined),
    await confirm("corp", "bob", now),
  ]).toMatchObject([401, 401, 403].map((status) => ({ status, confirmation: null })));

  const { asked, confirmation } = await confirm("corp", "ann", now);
  expect(asked).toContain("prompt=login&max_age=0");
  await browser.link({ token, confirmation }, "google", someone("1"));
  app.clock.advance(6 * 60_000);
  const byGoogle = await confirm("google", "1", undefined);
  expect(byGoogle.asked).toContain("prompt=select_account");
  expect((await unlink(byGoogle.confirmation)).status).toBe(204);
});
