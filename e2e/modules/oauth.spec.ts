import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import * as oidc from "openid-client";
import { freePort } from "../../server/runtime/free-port.ts";
import {
  test as base,
  button,
  confirm,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  link,
  openAs,
  submitSignIn,
} from "../support/fixtures.ts";

const LIBRARY = "node_modules/oidc-client-ts/dist/browser/oidc-client-ts.min.js";
const [, RECIPE] = /```js\nimport .*"oidc-client-ts";\n([^`]+)```/.exec(
  readFileSync("docs/connect-an-app.md", "utf8"),
);
const NAME = "Tom & <b>Jerry</b>";

const test = base.extend({
  settings: async ({ playwright: _unused }, use) => {
    const PORT = String(await freePort());
    await use({
      PORT,
      PUBLIC_URL: `http://127.0.0.1:${PORT}`,
      OAUTH_REGISTRATION: "open",
      OAUTH_SCOPES: "notes:read",
    });
  },

  /** The guide's browser app, on another site than Gatehouse's. CORS_ORIGINS does not list it. */
  app: async ({ server }, use) => {
    const site = createServer(({ url, headers }, response) => {
      if (url === "/oidc.js") return response.end(readFileSync(LIBRARY));
      const recipe = RECIPE.replace("https://auth.example.com", server.url).replaceAll(
        "https://app.example.com",
        `http://${headers.host}`,
      );
      response.setHeader("content-type", "text/html");
      response.end(`<!doctype html><link rel="icon" href="data:,"><script src="/oidc.js"></script>
        <script>const { UserManager } = oidc; ${recipe}</script><h1>The app</h1>`);
    });
    await once(site.listen(0, "127.0.0.1"), "listening");
    await use(`http://localhost:${site.address().port}`);
    site.close().closeAllConnections();
  },
});

const shownAs = (scope, name) => scope.getByRole("group", { name }).getByRole("code").innerText();

test("oidc-client-ts signs in from another site, renews, and signs out", async ({
  page,
  server,
  app,
  expectFailedRequests,
}) => {
  const admin = await server.signUpAdmin();
  await server.signUp("ann", { email: "ann@example.com" });
  await admin.post("/api/v1/oauth-clients", {
    client_id: "boards",
    client_name: NAME,
    token_endpoint_auth_method: "none",
    redirect_uris: [`${app}/callback`],
    post_logout_redirect_uris: [`${app}/`],
  });
  const start = (method, options) =>
    page.evaluate(([name, given]) => void manager[name](given), [method, options]);
  async function finish() {
    await expect(heading(page, "The app")).toBeVisible();
    return page.evaluate(() =>
      manager.signinCallback().then(
        ({ profile }) => profile,
        ({ error }) => error,
      ),
    );
  }

  await page.goto(app);
  await start("signinRedirect", { login_hint: "ann" });
  await expect(field(page, "Username or email")).toHaveValue("ann");
  await submitSignIn(page, "ann");
  await expect(heading(page, `Allow ${NAME} to use your Gatehouse account?`)).toBeVisible();
  await expect(page.getByRole("listitem")).toHaveText([
    "Recognise your account",
    "See your name and username",
    "See your email address",
  ]);
  await expect(page.getByRole("main")).toContainText(new URL(app).host);
  await expect(page.getByRole("main")).toContainText("You are signed in as ann.");
  await expect(page.getByText("registered itself")).toHaveCount(0);
  await expectAccessible(page);
  await button(page, "Deny").click();
  expect(await finish()).toBe("access_denied");

  await start("signinRedirect", { ui_locales: "de" });
  await button(page, "Erlauben").click();
  const profile = await finish();
  expect(profile).toMatchObject({ preferred_username: "ann", email: "ann@example.com" });

  const [before, after, userinfo] = await page.evaluate(async () => {
    const tokens = [
      (await manager.getUser()).access_token,
      (await manager.signinSilent()).access_token,
    ];
    const headers = { authorization: `Bearer ${tokens[1]}` };
    const reply = await fetch(await manager.metadataService.getUserInfoEndpoint(), { headers });
    return [...tokens, await reply.json()];
  });
  expect(after).not.toBe(before);
  expect(userinfo.sub).toBe(profile.sub);

  await start("signoutRedirect");
  await expect(page).toHaveURL(`${app}/`);
  expect((await server.as(after).get("/oauth/userinfo")).status).toBe(401);
  expectFailedRequests(401);
  await start("signinRedirect");
  await expect(field(page, "Username or email")).toBeVisible();
});

