import { expect, test } from "vitest";
import { startApp } from "../../testing/app.ts";
import { tally, times } from "../../testing/client.ts";
import { check, openBrowser, PAGE, SETTINGS, STATS, WIKI } from "./testing/visitor.ts";

async function start(settings = {}) {
  const app = await startApp({ ...SETTINGS, ...settings });
  await app.signUp("ann");
  async function signedIn() {
    const browser = openBrowser(app);
    await browser.signIn("ann");
    return browser;
  }
  return { app, signedIn };
}

test("one sign-in opens every app at the exact URL, whichever node each step reaches", async () => {
  const { app } = await start();
  const node = await startApp(app.env, { clock: app.clock });
  for (const uri of [
    "/a%2Fb/?q=%22x%22+y&role=admin&q",
    "//evil.example/",
    `/d?${"%7B".repeat(1500)}`,
  ]) {
    const browser = openBrowser(app);
    const signInPage = new URL((await browser.open(WIKI + uri)).location);
    const back = signInPage.searchParams.get("return");
    expect([signInPage.pathname, back.length < 2000]).toEqual(["/login", true]);

    await browser.signIn("ann");
    const { location } = await browser.get(signInPage.origin + back);
    expect(await browser.open(location, { node })).toMatchObject({ status: 200, url: WIKI + uri });
    expect(await browser.open(`${STATS}/b`)).toMatchObject({ status: 200, url: `${STATS}/b` });
  }
});

test("tabs that sign in at once each land on their own URL, and share one session", async () => {
  const { app, signedIn } = await start();
  const browser = await signedIn();
  const urls = [1, 2, 3].map((page) => `${WIKI}/${page}`);
  const callbacks = await Promise.all(urls.map(browser.callbackFor));
  const ends = await Promise.all(callbacks.map((url) => browser.get(url)));
  expect(ends.map(({ location }) => location)).toEqual(urls);
  expect(ends[0].headers.get("set-cookie")).toMatch(
    /^__Host-gatehouse_app=[^;]+; Max-Age=2592000; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
  );
  const children = app.db.selectFrom("sessions").select("id").where("kind", "=", "proxy");
  expect(await children.execute()).toHaveLength(1);
});

test("a hand-over works once, for a minute, at its own app, in its own browser", async () => {
  const { app, signedIn } = await start();
  const isIn = async (browser) => (await browser.get(`${WIKI}/`, {})).status === 200;
  const [browser, other] = [await signedIn(), openBrowser(app)];

  const stolen = await browser.callbackFor(`${WIKI}/`);
  expect((await other.open(stolen)).location).toContain("/login?");
  expect((await browser.get(stolen)).text).toContain("expired, or was already used");

  const astray = (await browser.callbackFor(`${WIKI}/`)).replace(WIKI, STATS);
  expect((await browser.get(astray)).status).toBe(400);
  const late = await browser.callbackFor(`${WIKI}/`);
  app.clock.advance(60_000);
  expect((await browser.get(late)).status).toBe(400);
  expect([await isIn(browser), await isIn(other)]).toEqual([false, false]);

  const overtaken = await browser.callbackFor(`${WIKI}/`);
  await app
    .with({ cookie: browser.cookiesOf("http://localhost:8080") })
    .post("/api/v1/auth/logout");
  expect((await browser.open(overtaken)).location).toContain("/login?");
});

test("a browser that lost its cookie on the way tries once more, and one that keeps none is told", async () => {
  const { app, signedIn } = await start();
  const browser = await signedIn();
  const callback = await browser.callbackFor(`${WIKI}/page`);
  browser.jars[WIKI] = {};
  expect(await browser.open(callback)).toMatchObject({ status: 200, url: `${WIKI}/page` });

  let reply = await check(app, `${WIKI}/page`, PAGE);
  for (const _try of [1, 2])
    reply = await check(app, (await browser.get(reply.headers.get("location"))).location, PAGE);
  expect([reply.status, reply.text]).toEqual([400, expect.stringContaining("Allow cookies")]);
});

test("a link to Gatehouse's step leads to a listed app and nowhere else", async () => {
  const { signedIn } = await start();
  const browser = await signedIn();
  const { location } = await browser.get(`${WIKI}/`);
  for (const [name, value] of [
    ["app", "https://evil.example"],
    ["uri", "@evil.example/"],
    ["uri", "/\r\nSet-Cookie: a=b"],
    ["browser", ""],
  ]) {
    const url = new URL(location);
    url.searchParams.set(name, value);
    expect((await browser.get(url.href)).status, value).toBe(400);
  }
});

test("a URL that came with raw bytes is returned to with those escaped", async () => {
  const browser = await (await start()).signedIn();
  const raw = `${WIKI}/${Buffer.from("café").toString("latin1")}`;
  expect(await browser.open(raw)).toMatchObject({ status: 200, url: `${WIKI}/caf%C3%A9` });
});

test.each([
  ["long URLs", `/d?${"x".repeat(1500)}`, 302],
  ["made-up tickets", "/.gatehouse/callback?ticket=x", 400],
])("a stranger's %s, which reach the database, are limited", async (_what, uri, status) => {
  const app = await startApp({ ...SETTINGS, RATE_LIMIT: "10" });
  const replies = await times(12, () => check(app, WIKI + uri, PAGE));
  expect(tally(replies)).toEqual({ [status]: 10, 429: 2 });
});

test("signing out at one app ends the sign-in and every app, but another site's link only asks", async () => {
  const { signedIn } = await start();
  const [browser, elsewhere] = [await signedIn(), await signedIn()];
  for (const origin of [WIKI, STATS]) await browser.open(`${origin}/`);
  await elsewhere.open(`${WIKI}/`);
  // The apps pass to the new session, while memory still names the old one.
  await browser.signIn("ann");

  const logout = `${WIKI}/.gatehouse/logout`;
  for (const from of [{ "sec-fetch-site": "same-site" }, { referer: `${WIKI}.evil.example/` }])
    expect((await browser.get(logout, from)).text).toContain("Sign out?");
  expect((await browser.get(`${STATS}/`)).status).toBe(200);

  const copy = { cookie: browser.cookiesOf(WIKI) };
  expect((await browser.open(logout)).location).toContain("/login?");
  expect([
    (await browser.get(`${WIKI}/`, copy)).status,
    (await browser.get(`${STATS}/`, {})).status,
    (await elsewhere.get(`${WIKI}/`)).status,
  ]).toEqual([401, 401, 200]);
});
