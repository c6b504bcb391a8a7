import { expect, test } from "vitest";
import { sweep } from "../../../auth/sweep.ts";
import { DAY, HOUR, MINUTE } from "../../../runtime/clock.ts";
import { fetchOutside } from "../../../runtime/outbound.ts";
import { startHttpServer } from "../../../testing/http-server.ts";
import { RETENTION } from "../retention.ts";
import { CALLBACK, GOODBYE, NOTES, providerAt, startProvider } from "../testing/provider.ts";
import { resolveClient } from "./documents.ts";

const DOCUMENT = "https://app.example/client.json";

async function start(settings = {}) {
  const provider = await startProvider({ OAUTH_REGISTRATION: "open", ...settings });
  const register = (fields = {}) =>
    provider.post("/oauth/register", { redirect_uris: [CALLBACK], ...fields });
  return { ...provider, register };
}

test("redirect_uris alone will do, and the reply has the defaults and nothing empty", async () => {
  const { register, node } = await start();
  const { status, body } = await register();
  expect([status, body]).toEqual([
    201,
    {
      client_id: expect.any(String),
      client_id_issued_at: expect.any(Number),
      client_secret: expect.any(String),
      client_secret_expires_at: 0,
      client_name: "Unnamed app",
      redirect_uris: [CALLBACK],
      response_types: ["code"],
      grant_types: ["authorization_code", "refresh_token"],
      token_endpoint_auth_method: "client_secret_basic",
      scope: "openid profile email roles offline_access notes:read notes:write",
      id_token_signed_response_alg: "RS256",
    },
  ]);

  const greedy = await register({
    client_id: "chosen",
    client_name: null,
    logo_uri: "https://app.example/logo.png",
    grant_types: ["client_credentials", "authorization_code", "password"],
    token_endpoint_auth_method: "none",
    scope: "notes:read unknown",
  });
  expect(greedy.body).toMatchObject({ grant_types: ["authorization_code"], scope: "notes:read" });
  expect(greedy.text).not.toMatch(/chosen|client_secret|logo|null/);
  const closed = await node({ OAUTH_REGISTRATION: "" });
  expect((await closed.post("/oauth/register", { redirect_uris: [CALLBACK] })).status).toBe(403);
});

test("what a stranger may not have is refused", async () => {
  const { register, send } = await start();
  // biome-ignore format: a table
  for (const [error, ...faults] of [
    ["invalid_redirect_uri", ...[undefined, [], CALLBACK, [1], ["javascript:alert(1)"], ["http://app.example/"]].map((redirect_uris) => ({ redirect_uris }))],
    ["invalid_client_metadata", { trusted: true }, { roles: ["admin"] }, { require_pkce: false }, { client_name: "x".repeat(101) }],
    ["invalid_client_metadata", { grant_types: ["client_credentials"] }, { response_types: ["token"] }, { token_endpoint_auth_method: "private_key_jwt" }],
    ["invalid_client_metadata", { client_name: "\ud800" }, { client_name: "a\0" }, { scope: 1 }],
    ["invalid_client_metadata", { backchannel_logout_uri: "https://127.0.0.1/" }, { id_token_signed_response_alg: "none" }],
  ])
    for (const fields of faults) {
      const { status, body } = await register(fields);
      expect([status, body.error], JSON.stringify(fields)).toEqual([400, error]);
    }
  for (const body of ["", "{", "[]", "null", "[".repeat(8000) + "]".repeat(8000)])
    expect((await send("POST", "/oauth/register", { body })).body.error).toBe(
      "invalid_client_metadata",
    );
});

test("such a client always needs consent and PKCE, and cannot make Gatehouse redirect to it", async () => {
  const provider = await start();
  const client_name = '<img src=x onerror="alert(1)">';
  const client = provider.actAs(
    (await provider.register({ client_name, post_logout_redirect_uris: [GOODBYE] })).body,
  );
  const browser = provider.browser();
  await client.tokens(browser);
  const { id_token } = await client.tokens(browser);
  expect(browser.pages).toEqual(["/login", "/consent", "/consent"]);
  const { request } = (await browser.visit(client.urlFor())).query;
  expect((await browser.query("consent.get", { request })).app).toMatchObject({
    client_name,
    is_self_registered: true,
  });

  const logout = `${provider.issuer}/oauth/logout?id_token_hint=${id_token}&post_logout_redirect_uri=${GOODBYE}`;
  expect((await browser.visit(logout)).page).toBe("/sign-out");
  for (const [url, link] of [
    [client.urlFor({ prompt: "none" }), `${CALLBACK}?error=consent_required`],
    [
      client.urlFor({ code_challenge: undefined, code_challenge_method: undefined }),
      `${CALLBACK}?error=invalid_request`,
    ],
    [logout, GOODBYE],
  ]) {
    const { status, text } = await browser.complete(url);
    expect([status, text.includes(`href="${link}`), text.includes("<img")]).toEqual([
      200,
      true,
      false,
    ]);
  }

  const others = await (await provider.addClient()).tokens(browser, { resource: NOTES });
  expect(await client.isActive(others.access_token)).toBe(false);
  const admin = await provider.signUpAdmin();
  const [{ id }] = (await admin.get("/api/v1/oauth-clients?source=registered")).body.data;
  expect((await admin.patch(`/api/v1/oauth-clients/${id}`, { trusted: true })).code).toBe(
    "conflict",
  );
});