test("an app that registered itself is marked, and can be disconnected", async ({
  page,
  server,
  app,
  expectFailedRequests,
}) => {
  await Promise.all([server.signUp("ann"), server.signUp("bob")]);
  const redirect_uri = `${app}/callback`;
  const metadata = {
    client_name: NAME,
    redirect_uris: [redirect_uri],
    token_endpoint_auth_method: "none",
  };
  const config = await oidc.dynamicClientRegistration(new URL(server.url), metadata, oidc.None(), {
    execute: [oidc.allowInsecureRequests],
  });
  const pkceCodeVerifier = oidc.randomPKCECodeVerifier();
  const asking = oidc.buildAuthorizationUrl(config, {
    redirect_uri,
    scope: "openid profile notes:read",
    code_challenge: await oidc.calculatePKCECodeChallenge(pkceCodeVerifier),
    code_challenge_method: "S256",
  });

  await page.goto(asking.href);
  await submitSignIn(page, "ann");
  await expect(page.getByText("This app registered itself")).toBeVisible();
  await expect(page.getByText("Use the permission “notes:read”")).toBeVisible();
  await link(page, "Use another account").click();
  await submitSignIn(page, "bob");
  await expect(page.getByText("You are signed in as bob.")).toBeVisible();
  await button(page, "Allow").click();
  await expect(heading(page, "The app")).toBeVisible();
  const tokens = await oidc.authorizationCodeGrant(config, new URL(page.url()), {
    pkceCodeVerifier,
  });
  const userinfo = () => server.as(tokens.access_token).get("/oauth/userinfo");
  expect((await userinfo()).body.preferred_username).toBe("bob");

  await page.goto("/account");
  const apps = page.getByRole("region", { name: "Connected apps" });
  await expect(apps).toContainText(`${NAME}Registered itself`);
  await expectAccessible(page);
  await button(apps, `Disconnect ${NAME}`).click();
  await button(dialog(page, `Disconnect ${NAME}?`), "Disconnect").click();
  await expect(apps).toHaveCount(0);
  expect((await userinfo()).status).toBe(401);

  expectFailedRequests(400, 401, 410);
  await page.goto("/consent?request=made-up");
  await expect(heading(page, "This request cannot go on")).toBeVisible();

  // With no ID token, the request may have come from anyone.
  await page.goto(oidc.buildEndSessionUrl(config).href);
  await expect(heading(page, "Sign out of Gatehouse?")).toBeVisible();
  await expect(link(page, "Stay signed in")).toBeVisible();
  await button(page, "Sign out").click();
  await expect(page).not.toHaveURL(/\/sign-out/);
  await page.goto("/account");
  await expect(field(page, "Username or email")).toBeVisible();
});

test("an admin makes a client for a command line, uses it, and removes it", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  await server.signUpAdmin();
  await openAs(page, "root", "/admin/oauth-clients");
  await button(page, "New client").click();
  await fill(page, { Name: NAME, "Redirect URIs": "javascript:alert(1)" });
  expectFailedRequests(400);
  await button(page, "Save").click();
  await expect(field(page, "Redirect URIs")).toHaveAttribute("aria-invalid", "true");
  await expectAccessible(page);
  await fill(page, { "Redirect URIs": "https://a.example/back\nhttps://b.example/back" });
  await button(page, "Save").click();

  const shown = dialog(page, "Give these to the app");
  const [issuer, client_id, first] = [
    await shownAs(shown, "Issuer"),
    await shownAs(shown, "Client ID"),
    await shownAs(shown, "Client secret"),
  ];
  await button(shown, "Done").click();
  await button(page, NAME).click();
  await expect(page.getByText(first)).toHaveCount(0);
  await confirm(page, page, "Replace secret", "Replace the secret?");
  const second = await shownAs(shown, "Client secret");
  await button(shown, "Done").click();
  await page.getByRole("checkbox", { name: "with a device code" }).check();
  await button(page, "Save").click();
  await expect(dialog(page, "Edit client")).toHaveCount(0);

  async function askWith(secret) {
    const config = await oidc.discovery(
      new URL(issuer),
      client_id,
      undefined,
      oidc.ClientSecretBasic(secret),
      { execute: [oidc.allowInsecureRequests] },
    );
    return [config, await oidc.initiateDeviceAuthorization(config, { scope: "openid profile" })];
  }
  await expect(askWith(first)).rejects.toMatchObject({ status: 401 });
  const [config, device] = await askWith(second);
  await page.goto(device.verification_uri);
  await fill(page, { Code: "BBBB-BBBB" });
  await button(page, "Continue").click();
  await expect(field(page, "Code")).toHaveAttribute("aria-invalid", "true");
  await page.goto(device.verification_uri_complete);
  await button(page, "Continue").click();
  await expect(page.getByText(device.user_code)).toBeVisible();
  await button(page, "Allow").click();
  await expect(heading(page, "Device connected")).toBeVisible();
  const tokens = await oidc.pollDeviceAuthorizationGrant(config, { ...device, interval: 0.01 });
  expect(tokens.claims().preferred_username).toBe("root");

  await page.goto("/admin/oauth-clients");
  await button(page, NAME).click();
  await confirm(page, page, "Delete", "Delete this client?");
  await expect(page.getByText("No clients yet.")).toBeVisible();
  expect((await server.as(tokens.access_token).get("/oauth/userinfo")).status).toBe(401);
});
