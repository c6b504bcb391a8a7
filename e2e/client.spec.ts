import { button, expect, heading, openAs, PASSWORD, submitSignIn } from "./support/fixtures.ts";
import { call, show, shows, test } from "./support/other-origin.ts";

const ANN = { username: "ann", password: PASSWORD };
const BOB = { username: "bob", password: PASSWORD };
const sessionCount = async (user) => (await user.get("/api/v1/sessions")).body.total;
const fetchText = (tab, url) =>
  tab.evaluate(async (target) => (await auth.fetch(target)).text(), url);
const refresh = (tab) => tab.evaluate(() => auth.getToken({ refused: auth.access.token }));

/** Changes the reply to `site`, to stand for what this machine's addresses cannot cause. */
const alterSite = (context, changes) =>
  context.route("**/trpc/site", async (route) => {
    const response = await route.fetch();
    const data = { ...(await response.json()).result.data, ...changes };
    await route.fulfill({ response, json: { result: { data } } });
  });

test("an app on another origin sends the user to sign in, and gets them back", async ({
  server,
  app,
  openApp,
}) => {
  await server.signUp("ann");
  const start = `${app.sameSite}/orders?a=1&b=%26#/open`;
  const tab = await openApp(start);
  await button(tab, "Sign in").click();
  await submitSignIn(tab, "ann");
  await shows(tab, "ann");
  expect(tab.url()).toBe(start);
  expect(await fetchText(tab, `${server.url}/protected`)).toBe("Access granted!");

  const posts = [];
  tab.on("request", (request) => request.method() === "POST" && posts.push(request.url()));
  await tab.reload();
  await shows(tab, "ann");
  expect(posts).toEqual([`${server.url}/trpc/auth.refresh`]);
});

test("sign-in returns to no origin that is not listed", async ({ page, server }) => {
  await server.signUp("ann");
  await page.goto(`/login?return=${encodeURIComponent("http://127.0.0.1:1/")}`);
  await submitSignIn(page, "ann");
  await expect(page).toHaveURL(`${server.url}/`);
});

test("an app's tabs share a sign-in and a sign-out, and refresh in turn", async ({
  context,
  server,
  openApp,
}) => {
  const ann = await server.signUp("ann");
  const tabs = [await openApp(), await openApp()];
  await call(tabs[0], "signIn", ANN);
  for (const tab of tabs) await shows(tab, "ann");

  const held = [];
  await context.route("**/auth.refresh", (route) => held.push(route));
  const tokens = Promise.all(tabs.map(refresh));
  const waiting = () => tabs[0].evaluate(async () => (await navigator.locks.query()).pending);
  await expect.poll(waiting).toHaveLength(1);
  await expect.poll(() => held.length).toBe(1);
  await context.unroute("**/auth.refresh");
  await held[0].continue().catch(() => {});
  for (const token of await tokens)
    expect((await server.as(token).get("/protected")).status).toBe(200);

  await button(tabs[1], "Sign out").click();
  await shows(tabs[0], "signed-out");
  await expect.poll(() => sessionCount(ann)).toBe(1);
});

