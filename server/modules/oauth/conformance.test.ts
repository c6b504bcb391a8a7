import { createLocalJWKSet, decodeProtectedHeader, jwtVerify, UnsecuredJWT } from "jose";
import * as oidc from "openid-client";
import { describe, expect, test } from "vitest";
import { SECOND } from "../../runtime/clock.ts";
import { CALLBACK, formOf, startProvider } from "./testing/provider.ts";

// The behaviours that the OpenID Foundation's Basic OP and Config OP plans check, each under the
// name of its module there. These are our own tests, and no certification.

async function start(fields = {}, settings = {}) {
  const provider = await startProvider(settings);
  const client = await provider.addClient({ trusted: true, ...fields });
  const judge = await client.judge(undefined, { [oidc.clockTolerance]: 120 });
  const browser = provider.browser();
  const urlFor = (more = {}) =>
    client.urlFor({
      code_challenge: undefined,
      code_challenge_method: undefined,
      state: "s",
      nonce: "n",
      ...more,
    });
  async function signIn(more = {}, by = judge) {
    const { url } = await browser.complete(urlFor(more));
    const expectedNonce = "nonce" in more ? more.nonce : "n";
    const checks = { expectedState: "s", expectedNonce, idTokenExpected: true };
    const tokens = await oidc.authorizationCodeGrant(by, url, checks);
    const info = await oidc.fetchUserInfo(by, tokens.access_token, tokens.claims().sub);
    return { ...tokens, ...tokens.claims(), info, code: url.searchParams.get("code") };
  }
  const errorOf = async (more) => (await browser.visit(urlFor(more))).query;
  return { ...provider, client, judge, browser, urlFor, signIn, errorOf };
}

