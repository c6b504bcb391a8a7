import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { findSession } from "../../../auth/sessions/find.ts";
import { HOUR, SECOND } from "../../../runtime/clock.ts";
import { times } from "../../../testing/client.ts";
import { updateClient } from "../clients/manage.ts";
import {
  CALLBACK,
  FILES,
  formOf,
  GOODBYE,
  NOTES,
  PKCE,
  startProvider,
} from "../testing/provider.ts";
import { approve } from "./pending.ts";

const NO_PKCE = { code_challenge: undefined, code_challenge_method: undefined };

test("an unknown client or redirect URI gets a page, and only a loopback port may differ", async () => {
  const provider = await startProvider();
  const redirect_uris = [
    CALLBACK,
    "http://localhost/callback",
    "http://[::1]:80/cb?a=1",
    "com.example.app:/cb",
  ];
  const client = await provider.addClient({ redirect_uris, trusted: true });
  const browser = provider.browser();
  await browser.signIn();

  const wrongUris = [
    undefined,
    [CALLBACK, CALLBACK],
    ...["/", "?x=1", "#x", "/../callback", "\0", "\n"].map((end) => CALLBACK + end),
    "https://APP.example/callback",
    "https://app.example:443/callback",
    "https://app.example:8443/callback",
    "http://app.example/callback",
    "http://127.0.0.1:5000/callback",
    "http://localhost:5000/other",
    "http://localhost:99999/callback",
    "http://localhost:5000/callback\n",
    "http://localhost:80@other.example/callback",
    "http://localhost.other.example/callback",
  ];
  const wrongIds = [
    undefined,
    "nobody",
    "a\0b",
    `${client.client_id} `,
    [client.client_id, "x"],
    "https://app.example/client.json",
  ];
  for (const fields of [
    ...wrongUris.map((redirect_uri) => ({ redirect_uri })),
    ...wrongIds.map((client_id) => ({ client_id })),
  ]) {
    const { status, location, text } = await browser.send("GET", client.urlFor(fields));
    expect([status, location], JSON.stringify(fields)).toEqual([400, null]);
    expect(text).toContain("This app cannot sign you in");
  }
  const german = await browser.send("GET", client.urlFor({ client_id: "x", ui_locales: "xx de" }));
  expect(german.text).toContain('<html lang="de">');

  for (const redirect_uri of [
    "http://localhost:5000/callback",
    "http://[::1]:1/cb?a=1",
    "com.example.app:/cb",
  ]) {
    const { location } = await browser.send("GET", client.urlFor({ redirect_uri }));
    expect(location.split(/[?&]code=/)[0]).toBe(redirect_uri);
  }
});

