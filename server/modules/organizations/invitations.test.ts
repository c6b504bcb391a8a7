import { expect, test } from "vitest";
import { DAY, HOUR } from "../../runtime/clock.ts";
import { PASSWORD, signedIn, tally, times } from "../../testing/client.ts";
import { accept, startTeams } from "./testing/team.ts";

const READ = "/api/v1/invitations/read";
const REGISTER = "/api/v1/invitations/register";

test("an invitation is accepted once, and only by its address, however that is spelt", async () => {
  const { app, mailbox, person, team } = await startTeams();
  const [ann, eve] = [await person("ann"), await person("eve")];
  const bob = await person("bob", { email: "mail@xn--bcher-kva.example" });
  const acme = await team(ann);
  const token = await acme.invite("bob@example.com");
  await app.db
    .updateTable("users")
    .set({ email: null, email_key: null })
    .where("id", "=", eve.id)
    .execute();
  expect((await accept(eve, token)).code).toBe("wrong_account");
  expect((await accept(bob, token)).code).toBe("wrong_account");

  await ann.post(`${acme.path}/invitations`, { email: "Mail@Bücher.example", roles: ["Billing"] });
  const mail = await mailbox.next("mail@bücher.example", /organisation/);
  expect(mail.link).toBe(`${app.services.config.publicUrl}/accept-invitation#token=${mail.token}`);
  expect((await app.post(READ, { token: mail.token })).body).toEqual({
    organization: { id: acme.id, name: "Acme" },
    email: "mail@bücher.example",
    roles: ["billing"],
    sender: ann.email,
    user_id: bob.id,
  });
  expect(tally(await times(6, () => accept(bob, mail.token)))).toEqual({ 200: 1, 400: 5 });
  expect(await acme.roles()).toEqual({ ann: "owner", bob: "billing" });
  expect((await ann.post(`${acme.path}/invitations`, { email: bob.email })).code).toBe(
    "already_member",
  );
  expect(app.logged.join()).not.toContain(mail.token);
});

test("accepting races withdrawing, and registering races itself: one wins", async () => {
  const { app, person, team } = await startTeams();
  const ann = await person("ann");
  const acme = await team(ann);
  for (const name of ["bob", "cat", "dan", "eve"]) {
    const invitee = await person(name);
    const token = await acme.invite(invitee.email);
    const [{ id }] = (await ann.get(`${acme.path}/invitations`)).body.data;
    const [accepted, withdrawn] = await Promise.all([
      accept(invitee, token),
      ann.delete(`${acme.path}/invitations/${id}`),
    ]);
    expect([accepted.status, withdrawn.status]).toEqual(
      name in (await acme.roles()) ? [200, 404] : [400, 204],
    );
  }

  const token = await acme.invite("new@example.com");
  const replies = await times(4, () => app.post(REGISTER, { token, password: PASSWORD }));
  expect(replies.filter(({ status }) => status === 201)).toHaveLength(1);
  expect(replies.filter(({ status }) => status >= 500)).toEqual([]);
});

test("a newcomer gets from the mail to membership in one step, by the rules of registration", async () => {
  const hooks = { beforeSignUp: ({ email }) => (email.startsWith("banned") ? false : undefined) };
  const { app, person, team } = await startTeams(
    { REQUIRE_VERIFIED_EMAIL: "true" },
    { extensions: { hooks } },
  );
  const acme = await team(await person("ann"));
  const banned = await acme.invite("banned@example.com");
  expect((await app.post(REGISTER, { token: banned, password: PASSWORD })).code).toBe("forbidden");

  const token = await acme.invite("bob@example.com", ["admin"]);
  expect((await app.post(REGISTER, { token })).body.fields).toHaveProperty("password");
  const given = { token, username: "bob", password: PASSWORD, email: "other@example.com" };
  const bob = signedIn(app, await app.post(REGISTER, given));
  expect(bob.user).toMatchObject({
    email: "bob@example.com",
    email_verified: true,
    roles: ["user"],
  });
  expect(await acme.roles(bob)).toEqual({ ann: "owner", bob: "admin" });
});

test("it does not open a closed registration, and works once an admin has let the person in", async () => {
  const { app, auth, mailbox, person, team } = await startTeams({ REGISTRATION: "closed" });
  const acme = await team(await person("ann"));
  const [email, password] = ["bob@example.com", PASSWORD];
  const token = await acme.invite(email);
  expect((await app.post(REGISTER, { token, password })).code).toBe("registration_closed");

  await (await app.signUpAdmin()).post("/api/v1/users/invitations", { email });
  const toSite = (await mailbox.next(email, /invited/)).token;
  const bob = signedIn(app, await auth("accept-invitation", { token: toSite, password }));
  expect((await accept(bob, token)).status).toBe(200);
});

test("a stranger who registered the address first gains nothing", async () => {
  const { app, auth, person, team, resetToken } = await startTeams();
  const acme = await team(await person("ann"));
  const email = "bob@example.com";
  const stranger = await app.signUp("squatter", { email });
  const token = await acme.invite(email);
  expect((await stranger.get(acme.path)).status).toBe(404);
  expect((await app.post(REGISTER, { token, password: PASSWORD })).code).toBe("conflict");

  const password = "the real owner's own";
  await auth("reset-password", { token: await resetToken(email), password });
  expect((await accept(await app.signIn(email, password), token)).status).toBe(200);
  expect((await stranger.get(acme.path)).code).toBe("token_revoked");
  expect((await app.login("squatter")).status).toBe(401);
});