test("its secret does not free such a client from the rate limit", async () => {
  const { actAs, register } = await start({ RATE_LIMIT: "2" });
  const client = actAs((await register()).body);
  const ask = async () => (await client.post("introspect", { token: "x" })).status;
  expect([await ask(), await ask()]).toEqual([200, 429]);
});

test("registration is limited, and clients that nobody uses are swept", async () => {
  const provider = await start({ SESSION_IDLE_TTL: "200d", SESSION_MAX_TTL: "200d" });
  const { register, clock, services, db } = provider;
  await provider.addClient({ client_name: "admin's" });
  const named = async (client_name) => provider.actAs((await register({ client_name })).body);
  await (await named("in use")).tokens(provider.browser());
  await (await named("once used")).code(provider.browser());
  for (let count = 2; count < 20; count++) expect((await register()).status).toBe(201);
  expect((await register()).status).toBe(429);

  async function leftAfter(ms) {
    clock.advance(ms);
    await sweep(services, undefined, RETENTION);
    const rows = await db
      .selectFrom("auth_oauth_clients")
      .select("sort_text")
      .orderBy("id")
      .execute();
    return rows.map(({ sort_text }) => sort_text);
  }
  expect(await leftAfter(23 * HOUR)).toHaveLength(21);
  expect(await db.selectFrom("auth_oauth_codes").selectAll().execute()).toEqual([]);
  expect(await leftAfter(2 * HOUR)).toEqual(["admin's", "in use", "once used"]);
  expect(await leftAfter(90 * DAY)).toEqual(["admin's", "in use"]);
});

/** A test reaches no public host, so the request for the document is turned to this one. */
async function startPublisher({ services }) {
  const publisher = { document: {}, status: 200, requests: 0 };
  const { url } = await startHttpServer((_request, response) => {
    publisher.requests++;
    const document = { client_id: DOCUMENT, redirect_uris: [CALLBACK], ...publisher.document };
    response
      .writeHead(publisher.status, { "cache-control": "max-age=300" })
      .end(JSON.stringify(document));
  });
  const fetch = (_url, options) => fetchOutside(url, { ...options, chosenBy: "admin" });
  return Object.assign(publisher, {
    resolve: (id = DOCUMENT) => resolveClient(services, id, fetch),
  });
}

test("a client whose id is a URL is what its document says, for as long as that may be cached", async () => {
  const provider = await start();
  const publisher = await startPublisher(provider);
  await Promise.all([publisher.resolve(), publisher.resolve()]);
  const client = provider.actAs({ client_id: DOCUMENT });
  const browser = provider.browser();
  const { refresh_token } = await client.tokens(browser);
  const { request } = (await browser.visit(client.urlFor())).query;
  expect((await browser.query("consent.get", { request })).app).toEqual({
    client_id: DOCUMENT,
    client_name: "app.example",
    is_self_registered: true,
    host: "app.example",
  });

  publisher.document = { client_name: "Renamed" };
  expect((await publisher.resolve()).client_name).toBe("app.example");
  provider.clock.advance(5 * MINUTE);
  expect((await publisher.resolve()).client_name).toBe("Renamed");

  const closed = providerAt([await provider.node({ OAUTH_REGISTRATION: "closed" })]);
  expect((await closed.actAs(client).refresh(refresh_token)).status).toBe(401);
  expect((await client.refresh(refresh_token)).status).toBe(200);
});

test("a URL or a document that cannot be a client's is refused, and so is too much asking", async () => {
  const provider = await start();
  const publisher = await startPublisher(provider);
  for (const id of [
    NOTES,
    "http://app.example/c",
    "https://app.example/",
    "https://app.example/a/../c",
    "https://ann@app.example/c",
    `${DOCUMENT}#x`,
    DOCUMENT + "x".repeat(255),
  ])
    await expect(publisher.resolve(id), id).rejects.toMatchObject({ code: "invalid_client" });
  expect(publisher.requests).toBe(0);

  for (const document of [
    { client_id: `${DOCUMENT}?` },
    { token_endpoint_auth_method: "client_secret_basic" },
    { client_secret: "x" },
    { trusted: true },
    { redirect_uris: ["javascript:alert(1)"] },
    { padding: "x".repeat(17_000) },
  ])
    await expect(Object.assign(publisher, { document }).resolve()).rejects.toHaveProperty(
      "status",
      400,
    );
  Object.assign(publisher, { document: {}, status: 404 });
  while (publisher.requests < 60)
    await expect(publisher.resolve()).rejects.toHaveProperty("status", 400);
  await expect(publisher.resolve()).rejects.toMatchObject({ code: "rate_limited" });
});

test("a document is never fetched from a private address", async () => {
  const provider = await start();
  const { url, server } = await startHttpServer(() => {});
  let connections = 0;
  server.on("connection", () => connections++);
  for (const host of ["127.0.0.1", "localhost"]) {
    const client = provider.actAs({
      client_id: `https://${host}:${new URL(url).port}/client.json`,
    });
    expect((await provider.browser().visit(client.urlFor())).status).toBe(400);
  }
  expect(connections).toBe(0);
});
