import { text } from "node:stream/consumers";
import { createLocalJWKSet, decodeJwt, jwtVerify } from "jose";
import { expect, test } from "vitest";
import { someMetadata } from "../../../../shared/modules/oauth/clients.ts";
import { revokeKey } from "../../../auth/keys/schedule.ts";
import { HOUR, MINUTE, SECOND } from "../../../runtime/clock.ts";
import { startHttpServer } from "../../../testing/http-server.ts";
import { addClient as storeClient } from "../clients/manage.ts";
import { formOf, GOODBYE, startProvider } from "../testing/provider.ts";
import { KEY_FAMILIES } from "../tokens/keys.ts";

const SOON = { timeout: 10_000 };

async function start(fields = {}, options = {}) {
  const provider = await startProvider({}, options);
  const client = await provider.addClient({ trusted: true, ...fields });
  const urlFor = (more) => `${provider.issuer}/oauth/logout?${formOf(more)}`;
  return { ...provider, client, urlFor };
}

/** An app's back-channel endpoint. `answer` gives the status, or nothing to leave the request open. */
async function startReceiver(answer: (count: number) => number | undefined = () => 200) {
  const tokens: string[] = [];
  const server = await startHttpServer(async (request, response) => {
    const status = answer(
      tokens.push(new URLSearchParams(await text(request)).get("logout_token")),
    );
    if (status) response.writeHead(status).end();
  });
  return { ...server, tokens, sids: () => tokens.map((token) => decodeJwt(token).sid) };
}

test("the person is asked, unless an ID token shows that the app holds this very sign-in", async () => {
  const { client, browser: open, urlFor, clock, addUser, send } = await start();
  await addUser("bob");
  const earlier = await client.tokens(open());
  clock.advance(SECOND);
  const browser = open();
  const [own, bobs] = [await client.tokens(browser), await client.tokens(open("bob"))];

  const { client_id } = client;
  for (const fields of [
    {},
    { client_id },
    { id_token_hint: earlier.id_token },
    { id_token_hint: bobs.id_token },
  ])
    expect((await browser.visit(urlFor(fields))).page).toBe("/sign-out");
  expect(await client.isActive(own.access_token)).toBe(true);

  // An hour on, and posted from the app's own site, so with no cookie.
  clock.advance(HOUR);
  const body = formOf({ id_token_hint: own.id_token });
  const posted = await send("POST", "/oauth/logout", { body, redirect: "manual" });
  expect((await browser.visit(posted.headers.get("location"))).text).toContain(
    "You are signed out",
  );
  expect([
    await client.isActive(own.refresh_token),
    await client.isActive(earlier.refresh_token),
  ]).toEqual([false, true]);

  await browser.signIn();
  const asking = urlFor({ client_id, post_logout_redirect_uri: GOODBYE, state: "s" });
  const { request } = (await browser.visit(asking)).query;
  expect(await browser.query("logout.get", { request })).toMatchObject({ app: { client_id } });
  expect([(await browser.complete(asking)).url.href, browser.jar.size]).toEqual([
    `${GOODBYE}?state=s`,
    0,
  ]);
});

test("the person is asked even if their browser lost the reply to its last refresh", async () => {
  const { client, browser: open, urlFor, clock } = await start();
  const browser = open();
  const { access_token } = await client.tokens(browser);
  const cookies = [...browser.jar];
  await browser.refresh();
  for (const [name, value] of cookies) browser.jar.set(name, value);
  clock.advance(MINUTE);
  expect((await browser.visit(urlFor({}))).page).toBe("/sign-out");
  expect(await client.isActive(access_token)).toBe(true);
});

test("a faulty request gets a page and signs nobody out, but an ID token may outlast its key", async () => {
  const { client, browser: open, urlFor, addClient, services, clock } = await start();
  const browser = open();
  const { id_token, access_token } = await client.tokens(browser);
  const other = await addClient();
  const forged = id_token.replace(/[^.]+$/, access_token.split(".")[2]);

  for (const fields of [
    { post_logout_redirect_uri: GOODBYE },
    { id_token_hint: id_token, post_logout_redirect_uri: `${GOODBYE}?x` },
    { id_token_hint: id_token, client_id: other.client_id },
    { id_token_hint: id_token, state: ["a", "b"] },
    { id_token_hint: forged },
    { client_id: "nobody" },
  ])
    expect((await browser.visit(urlFor(fields))).status, JSON.stringify(fields)).toBe(400);
  expect(await client.isActive(access_token)).toBe(true);

  await revokeKey(
    { ...services, family: KEY_FAMILIES[0] },
    JSON.parse(atob(id_token.split(".")[0])).kid,
  );
  clock.advance(MINUTE);
  expect((await browser.visit(urlFor({ id_token_hint: id_token }))).status).toBe(400);
  clock.advance(HOUR);
  expect((await browser.visit(urlFor({ id_token_hint: id_token }))).page).toBe("/sign-out");
});