test("every other fault goes back to the client, with its RFC's error, the state and the issuer", async () => {
  const provider = await startProvider();
  const client = await provider.addClient({
    token_endpoint_auth_method: "none",
    scope: "openid notes:read",
  });
  const robot = await provider.addClient({ grant_types: ["client_credentials"] });
  const strict = await provider.addClient({ require_pkce: true });
  const browser = provider.browser();

  // biome-ignore format: a table
  const cases = [
    ["unsupported_response_type", { response_type: "token" }, { response_type: "code id_token" }],
    ["unauthorized_client", { client_id: robot.client_id }],
    ["invalid_scope", { scope: "openid notes:write" }, { scope: "unknown" }],
    ["invalid_target", { resource: "https://other.example" }, { resource: `${NOTES}#x` }, { resource: "gatehouse" }, { resource: [NOTES, FILES] }],
    ["invalid_request", NO_PKCE, { ...NO_PKCE, client_id: strict.client_id }, { code_challenge: undefined }, { code_challenge: "short" }],
    ["invalid_request", { code_challenge_method: "plain" }, { code_challenge_method: undefined }, { response_mode: "fragment" }],
    ["invalid_request", { scope: ["openid", "openid"] }, { extra: ["a", "b"] }, { code_challenge: [PKCE.code_challenge, ""] }],
    ["invalid_request", { prompt: "none login" }, { prompt: "never" }, { max_age: "-1" }, { nonce: "n".repeat(513) }, { id_token_hint: "x.y.z" }],
  ];
  const state = "a b&c=ü+\0";
  for (const [error, ...faults] of cases) {
    for (const fields of faults) {
      const { url, query } = await browser.visit(client.urlFor({ state, ...fields }));
      const error_description = expect.stringMatching(/^[ !#-[\]-~]+$/);
      expect(query, JSON.stringify(fields)).toEqual({
        error,
        error_description,
        state,
        iss: provider.issuer,
      });
      expect(url.origin + url.pathname).toBe(CALLBACK);
    }
  }
  for (const state of [["a", "b"], "s".repeat(4097)])
    expect((await browser.visit(client.urlFor({ state }))).query.error).toBe("invalid_request");
});

test("consent is asked for once, and again for more, for another resource, or on request", async () => {
  const provider = await startProvider();
  const client = await provider.addClient();
  const browser = provider.browser();
  await browser.signIn();
  const isAsked = async (fields, by = client) => {
    browser.pages.length = 0;
    expect(await by.code(browser, fields)).toBeDefined();
    return browser.pages.includes("/consent");
  };

  expect((await browser.visit(client.urlFor({ prompt: "none" }))).query.error).toBe(
    "consent_required",
  );
  const { request } = (await browser.visit(client.urlFor({ resource: `${NOTES}/` }))).query;
  expect(await browser.query("consent.get", { request })).toEqual({
    app: {
      client_id: client.client_id,
      client_name: "Notes",
      is_self_registered: false,
      host: null,
    },
    scopes: ["openid"],
    resource: NOTES,
    redirect_uri: CALLBACK,
    destination: "app.example",
    is_local: false,
  });
  const refused = await browser.complete(client.urlFor({ state: "s" }), { allow: false });
  expect(refused.query).toMatchObject({ error: "access_denied", state: "s" });

  // biome-ignore format: a table
  for (const [fields, asks] of [
    [{ scope: "openid email" }, true],
    [{ scope: "email" }, false],
    [{ scope: "email", prompt: "consent" }, true],
    [{ scope: "email", resource: NOTES }, true],
    [{ scope: "notes:write", resource: FILES }, true],
    [{ scope: "notes:write", resource: NOTES }, true],
    [{ scope: "notes:write email", resource: NOTES }, false],
  ])
    expect(await isAsked(fields), JSON.stringify(fields)).toBe(asks);

  const redirect_uri = "http://127.0.0.1/cb";
  const native = await provider.addClient({
    token_endpoint_auth_method: "none",
    redirect_uris: [redirect_uri],
  });
  for (const time of ["first", "second"])
    expect(await isAsked({ redirect_uri }, native), time).toBe(true);

  const own = await provider.addClient({ trusted: true });
  expect([await isAsked({}, own), await isAsked({ prompt: "consent" }, own)]).toEqual([
    false,
    true,
  ]);
});

test("only the signed-in browser, on Gatehouse's own pages, can approve, and only once", async () => {
  const provider = await startProvider({ CORS_ORIGINS: "https://friend.example" });
  const client = await provider.addClient();
  const [browser, thief] = [provider.browser(), provider.browser()];
  const { token } = await browser.signIn();
  const { request } = (await browser.visit(client.urlFor())).query;
  const { user_code } = (await client.post("device", {})).body;
  const authorization = `Bearer ${token}`;

  for (const procedure of ["consent.decide", "device.decide"]) {
    const input = { request, user_code, allow: true };
    expect(await thief.mutate(procedure, input, { authorization })).toEqual({ code: "forbidden" });
    const origin = "https://friend.example";
    expect(await browser.mutate(procedure, input, { origin, authorization })).toEqual({
      code: "cross_site_request",
    });
  }
  const bearing = await thief.send("GET", client.urlFor({ prompt: "none" }), {
    headers: { authorization },
  });
  expect(bearing.location).toContain("error=login_required");

  const answers = await times(5, () => browser.mutate("consent.decide", { request, allow: true }));
  expect(answers.map(({ code }) => code).sort()).toEqual([
    ...Array(4).fill("oauth_request_expired"),
    undefined,
  ]);
});

test("a request's demands hold whichever way the person goes round them", async () => {
  const provider = await startProvider();
  await provider.addUser("bob", { roles: ["editor"] });
  const client = await provider.addClient();
  const browser = provider.browser();
  const { id_token } = await client.tokens(browser);
  provider.clock.advance(SECOND);

  const back = (await browser.visit(client.urlFor({ prompt: "login" }))).query.return;
  expect(await browser.visit(back)).toMatchObject({ page: "/login", query: { prompt: "login" } });
  const request = new URL(back).searchParams.get("request");
  expect(await browser.mutate("consent.decide", { request, allow: true })).toEqual({
    redirect_to: back,
  });

  const bobs = provider.browser("bob");
  await bobs.signIn();
  provider.clock.advance(SECOND);
  const forAnn = { id_token_hint: id_token };
  expect((await bobs.visit(client.urlFor({ ...forAnn, prompt: "none" }))).query.error).toBe(
    "login_required",
  );
  expect((await bobs.complete(client.urlFor(forAnn))).query.error).toBe("login_required");
  expect(bobs.pages).toEqual(["/login"]);

  const editors = await provider.addClient({ roles: ["editor"], trusted: true });
  expect((await browser.visit(editors.urlFor())).query.error).toBe("access_denied");
  expect(await editors.code(bobs)).toBeDefined();

  provider.clock.advance(HOUR);
  expect((await browser.visit(back)).status).toBe(410);
});

test("a request that waits is held to what its client is allowed by the time it goes on", async () => {
  const provider = await startProvider();
  const [admin, browser] = [await provider.signUpAdmin(), provider.browser()];
  await browser.signIn();
  async function changedMeanwhile(changes, fields = {}) {
    const client = await provider.addClient();
    const back = (await provider.browser().visit(client.urlFor(fields))).query.return;
    await admin.patch(`/api/v1/oauth-clients/${client.id}`, changes);
    return { client, ...(await browser.complete(back)) };
  }
  expect((await changedMeanwhile({ redirect_uris: [`${CALLBACK}2`] })).status).toBe(410);
  expect((await changedMeanwhile({ require_pkce: true }, NO_PKCE)).status).toBe(410);
  const { client, query } = await changedMeanwhile({ scope: "openid" }, { scope: "openid roles" });
  expect((await client.exchange(query.code)).body.scope).toBe("openid");
});

test("a code that was approved just as its client was closed to that person gives no grant", async () => {
  const { services, addClient, signIn } = await startProvider();
  const client = await addClient({ trusted: true });
  const browser = await findSession(services, decodeJwt((await signIn("ann")).token).sid);
  await updateClient(services, client.id, { roles: ["editor"] });
  const request = {
    redirectUri: CALLBACK,
    scopes: [],
    prompts: [],
    challenge: PKCE.code_challenge,
  };
  const answer = new URL(await approve(services, client, request, browser, {}));
  expect((await client.exchange(answer.searchParams.get("code"))).body.error).toBe("invalid_grant");
});

test("ui_locales is shortened between two characters, and never within one", async () => {
  const provider = await startProvider();
  const client = await provider.addClient();
  const browser = provider.browser();
  const ui_locales = `de ${"😀".repeat(50)}`;
  expect(await browser.visit(client.urlFor({ ui_locales }))).toMatchObject({
    page: "/login",
    query: { ui_locales: expect.stringMatching(/^de /) },
  });
  await browser.signIn();
  const logout = `${provider.issuer}/oauth/logout?${formOf({ ui_locales })}`;
  expect((await browser.visit(logout)).page).toBe("/sign-out");
});

test("a request that must be stored counts against the rate limit by its size", async () => {
  const state = "s".repeat(4000);
  for (const [endpoint, fields] of [
    ["authorize", { response_type: "code", redirect_uri: CALLBACK }],
    ["logout", { post_logout_redirect_uri: GOODBYE }],
  ]) {
    const provider = await startProvider({ RATE_LIMIT: "10" });
    const { client_id } = await provider.addClient();
    const body = formOf({ client_id, state, ...fields });
    const post = () => provider.send("POST", `/oauth/${endpoint}`, { body, redirect: "manual" });
    const replies = [await post(), await post(), await post()];
    expect(replies.map(({ status }) => status)).toEqual([303, 303, 429]);
    expect(await provider.db.selectFrom("auth_tickets").selectAll().execute()).toHaveLength(2);
    expect(replies[2].text).toContain("Try again in a few minutes.");
  }
});