test("a tab that is shown again notices what another origin did", async ({
  page,
  server,
  openApp,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  await Promise.all([server.signUp("ann"), server.signUp("bob")]);
  const tab = await openApp();
  const showsWhenShown = (text) =>
    expect(async () => {
      await show(tab);
      expect(await tab.getByRole("status").innerText()).toBe(text);
    }).toPass({ timeout: 15_000 });
  await shows(tab, "signed-out");
  await openAs(page, "ann");
  await showsWhenShown("ann");
  await tab.getByLabel("Draft").fill("Ann's secret");

  await button(page, "Sign out").click();
  await openAs(page, "bob");
  await showsWhenShown("bob");
  await expect(tab.getByLabel("Draft")).toHaveValue("");

  await button(page, "Sign out").click();
  await showsWhenShown("signed-out");
});

test("a request of one user is not sent again as the user whom another origin signed in", async ({
  page,
  server,
  openApp,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  await Promise.all([server.signUp("ann"), server.signUp("bob")]);
  const tab = await openApp();
  await call(tab, "signIn", ANN);
  await page.request.post("/login", { data: { ...BOB, mode: "cookie" } });
  expect(await fetchText(tab, `${server.url}/api/v1/users/me`)).toContain("token_revoked");
  await shows(tab, "bob");
});

test("a refresh that crosses a renewal on another origin signs nobody out", async ({
  page,
  server,
  openApp,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  await server.signUp("ann");
  const tab = await openApp();
  await call(tab, "signIn", ANN);
  await tab.getByLabel("Draft").fill("Kept");
  // The session is replaced while a refresh is on its way with the old cookie.
  await tab.route(
    "**/auth.refresh",
    async (route) => {
      const headers = await route.request().allHeaders();
      const data = { password: PASSWORD, renew: true, mode: "cookie" };
      expect((await page.request.delete("/api/v1/sessions/others", { data })).status()).toBe(200);
      const refusal = await server.with(headers).post("/trpc/auth.refresh", {});
      expect(refusal.status).toBe(401);
      await route.fulfill({
        status: 401,
        headers: Object.fromEntries(refusal.headers),
        body: refusal.text,
      });
    },
    { times: 1 },
  );
  expect((await server.as(await refresh(tab)).get("/protected")).status).toBe(200);
  await expect(tab.getByLabel("Draft")).toHaveValue("Kept");
});

test("signing out and going to sign in at once does not bounce back", async ({
  server,
  openApp,
}) => {
  await server.signUp("ann");
  const tab = await openApp();
  await call(tab, "signIn", ANN);
  const order = [];
  tab.on("response", (response) => response.url().endsWith("logout") && order.push("signed out"));
  tab.on("request", (request) => request.isNavigationRequest() && order.push("left"));
  await tab.evaluate(() => {
    void auth.signOut();
    auth.redirectToSignIn();
  });
  await expect(heading(tab, "Sign in")).toBeVisible();
  expect(order).toEqual(["signed out", "left"]);
});

test("a sign-out that version 0.1 left pending is sent", async ({ page, server }) => {
  const ann = await server.signUp("ann");
  await openAs(page, "ann");
  await page.evaluate(() => localStorage.setItem("gatehouse.sign-out-pending", "1"));
  await page.reload();
  await expect(heading(page, "Sign in")).toBeVisible();
  expect(await sessionCount(ann)).toBe(1);
});

test("a sign-out from one Gatehouse leaves another's session alone", async ({
  server,
  openApp,
  expectFailedRequests,
}) => {
  expectFailedRequests(404);
  await server.signUp("ann");
  const tab = await openApp();
  await call(tab, "signIn", ANN);
  await tab.evaluate((url) => createClient({ url }).signOut(), `${server.url}/api/other`);
  await tab.reload();
  await shows(tab, "ann");
});

test.describe("where the cookie is blocked", () => {
  const REMEDY = /Serve both from one site.*mode: "token"/;
  test.beforeEach(({ expectLogged }) => expectLogged(REMEDY));

  test("another site is told so at once, and is not sent to sign in", async ({
    server,
    app,
    openApp,
  }) => {
    const ann = await server.signUp("ann");
    const tab = await openApp(app.otherSite);
    await expect(tab.getByRole("alert")).toHaveText(REMEDY);
    expect(await tab.evaluate(() => auth.site.cross_site)).toBe(true);
    await button(tab, "Sign in").click();
    expect(await call(tab, "signIn", ANN)).toBe("cookie_blocked");
    expect([tab.url(), await sessionCount(ann)]).toEqual([`${app.otherSite}/`, 1]);
  });

  for (const [sign, where, cross_site] of [
    ["the host names", "otherSite", false],
    ["the browser's word to the server", "sameSite", true],
  ]) {
    test(`${sign} alone can tell`, async ({ context, app, openApp }) => {
      await alterSite(context, { cross_site });
      await expect((await openApp(app[where])).getByRole("alert")).toHaveText(REMEDY);
    });
  }

  test("a sign-in whose cookie did not stick fails, and leaves no session", async ({
    context,
    server,
    openApp,
  }) => {
    const ann = await server.signUp("ann");
    await alterSite(context, { has_session: false });
    const tab = await openApp();
    expect(await call(tab, "signIn", ANN)).toBe("cookie_blocked");
    await shows(tab, "signed-out");
    expect(await sessionCount(ann)).toBe(1);
  });

  test("token mode works, and stores nothing", async ({ context, server, app, openApp }) => {
    const ann = await server.signUp("ann");
    const tab = await openApp(app.otherSite, { mode: "token" });
    expect(await call(tab, "signIn", ANN)).toBe("ok");
    await refresh(tab);
    expect(await fetchText(tab, `${server.url}/protected`)).toBe("Access granted!");
    expect([await context.cookies(), await tab.evaluate(() => localStorage.length)]).toEqual([
      [],
      0,
    ]);
    await call(tab, "signOut");
    expect(await sessionCount(ann)).toBe(1);
  });
});

test.describe("with no CORS_ORIGINS", () => {
  test.use({ settings: {} });

  test("the app is told what to add, but not when the server is down", async ({
    server,
    app,
    openApp,
    expectLogged,
  }) => {
    expectLogged(/CORS|net::ERR/);
    const tab = await openApp();
    await expect(tab.getByRole("alert")).toContainText(`Add ${app.sameSite} to`);
    await shows(tab, "restoring");
    await server.stop();
    expect(await call(tab, "signIn", ANN)).toBe("unreachable");
  });
});