test("the link verifies the address of whoever registered it, unless someone else has claimed it too", async () => {
  const { app, person, team } = await startTeams();
  const acme = await team(await person("ann"));
  const bob = await app.signUp("bob", { email: "bob@example.com" });
  expect((await accept(bob, await acme.invite("bob@example.com"))).status).toBe(200);
  expect((await bob.get("/api/v1/users/me")).body.email_verified).toBe(true);

  const cat = await app.signUp("cat", { email: "cat@example.com" });
  await app.db
    .updateTable("users")
    .set({ ownership: "contested" })
    .where("id", "=", cat.id)
    .execute();
  expect((await accept(cat, await acme.invite("cat@example.com"))).code).toBe("email_unverified");

  // Anyone can type anyone's address, so it is not shown as the sender's.
  const token = await (await team(cat)).invite("dan@example.com");
  expect((await app.post(READ, { token })).body.sender).toBeNull();
});

test("an invitation dies with its sender's right to give it, when replaced, and after 7 days", async () => {
  const { app, person, team } = await startTeams();
  const [ann, root] = [await person("ann"), await app.signUpAdmin()];
  const acme = await team(ann);
  const isOpen = async (token) => (await app.post(READ, { token })).status === 200;
  const ways = {
    stripped: (sender) => ann.patch(acme.member(sender), { roles: ["admin"] }),
    demoted: (sender) => ann.patch(acme.member(sender), { roles: ["billing", "member"] }),
    removed: (sender) => ann.delete(acme.member(sender)),
    disabled: (sender) => root.patch(`/api/v1/users/${sender.id}`, { disabled: true }),
    deleted: (sender) => root.delete(`/api/v1/users/${sender.id}`),
  };
  for (const [name, way] of Object.entries(ways)) {
    const sender = await person(name);
    await accept(sender, await acme.invite(sender.email, ["admin", "billing"]));
    const wide = await acme.invite(`wide-${sender.email}`, ["billing"], sender);
    const plain = await acme.invite(`plain-${sender.email}`, ["member"], sender);
    await way(sender);
    expect([name, await isOpen(wide), await isOpen(plain)]).toEqual([
      name,
      false,
      name === "stripped",
    ]);
  }

  const [first, second] = [
    await acme.invite("bob@example.com"),
    await acme.invite("bob@example.com"),
  ];
  app.clock.advance(7 * DAY - HOUR);
  expect([await isOpen(first), await isOpen(second)]).toEqual([false, true]);
  app.clock.advance(HOUR);
  expect(await isOpen(second)).toBe(false);
});

test("nobody mails strangers in bulk: not by new organisations, nor new accounts", async () => {
  const { app, mailbox, allSent, person, team } = await startTeams({
    ORGANIZATION_INVITATIONS: "2",
    TRUST_PROXY: "127.0.0.1",
  });
  let strangers = 0;
  async function burst(sender, count, email = undefined) {
    const acme = await team(sender);
    const send = () =>
      sender.post(`${acme.path}/invitations`, { email: email ?? `s${++strangers}@example.com` });
    const replies = await times(count, send);
    await sender.delete(acme.path);
    return tally(replies);
  }

  const ann = await person("ann");
  expect(await burst(ann, 5)).toEqual({ 201: 2, 429: 3 });
  expect(await burst(ann, 1)).toEqual({ 429: 1 });
  for (const name of ["bob", "cat", "dan"])
    expect(await burst(await person(name), 2)).toEqual({ 201: 2 });
  const eve = await person("eve");
  expect(await burst(eve, 1)).toEqual({ 429: 1 });
  expect(await burst(eve.from("203.0.113.9"), 1)).toEqual({ 201: 1 });
  expect(await burst(await app.signUpAdmin(), 6, "one@example.com"), "to one address").toEqual({
    201: 4,
    429: 2,
  });
  await allSent();
  expect(mailbox.received).toHaveLength(13);

  app.clock.advance(DAY);
  expect(await burst(await app.signIn("ann"), 1)).toEqual({ 201: 1 });
});

test("an organisation has at most 100 open invitations", async () => {
  const { app, person, team } = await startTeams();
  const ann = await person("ann");
  const acme = await team(ann);
  const invite = (email) => ann.post(`${acme.path}/invitations`, { email });
  await invite("first@example.com");
  const { id: _, ...row } = await app.db
    .selectFrom("auth_organization_invitations")
    .selectAll()
    .executeTakeFirst();
  const rows = Array.from({ length: 99 }, (_, n) => ({
    ...row,
    token_hash: `${n}`,
    email_key: `${n}`,
  }));
  await app.db.insertInto("auth_organization_invitations").values(rows).execute();
  expect((await invite("second@example.com")).code).toBe("too_many_invitations");
  expect((await invite("first@example.com")).status, "sending one again").toBe(201);
});

test("in mail, an organisation's name is a few plain words, in the reader's language", async () => {
  const { mailbox, person, team } = await startTeams();
  const [ann, bob] = [await person("ann"), await person("bob", { locale: "de" })];
  const acme = await team(
    ann,
    [],
    "<b>Pay</b> https://evil．example/x {{email}} a@b.co and much more",
  );
  await ann.post(`${acme.path}/invitations`, { email: bob.email });
  const { subject, text, html } = await mailbox.next(bob.email, /Organisation/);
  expect(text).toContain("„b Pay b https evil example x email a b c…“");
  expect(subject).not.toContain("Pay");
  expect(html).not.toMatch(/<b>|evil\./);
});