describe("Basic OP", () => {
  test("oidcc-server, oidcc-idtoken-signature", async () => {
    const { signIn, get, client, issuer } = await start();
    const { id_token, code, info } = await signIn();
    const keys = createLocalJWKSet((await get("/oauth/jwks")).body);
    const { protectedHeader } = await jwtVerify(id_token, keys, {
      issuer,
      audience: client.client_id,
    });
    expect(protectedHeader).toMatchObject({ alg: "RS256", kid: expect.any(String) });
    expect(code.length).toBeGreaterThan(21);
    expect(Object.keys(info)).toEqual(["sub"]);
  });

  test("oidcc-response-type-missing", async () => {
    const { errorOf } = await start();
    expect(await errorOf({ response_type: undefined })).toMatchObject({
      error: "invalid_request",
      state: "s",
    });
  });

  test.for([
    ["oidcc-userinfo-get", "GET", (token) => ({ headers: { authorization: `Bearer ${token}` } })],
    [
      "oidcc-userinfo-post-header",
      "POST",
      (token) => ({ headers: { authorization: `Bearer ${token}` } }),
    ],
    ["oidcc-userinfo-post-body", "POST", (access_token) => ({ body: formOf({ access_token }) })],
  ])("%s", async ([, method, init]) => {
    const { signIn, send } = await start();
    const { access_token, sub } = await signIn();
    expect((await send(method, "/oauth/userinfo", init(access_token))).body).toEqual({ sub });
  });

  const PROFILE = ["name", "preferred_username"];
  const EMAIL = ["email", "email_verified"];
  const claims = JSON.stringify({ userinfo: { name: { essential: true } } });

  // biome-ignore format: a table
  test.for([
    ["oidcc-ensure-request-without-nonce-succeeds-for-code-flow", { nonce: undefined }, []],
    ["oidcc-scope-profile", { scope: "openid profile" }, PROFILE],
    ["oidcc-scope-email", { scope: "openid email" }, EMAIL],
    ["oidcc-scope-address", { scope: "openid address" }, []],
    ["oidcc-scope-phone", { scope: "openid phone" }, []],
    ["oidcc-scope-all", { scope: "openid profile email address phone" }, [...PROFILE, ...EMAIL]],
    ["oidcc-alternate-happy-flow", { scope: "email openid" }, EMAIL],
    ["oidcc-display-page", { display: "page" }, []],
    ["oidcc-display-popup", { display: "popup" }, []],
    ["oidcc-ensure-request-with-unknown-parameter-succeeds", { extra: "foobar" }, []],
    ["oidcc-claims-locales", { claims_locales: "se" }, []],
    ["oidcc-ensure-request-with-acr-values-succeeds", { acr_values: "1 2" }, []],
    ["oidcc-claims-essential", { claims }, []],
  ])("%s", async ([, fields, revealed]) => {
    const { info } = await (await start()).signIn(fields);
    expect(Object.keys(info)).toEqual(["sub", ...revealed]);
  });

  test.for([
    ["oidcc-login-hint", { login_hint: "ann@example.com" }],
    ["oidcc-ui-locales", { ui_locales: "se de" }],
  ])("%s", async ([, fields]) => {
    const { browser, urlFor, signIn } = await start();
    expect(await browser.visit(urlFor(fields))).toMatchObject({ page: "/login", query: fields });
    expect(await signIn(fields)).toHaveProperty("sub");
  });

  // biome-ignore format: a table
  test.for([
    ["oidcc-prompt-login", () => ({ prompt: "login" }), true],
    ["oidcc-max-age-1", () => ({ max_age: 1 }), true],
    ["oidcc-max-age-10000", () => ({ max_age: 10_000 }), false],
    ["oidcc-prompt-none-logged-in", () => ({ prompt: "none" }), false],
    ["oidcc-id-token-hint", ({ id_token }) => ({ prompt: "none", id_token_hint: id_token }), false],
  ])("%s", async ([, fieldsFor, signsInAgain]) => {
    const { signIn, clock, browser } = await start();
    const first = await signIn();
    clock.advance(2 * SECOND);
    const second = await signIn(fieldsFor(first));
    expect(browser.pages).toEqual(signsInAgain ? ["/login", "/login"] : ["/login"]);
    expect([second.sub, second.auth_time > first.auth_time]).toEqual([first.sub, signsInAgain]);
  });

  test("oidcc-prompt-none-not-logged-in", async () => {
    const { errorOf, issuer } = await start();
    expect(await errorOf({ prompt: "none" })).toMatchObject({
      error: "login_required",
      state: "s",
      iss: issuer,
    });
  });

  test.for([
    ["oidcc-codereuse", 0],
    ["oidcc-codereuse-30seconds", 30],
  ])("%s", async ([, seconds]) => {
    const { signIn, client, clock, userinfo } = await start();
    const { code, access_token } = await signIn();
    clock.advance(seconds * SECOND);
    const again = await client.exchange(code, { code_verifier: undefined });
    expect([again.status, again.body.error]).toEqual([400, "invalid_grant"]);
    expect((await userinfo(access_token)).status).toBe(401);
  });

  test("oidcc-ensure-registered-redirect-uri", async () => {
    const { browser, urlFor } = await start();
    const stop = await browser.visit(urlFor({ redirect_uri: `${CALLBACK}/other` }));
    expect(stop).toMatchObject({ page: "/oauth/authorize", status: 400 });
  });

  test("oidcc-ensure-post-request-succeeds", async () => {
    const { browser, urlFor, send, judge } = await start();
    await browser.signIn();
    // With no cookie, as another site's form is sent.
    const body = new URL(urlFor()).searchParams;
    const { status, headers } = await send("POST", "/oauth/authorize", {
      body,
      redirect: "manual",
    });
    const { url } = await browser.visit(headers.get("location"));
    const tokens = await oidc.authorizationCodeGrant(judge, url, {
      expectedState: "s",
      expectedNonce: "n",
    });
    expect([status, tokens.scope]).toEqual([303, "openid"]);
  });

  test("oidcc-server-client-secret-post", async () => {
    const { signIn, client } = await start({ token_endpoint_auth_method: "client_secret_post" });
    const judge = await client.judge(oidc.ClientSecretPost(client.client_secret));
    expect((await signIn({}, judge)).aud).toBe(client.client_id);
  });

  test.for([
    ["oidcc-unsigned-request-object-supported-correctly-or-rejected-as-unsupported", "request"],
    ["oidcc-request-uri-unsigned-supported-correctly-or-rejected-as-unsupported", "request_uri"],
  ])("%s", async ([, name]) => {
    const value =
      name === "request" ? new UnsecuredJWT({}).encode() : "https://app.example/request";
    expect((await (await start()).errorOf({ [name]: value })).error).toBe(`${name}_not_supported`);
  });

  test("oidcc-ensure-request-object-with-redirect-uri", async () => {
    const { browser, urlFor } = await start();
    const request = new UnsecuredJWT({ redirect_uri: CALLBACK }).encode();
    const stop = await browser.visit(urlFor({ request, redirect_uri: `${CALLBACK}/other` }));
    expect(stop).toMatchObject({ page: "/oauth/authorize", status: 400 });
  });

  test("oidcc-refresh-token", async () => {
    const { signIn, judge, addClient, clock } = await start();
    const first = await signIn({ scope: "openid offline_access", prompt: "consent" });
    expect((await (await addClient()).refresh(first.refresh_token)).body.error).toBe(
      "invalid_grant",
    );
    clock.advance(SECOND);
    const second = await oidc.refreshTokenGrant(judge, first.refresh_token);
    const { iss, sub, aud, auth_time, iat } = first;
    expect(second.claims()).toMatchObject({ iss, sub, aud, auth_time });
    expect(second.claims().iat).toBeGreaterThan(iat);
  });

  test("oidcc-ensure-request-with-valid-pkce-succeeds", async () => {
    const { client, browser } = await start();
    const { headers, body } = await client.exchange(await client.code(browser));
    expect(decodeProtectedHeader(body.id_token).alg).toBe("RS256");
    expect(headers.get("cache-control")).toBe("no-store");
  });
});

test("Config OP: oidcc-discovery-endpoint-verification", async () => {
  const { get, issuer, send } = await start();
  const { body: found, headers } = await get("/.well-known/openid-configuration");
  expect(headers.get("content-type")).toMatch(/^application\/json/);
  expect(found).toMatchObject({
    issuer,
    response_types_supported: ["code"],
    subject_types_supported: ["public"],
    scopes_supported: expect.arrayContaining(["openid"]),
    claims_supported: expect.arrayContaining(["sub"]),
    id_token_signing_alg_values_supported: expect.arrayContaining(["RS256"]),
    request_uri_parameter_supported: false,
  });
  expect(found).not.toHaveProperty("registration_endpoint");
  expect((await get("/.well-known/oauth-authorization-server")).body).toEqual(found);

  for (const name of Object.keys(found).filter((name) => name.endsWith("_endpoint"))) {
    const { status } = await send("POST", found[name].replace(issuer, ""), { redirect: "manual" });
    expect([303, 400, 401], name).toContain(status);
  }
  const { keys } = (await get(found.jwks_uri.replace(issuer, ""))).body;
  expect(new Set(keys.map(({ kid }) => kid)).size).toBe(4);
  for (const key of keys) expect([key.use, key.d, key.k]).toEqual(["sig", undefined, undefined]);
});