test("an app is told of a sign-out after its token expired, and of a deleted account or client", async () => {
  const receiver = await startReceiver();
  const provider = await start({ backchannel_logout_uri: receiver.url }, { nodes: 2 });
  const { client, clock, issuer } = provider;
  const bob = await provider.addUser("bob");
  const browser = provider.browser();
  const idOf = async (from) => decodeJwt((await client.tokens(from)).id_token);
  const ids = [
    await idOf(browser),
    await idOf(provider.browser("bob")),
    await idOf(provider.browser()),
  ];
  await client.tokens(browser, { scope: "notes:read" });

  clock.advance(2 * HOUR);
  const admin = await provider.signUpAdmin();
  const keys = createLocalJWKSet((await provider.get("/oauth/jwks")).body);
  const endings = [
    () => browser.signOut(),
    () => admin.delete(`/api/v1/users/${bob.id}`),
    () => admin.delete(`/api/v1/oauth-clients/${client.id}`),
  ];
  for (const [index, end] of endings.entries()) {
    await end();
    await expect.poll(() => receiver.tokens, SOON).toHaveLength(index + 1);
    const expected = {
      issuer,
      audience: client.client_id,
      typ: "logout+jwt",
      currentDate: new Date(clock.now()),
    };
    const { payload } = await jwtVerify(receiver.tokens[index], keys, expected);
    expect(payload).toEqual({
      iss: issuer,
      aud: client.client_id,
      sub: ids[index].sub,
      sid: ids[index].sid,
      events: { "http://schemas.openid.net/event/backchannel-logout": {} },
      jti: expect.any(String),
      iat: expect.any(Number),
      exp: payload.iat + 120,
    });
    expect((await provider.userinfo(receiver.tokens[index])).status).toBe(401);
  }
});

test("an app that hangs holds up no other, one that fails is tried again, and one that refuses is not", async () => {
  const hanging = await startReceiver(() => undefined);
  const failing = await startReceiver((count) => (count === 1 ? 503 : 200));
  const refusing = await startReceiver(() => 400);
  const provider = await start({ backchannel_logout_uri: hanging.url });
  const [first, second] = [provider.browser(), provider.browser()];
  // More than there are workers.
  for (let count = 0; count < 6; count++) await provider.client.tokens(first);
  for (const { url } of [failing, refusing])
    await (await provider.addClient({ backchannel_logout_uri: url })).tokens(second);

  await first.signOut();
  await second.signOut();
  await expect.poll(() => failing.tokens.length + refusing.tokens.length, SOON).toBeGreaterThan(1);
  await expect.poll(() => hanging.tokens, SOON).toHaveLength(4);
  hanging.close();

  const failures = provider.db
    .selectFrom("outbox")
    .select("id")
    .where("last_error", "like", "%503%");
  await expect.poll(() => failures.execute(), SOON).toHaveLength(1);
  provider.clock.advance(3 * SECOND);
  await expect.poll(failing.sids, SOON).toEqual(Array(2).fill(failing.sids()[0]));
  expect(refusing.tokens).toHaveLength(1);
});

test("an app that registered itself is never told at a private address", async () => {
  const receiver = await startReceiver();
  const { services, client, actAs, browser: open, db } = await start();
  // Past the check at registration, as a name would get that led to a public address then.
  const metadata = { ...someMetadata.parse(client), backchannel_logout_uri: receiver.url };
  const browser = open();
  await actAs(await storeClient(services, "registered", metadata)).tokens(browser);
  await browser.signOut();
  const failures = db.selectFrom("outbox").select("id").where("last_error", "is not", null);
  await expect.poll(() => failures.execute(), SOON).toHaveLength(1);
  expect(receiver.tokens).toEqual([]);
});

test("the demo tells no app, and fetches no client's document", async () => {
  const receiver = await startReceiver();
  const provider = await startProvider({ OAUTH_REGISTRATION: "open" }, { demo: true });
  const client = await provider.addClient({ backchannel_logout_uri: receiver.url });
  const browser = provider.browser();
  expect(await client.tokens(browser)).toHaveProperty("id_token");
  await provider.stopBackgroundWork();
  await browser.signOut();
  const notices = provider.db.selectFrom("outbox").where("topic", "like", "oauth%");
  expect(await notices.select("id").execute()).toEqual([]);
  const { body } = await provider.get("/.well-known/openid-configuration");
  expect(body.client_id_metadata_document_supported).toBe(false);
});
