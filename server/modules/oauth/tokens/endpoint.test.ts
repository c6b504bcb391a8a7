import { decodeJwt, decodeProtectedHeader } from "jose";
import { expect, test } from "vitest";
import { DAY, MINUTE, SECOND } from "../../../runtime/clock.ts";
import { tally, times } from "../../../testing/client.ts";
import {
  CALLBACK,
  FILES,
  formOf,
  NOTES,
  providerAt,
  startProvider,
  VERIFIER,
} from "../testing/provider.ts";

const NO_PKCE = { code_challenge: undefined, code_challenge_method: undefined };
const outcome = ({ status, body }) => `${status} ${body.error ?? "ok"}`;
const basic = (text: string) => ({ authorization: `Basic ${btoa(text)}` });

test("a faulty exchange gets its RFC's error, and neither spends the code nor ends its grant", async () => {
  const provider = await startProvider();
  const [client, other] = [await provider.addClient(), await provider.addClient()];
  const browser = provider.browser();
  const code = await client.code(browser, { resource: NOTES });

  // biome-ignore format: a table
  const cases = [
    ["400 invalid_request", { grant_type: undefined }, { code: "" }, { code: [code, code] }, { extra: ["a", "b"] }],
    ["400 unsupported_grant_type", { grant_type: "password" }, { grant_type: "implicit" }, { grant_type: "constructor" }],
    ["401 invalid_client", { client_secret: undefined }, { client_secret: other.client_secret }, { client_id: "a\0b" }, { client_id: undefined }, { client_assertion: "x" }],
    ["400 invalid_grant", { code: "\0" }, { client_id: other.client_id, client_secret: other.client_secret }, { redirect_uri: `${CALLBACK}/` }],
    ["400 invalid_grant", { code_verifier: undefined }, { code_verifier: `${VERIFIER}x` }],
    ["400 invalid_target", { resource: FILES }],
  ];
  async function tryAll() {
    for (const [expected, ...faults] of cases)
      for (const fields of faults)
        expect(outcome(await client.exchange(code, fields)), JSON.stringify(fields)).toBe(expected);
  }
  await tryAll();
  const { access_token } = (await client.exchange(code, { redirect_uri: undefined })).body;
  await tryAll();
  expect(await client.isActive(access_token)).toBe(true);

  const plain = await client.code(browser, NO_PKCE);
  for (const fields of [{}, { code_verifier: undefined, redirect_uri: undefined }])
    expect(outcome(await client.exchange(plain, fields))).toBe("400 invalid_grant");
  provider.clock.advance(MINUTE);
  expect(outcome(await client.exchange(plain, { code_verifier: undefined }))).toBe(
    "400 invalid_grant",
  );

  expect(outcome(await provider.post("/oauth/token", { grant_type: "client_credentials" }))).toBe(
    "400 invalid_request",
  );
  const codeOnly = await provider.addClient({ grant_types: ["authorization_code"] });
  expect(outcome(await codeOnly.post("token", { grant_type: "client_credentials" }))).toBe(
    "400 unauthorized_client",
  );
  expect(await codeOnly.tokens(browser)).not.toHaveProperty("refresh_token");
});

test("a client that left redirect_uri out of its request may leave it out of the exchange", async () => {
  const provider = await startProvider();
  const client = await provider.addClient();
  const unnamed = { redirect_uri: undefined, code_verifier: undefined };
  const code = await client.code(provider.browser(), { ...NO_PKCE, ...unnamed, scope: "email" });
  const wrong = await client.exchange(code, { ...unnamed, redirect_uri: `${CALLBACK}2` });
  expect([wrong, await client.exchange(code, unnamed)].map(outcome)).toEqual([
    "400 invalid_grant",
    "200 ok",
  ]);
});

test("a wrong method, or a body that is too large or no text, is refused in the RFC's shape", async () => {
  const { send } = await startProvider();
  for (const endpoint of ["token", "userinfo", "device", "revoke", "introspect", "register"]) {
    const replies = [
      await send("PUT", `/oauth/${endpoint}`),
      await send("POST", `/oauth/${endpoint}`, { body: formOf({ a: "a".repeat(17_000) }) }),
      await send("POST", `/oauth/${endpoint}`, { body: Buffer.from([0x61, 0x3d, 0xc3]) }),
    ];
    expect(replies.map(outcome), endpoint).toEqual(
      [405, 413, 400].map((status) => `${status} invalid_request`),
    );
    for (const { body, headers } of replies) {
      expect(Object.keys(body)).toEqual(["error", "error_description"]);
      expect(headers.get("access-control-allow-origin")).toBe("*");
    }
  }
  const opened = await send("GET", "/oauth/token", { headers: { accept: "text/html" } });
  expect([outcome(opened), opened.headers.get("allow")]).toEqual(["405 invalid_request", "POST"]);
  const page = await send("PUT", "/oauth/authorize");
  expect([page.status, page.text]).toEqual([405, expect.stringContaining("cannot sign you in")]);
});

