import { once } from "node:events";
import { request } from "node:http";
import { expect, test } from "vitest";
import { MINUTE } from "../runtime/clock.ts";
import { startApp } from "../testing/app.ts";
import { PASSWORD } from "../testing/client.ts";

const USUAL = ["gatehouse_access", "gatehouse_refresh"];

/** One jar for every port, as in a browser. */
function openBrowser(cookies = {}) {
  const jar = new Map(Object.entries(cookies));
  async function call(app, method, path, body?) {
    const cookie = [...jar].map((pair) => pair.join("=")).join("; ");
    const reply = await app.with({ cookie })[method](path, body);
    for (const line of reply.headers.getSetCookie()) {
      const [name, value] = line.split(";")[0].split("=");
      if (line.includes("Max-Age=0;")) jar.delete(name);
      else jar.set(name, value);
    }
    return reply;
  }
  return {
    jar,
    call,
    names: () => [...jar.keys()].sort(),
    signIn: (app) =>
      call(app, "post", "/login", { username: "ann", password: PASSWORD, mode: "cookie" }),
    signOut: (app) => call(app, "post", "/api/v1/auth/logout"),
    /** Whether both cookies work there. */
    isSignedIn: async (app) =>
      (await call(app, "post", "/api/v1/auth/refresh")).status === 200 &&
      (await call(app, "get", "/protected")).status === 200,
    expireAccess() {
      for (const name of jar.keys()) if (name.includes("_access")) jar.delete(name);
    },
  };
}

async function installation(settings = {}) {
  const app = await startApp(settings);
  return { ...app, ann: await app.signUp("ann") };
}

/** What version 0.1.0 set: the two tokens as they are. */
const unmarked = ({ token, refresh_token }) => ({
  gatehouse_access: token,
  gatehouse_refresh: refresh_token,
});

test.each([{}, { PUBLIC_URL: "https://auth.example.com" }])(
  "two installations with the settings %j leave each other's cookies alone",
  async (settings) => {
    const [first, second] = [await installation(settings), await installation(settings)];
    const browser = openBrowser();
    const state = async () => [await browser.isSignedIn(first), await browser.isSignedIn(second)];
    await browser.signIn(first);
    browser.expireAccess();
    expect((await browser.call(second, "get", "/api/v1/site")).body.has_session).toBe(false);
    await browser.signOut(second);
    await browser.signIn(second);
    expect(await state()).toEqual([true, true]);
    expect(browser.names().map((name) => name.startsWith("__Host-"))).toEqual(
      Array(4).fill("PUBLIC_URL" in settings),
    );

    await browser.signOut(first);
    expect(await state()).toEqual([false, true]);
    await browser.signIn(first);
    await browser.signOut(second);
    expect(await state()).toEqual([true, false]);
    await browser.signOut(first);
    expect(browser.names()).toEqual([]);
  },
);

test("a cookie whose session ended long ago is replaced under the usual names", async () => {
  const app = await installation();
  const marked = openBrowser();
  await marked.signIn(app);
  await app.ann.post("/api/v1/auth/logout", { everywhere: true });
  app.clock.advance(120 * MINUTE);
  for (const browser of [marked, openBrowser(unmarked(app.ann))]) {
    browser.expireAccess();
    await browser.signIn(app);
    expect([browser.names(), await browser.isSignedIn(app)]).toEqual([USUAL, true]);
  }
});

test("a new installation at the same URL takes the usual names over", async () => {
  const old = await installation();
  const browser = openBrowser();
  await browser.signIn(old);
  await old.close();
  // The same Host as before, without a race for the port.
  const fresh = await installation();
  const headers = {
    host: new URL(old.url).host,
    cookie: `gatehouse_refresh=${browser.jar.get(USUAL[1])}`,
  };
  const [reply] = await once(
    request(`${fresh.url}/api/v1/auth/logout`, { method: "POST", headers }).end(),
    "response",
  );
  expect(reply.resume().headers["set-cookie"].map((line) => line.split("=")[0])).toEqual(USUAL);
});

test("one installation has one pair of cookies, on any node and under any PUBLIC_URL", async () => {
  const app = await installation();
  const node = await startApp({ ...app.env, PUBLIC_URL: "http://localhost:9090" });
  const browser = openBrowser();
  await browser.signIn(app);
  expect([await browser.isSignedIn(node), browser.names()]).toEqual([true, USUAL]);
  await browser.signOut(app);
  expect(browser.names()).toEqual([]);
});

test("unmarked cookies go on working, and another issuer leaves them alone", async () => {
  const [first, second] = [
    await installation(),
    await installation({ PUBLIC_URL: "http://localhost:9090" }),
  ];
  const browser = openBrowser(unmarked(first.ann));
  await browser.signIn(second);
  expect(Object.fromEntries(browser.jar)).toMatchObject(unmarked(first.ann));
  browser.expireAccess();
  expect([await browser.isSignedIn(second), await browser.isSignedIn(first)]).toEqual([true, true]);
});

test("an unmarked cookie of our own that looked like another's does not outlive a sign-out", async () => {
  const app = await installation();
  const moved = await startApp({ ...app.env, PUBLIC_URL: "http://localhost:9090" });
  const browser = openBrowser(unmarked(app.ann));
  await browser.signIn(moved);
  await browser.signOut(moved);
  browser.expireAccess();
  expect(await browser.isSignedIn(moved)).toBe(false);
});

test("the refresh cookie's value serves as a refresh token in a body", async () => {
  const app = await installation();
  const browser = openBrowser();
  await browser.signIn(app);
  const refresh_token = browser.jar.get("gatehouse_refresh");
  expect((await app.refresh(refresh_token)).status).toBe(200);
  await app.post("/api/v1/auth/logout", { refresh_token });
  expect((await browser.call(app, "get", "/protected")).code).toBe("token_revoked");
});
