import { decodeJwt, decodeProtectedHeader } from "jose";
import * as oidc from "openid-client";
import { expect, test } from "vitest";
import { CALLBACK, GOODBYE, NOTES, startProvider } from "./testing/provider.ts";

// openid-client judges every flow, and each request goes to the other of two nodes.

const twoNodes = (settings = {}, options = {}) => startProvider(settings, { nodes: 2, ...options });

async function signIn(judge, browser, more = {}) {
  const pkceCodeVerifier = oidc.randomPKCECodeVerifier();
  const [state, nonce] = [oidc.randomState(), oidc.randomNonce()];
  const { url } = await browser.complete(
    oidc.buildAuthorizationUrl(judge, {
      redirect_uri: CALLBACK,
      scope: "openid profile email roles",
      code_challenge: await oidc.calculatePKCECodeChallenge(pkceCodeVerifier),
      code_challenge_method: "S256",
      state,
      nonce,
      ...more,
    }),
  );
  const checks = { pkceCodeVerifier, expectedState: state, expectedNonce: nonce };
  return oidc.authorizationCodeGrant(judge, url, checks);
}

test("the code flow, userinfo, refresh, introspection and revocation", async () => {
  const provider = await twoNodes();
  const judge = await (await provider.addClient()).judge();
  const browser = provider.browser();
  const first = await signIn(judge, browser);
  expect(browser.pages).toEqual(["/login", "/consent"]);

  const { sub } = first.claims();
  const person = {
    sub,
    name: "Ann Lee",
    preferred_username: "ann",
    email: "ann@example.com",
    email_verified: true,
    roles: ["user"],
    groups: ["user"],
  };
  expect(first.claims()).toMatchObject({ ...person, amr: ["pwd"] });
  expect(await oidc.fetchUserInfo(judge, first.access_token, sub)).toEqual(person);

  const second = await oidc.refreshTokenGrant(judge, first.refresh_token);
  expect(second.refresh_token).not.toBe(first.refresh_token);
  for (const token of [second.access_token, second.refresh_token])
    expect(await oidc.tokenIntrospection(judge, token)).toMatchObject({ active: true, sub });

  await oidc.tokenRevocation(judge, second.refresh_token);
  for (const token of [first.access_token, second.access_token, second.refresh_token])
    expect(await oidc.tokenIntrospection(judge, token)).toEqual({ active: false });
  await expect(oidc.fetchUserInfo(judge, second.access_token, sub)).rejects.toMatchObject({
    cause: [{ scheme: "bearer", parameters: { error: "invalid_token" } }],
  });
});

test("a public client that asks for ES256, under a PUBLIC_URL with a path, by either discovery", async () => {
  const provider = await twoNodes({}, { path: "/auth" });
  const fields = { token_endpoint_auth_method: "none", id_token_signed_response_alg: "ES256" };
  const { client_id } = await provider.addClient(fields);
  for (const algorithm of ["oidc", "oauth2"]) {
    const options = { ...provider.judging, algorithm };
    const judge = await oidc.discovery(
      new URL(provider.issuer),
      client_id,
      fields,
      oidc.None(),
      options,
    );
    const tokens = await signIn(judge, provider.browser());
    expect(decodeProtectedHeader(tokens.id_token).alg).toBe("ES256");
    expect((await oidc.refreshTokenGrant(judge, tokens.refresh_token)).claims().iss).toBe(
      provider.issuer,
    );
  }
});

test("client credentials, which a resource server can introspect", async () => {
  const provider = await twoNodes();
  const robot = await provider.addClient({ scope: "notes:read" });
  const tokens = await oidc.clientCredentialsGrant(await robot.judge(), { resource: NOTES });
  expect(Object.keys(tokens).sort()).toEqual(["access_token", "expires_in", "scope", "token_type"]);

  const server = await provider.addClient({ grant_types: [], redirect_uris: [] });
  expect(await oidc.tokenIntrospection(await server.judge(), tokens.access_token)).toMatchObject({
    active: true,
    sub: robot.client_id,
    aud: NOTES,
    scope: "notes:read",
  });
});

test("the device flow", async () => {
  const provider = await twoNodes();
  const judge = await (await provider.addClient({ token_endpoint_auth_method: "none" })).judge();
  const started = await oidc.initiateDeviceAuthorization(judge, { scope: "openid profile" });
  expect(started.verification_uri_complete).toBe(
    `${provider.issuer}/device?user_code=${started.user_code}`,
  );

  const browser = provider.browser();
  await browser.signIn();
  await browser.mutate("device.decide", { user_code: started.user_code, allow: true });
  // The client would otherwise wait five seconds before it first asks.
  const tokens = await oidc.pollDeviceAuthorizationGrant(judge, { ...started, interval: 0.01 });
  expect(tokens.claims().preferred_username).toBe("ann");
});

test("registration, and then the code flow for a resource", async () => {
  const provider = await twoNodes({ OAUTH_REGISTRATION: "open" });
  const judge = await oidc.dynamicClientRegistration(
    new URL(provider.issuer),
    { redirect_uris: [CALLBACK] },
    undefined,
    provider.judging,
  );
  const tokens = await signIn(judge, provider.browser(), { resource: NOTES });
  expect(decodeJwt(tokens.access_token).aud).toBe(NOTES);
});

test("RP-initiated logout", async () => {
  const provider = await twoNodes();
  const judge = await (await provider.addClient()).judge();
  const browser = provider.browser();
  const { id_token, refresh_token } = await signIn(judge, browser);
  const parameters = { id_token_hint: id_token, post_logout_redirect_uri: GOODBYE, state: "a b" };
  const { url } = await browser.visit(oidc.buildEndSessionUrl(judge, parameters));
  expect([url.href, browser.jar.size]).toEqual([`${GOODBYE}?state=a%20b`, 0]);
  await expect(oidc.refreshTokenGrant(judge, refresh_token)).rejects.toMatchObject({
    error: "invalid_grant",
  });
});