test("Basic credentials work whether or not they are form-encoded, and a URL's never do", async () => {
  const provider = await startProvider();
  const { client_secret } = await provider.addClient({ client_id: "my-app_1.0" });
  const ask = (headers, fields = {}, query = "") =>
    provider.send("POST", `/oauth/token${query}`, {
      headers,
      body: formOf({ grant_type: "client_credentials", ...fields }),
    });
  const right = basic(`my-app_1.0:${client_secret}`);

  expect(outcome(await ask(right))).toBe("200 ok");
  expect(outcome(await ask(basic(`my%2Dapp%5F1%2E0:${client_secret}`)))).toBe("200 ok");
  expect(outcome(await ask(right, { client_secret }))).toBe("400 invalid_request");
  expect(outcome(await ask(right, { client_id: "other" }))).toBe("401 invalid_client");
  expect(outcome(await ask({}, {}, `?${formOf({ client_id: "my-app_1.0", client_secret })}`))).toBe(
    "401 invalid_client",
  );
  for (const text of ["my-app_1.0:wrong", "my-app_1.0:", "%", ""]) {
    const { status, headers } = await ask(basic(text), { client_id: "my-app_1.0" });
    expect([status, headers.get("www-authenticate")], text).toEqual([401, 'Basic realm="oauth"']);
  }
});

test("twenty uses of one code at once, on two nodes, give one grant, and the others end it", async () => {
  const provider = await startProvider({}, { nodes: 2 });
  const client = await provider.addClient();
  const code = await client.code(provider.browser());
  const replies = await times(20, () => client.exchange(code));
  expect(tally(replies)).toEqual({ 200: 1, 400: 19 });

  const { access_token, refresh_token } = replies.find(({ status }) => status === 200).body;
  expect(outcome(await client.refresh(refresh_token))).toBe("400 invalid_grant");
  const revoked = async () => (await provider.get("/api/v1/revocations")).body.data;
  await expect.poll(revoked, { timeout: 5000 }).toEqual([decodeJwt(access_token).sid]);
  const replays = provider.db.selectFrom("audit_log").where("event", "=", "oauth_code_replayed");
  expect(await replays.select("username").execute()).toEqual([{ username: "ann" }]);
});

test("an access token says what RFC 9068 asks, and no more of the person than its scopes", async () => {
  const provider = await startProvider({ JWT_ISSUER: "something else" });
  const client = await provider.addClient();
  const browser = provider.browser();
  const plain = await client.tokens(browser, { scope: "openid profile email" });
  expect(decodeProtectedHeader(plain.access_token)).toMatchObject({ typ: "at+jwt", alg: "RS256" });
  const claims = decodeJwt(plain.access_token);
  expect(Object.keys(claims).sort().join(" ")).toBe(
    "amr aud auth_time client_id exp iat iss jti scope sid sub",
  );
  expect(claims).toMatchObject({
    iss: provider.issuer,
    aud: client.client_id,
    exp: claims.iat + 900,
  });
  expect(decodeJwt(plain.id_token).sid).toBe(String(claims.sid));

  const other = await provider.addClient();
  const withRoles = await other.tokens(browser, { scope: "roles" });
  expect(decodeJwt(withRoles.access_token)).toMatchObject({ sub: claims.sub, roles: ["user"] });
  expect(withRoles).not.toHaveProperty("id_token");
  const refused = await provider.userinfo(withRoles.access_token);
  expect(refused.headers.get("www-authenticate")).toContain('error="insufficient_scope"');
  expect((await provider.get(`/oauth/userinfo?access_token=${plain.access_token}`)).status).toBe(
    401,
  );
  await expect(provider.signUp(claims.sub)).rejects.toThrow("username");

  const [header, , signature] = plain.access_token.split(".");
  const payload = Buffer.from(JSON.stringify({ ...claims, scope: "openid roles" })).toString(
    "base64url",
  );
  expect((await provider.userinfo(`${header}.${payload}.${signature}`)).status).toBe(401);
  // The same signature, with other spare bits in its last character.
  const respelt = plain.access_token.replace(/.$/, (last) =>
    String.fromCharCode(last.charCodeAt(0) + 1),
  );
  expect((await provider.userinfo(respelt)).status).toBe(401);
  expect((await provider.userinfo(plain.access_token)).status).toBe(200);
  provider.clock.advance(15 * MINUTE);
  expect((await provider.userinfo(plain.access_token)).status).toBe(401);
});

test("an MCP client with no state, no offline_access and a slash added keeps its audience", async () => {
  const provider = await startProvider();
  const client = await provider.addClient({ token_endpoint_auth_method: "none" });
  const resource = `${FILES}/`;
  const code = await client.code(provider.browser(), { scope: "notes:read notes:write", resource });
  const first = (await client.exchange(code, { resource })).body;

  expect(outcome(await client.refresh(first.refresh_token, { resource: NOTES }))).toBe(
    "400 invalid_target",
  );
  expect(outcome(await client.refresh(first.refresh_token, { scope: "email" }))).toBe(
    "400 invalid_scope",
  );
  provider.clock.advance(2 * DAY);
  const narrow = (await client.refresh(first.refresh_token, { scope: "notes:read", resource }))
    .body;
  const whole = (await client.refresh(narrow.refresh_token)).body;
  expect([first, narrow, whole].map(({ access_token }) => decodeJwt(access_token))).toMatchObject([
    { aud: FILES, scope: "notes:read notes:write" },
    { aud: FILES, scope: "notes:read" },
    { aud: FILES, scope: "notes:read notes:write" },
  ]);

  const node = await provider.node({ OAUTH_RESOURCES: NOTES });
  const body = formOf({
    grant_type: "refresh_token",
    client_id: client.client_id,
    refresh_token: whole.refresh_token,
  });
  expect(outcome(await node.send("POST", "/oauth/token", { body }))).toBe("400 invalid_grant");
});

test("a lost reply can be asked for again, and a replay ends the grant alone", async () => {
  const provider = await startProvider();
  const client = await provider.addClient();
  const browser = provider.browser();
  const { refresh_token } = await client.tokens(browser);
  const lost = (await client.refresh(refresh_token)).body;
  expect(await client.isActive(refresh_token)).toBe(false);
  provider.clock.advance(MINUTE);
  expect((await client.refresh(refresh_token)).body.refresh_token).toBe(lost.refresh_token);

  const latest = (await client.refresh(lost.refresh_token)).body;
  provider.clock.advance(11 * SECOND);
  expect(outcome(await client.refresh(refresh_token, { scope: "unknown" }))).toBe(
    "400 invalid_grant",
  );
  expect(await client.isActive(latest.access_token)).toBe(false);
  expect((await browser.refresh()).status).toBe(200);
});

test("a client can revoke and introspect only what is its own", async () => {
  const provider = await startProvider();
  const [client, other] = [await provider.addClient(), await provider.addClient()];
  const { access_token, refresh_token } = await client.tokens(provider.browser());
  const own = async (fields = {}) =>
    client.post("token", { grant_type: "client_credentials", ...fields });
  const machine = (await own()).body.access_token;

  for (const token of [access_token, refresh_token, machine]) {
    expect(outcome(await other.post("revoke", { token }))).toBe("400 invalid_grant");
    expect([await other.isActive(token), await client.isActive(token)]).toEqual([false, true]);
  }
  const open = await provider.addClient({ token_endpoint_auth_method: "none" });
  expect(outcome(await open.post("introspect", { token: access_token }))).toBe(
    "401 invalid_client",
  );
  expect(outcome(await own({ scope: "openid" }))).toBe("400 invalid_scope");

  for (const token of ["no token", access_token, access_token, machine])
    expect((await client.post("revoke", { token })).status).toBe(200);
  expect(await provider.db.selectFrom("revocations").selectAll().execute()).toHaveLength(2);
  for (const token of [refresh_token, machine]) expect(await client.isActive(token)).toBe(false);
  expect(await client.isActive((await own()).body.access_token)).toBe(true);
});

test("a client stops working if its id becomes Gatehouse's own audience", async () => {
  const provider = await startProvider();
  const client = await provider.addClient({ client_id: "api" });
  const later = providerAt([await provider.node({ JWT_AUDIENCE: "api" })]).actAs(client);
  const ask = (by) => by.post("token", { grant_type: "client_credentials" });
  expect([await ask(client), await ask(later)].map(outcome)).toEqual([
    "200 ok",
    "401 invalid_client",
  ]);
});

test("wrong secrets are rate-limited in the RFC's shape, and the right one goes on working", async () => {
  const provider = await startProvider({ RATE_LIMIT: "3" });
  const client = await provider.addClient();
  const ask = (fields = {}) =>
    client.post("token", { grant_type: "client_credentials", ...fields });
  expect(tally(await times(4, () => ask({ client_secret: "wrong" })))).toEqual({ 401: 3, 429: 1 });
  const refused = await provider.userinfo("wrong");
  expect([outcome(refused), refused.headers.has("retry-after")]).toEqual([
    "429 temporarily_unavailable",
    true,
  ]);
  expect(tally(await times(5, () => ask()))).toEqual({ 200: 5 });
});

test("another origin's script may call the endpoints that read no cookie, and no others", async () => {
  const { send } = await startProvider({ CORS_ORIGINS: "https://app.example" });
  const headers = { origin: "https://app.example" };
  const allowed = async (method, path) =>
    (await send(method, `/oauth/${path}`, { headers })).headers.get("access-control-allow-origin");
  for (const path of ["token", "userinfo", "revoke", "register", "device"])
    expect([await allowed("OPTIONS", path), await allowed("POST", path)]).toEqual(["*", "*"]);
  for (const path of ["authorize", "logout"]) expect(await allowed("GET", path)).toBeNull();
});
