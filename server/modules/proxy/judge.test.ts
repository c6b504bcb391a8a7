import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { createUser } from "../../auth/accounts/create.ts";
import { findSession } from "../../auth/sessions/find.ts";
import { issueGrant } from "../../auth/sessions/grant.ts";
import { loadConfig } from "../../config.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";
import { countQueries } from "../../testing/queries.ts";
import { proxy } from "./module.ts";
import { check, openBrowser, PAGE, SETTINGS, STATS, WIKI } from "./testing/visitor.ts";

async function start(settings = {}, fields = {}) {
  const app = await startApp({ ...SETTINGS, ...settings });
  const { id, username } = await createUser(app.services, {
    username: "ann",
    password: PASSWORD,
    ...fields,
  });
  const browser = openBrowser(app);
  const { token } = await browser.signIn(username);
  await browser.open(`${WIKI}/`);
  const [cookie, bearer] = [
    { cookie: browser.cookiesOf(WIKI) },
    { authorization: `Bearer ${token}` },
  ];
  const ask = (headers, path = undefined) => check(app, `${WIKI}/page`, headers, path);
  const root = await app.signUpAdmin();
  const change = (changes) => root.patch(`/api/v1/users/${id}`, changes);
  return { app, browser, cookie, bearer, ask, change };
}

test("the app is told who it is in safe headers, and of a new name or a verified address within a minute", async () => {
  const fields = { username: "zoë", name: "Zoë\r\nX-Admin: 100%", email: "zoe@example.com" };
  const { app, cookie, bearer, ask, change } = await start({}, { ...fields, roles: ["editor"] });
  const told = async (headers) => Object.fromEntries((await ask(headers)).headers);
  const expected = {
    "remote-user": "zo%C3%AB",
    "remote-email": "",
    "remote-name": "Zo%C3%AB%0D%0AX-Admin: 100%25",
    "remote-groups": "editor,user",
    "x-auth-subject": "zo%C3%AB",
    "x-auth-user-id": "1",
    "x-auth-roles": "editor,user",
  };
  expect(await told(cookie)).toMatchObject({ ...expected, "x-auth-via": "cookie" });
  expect(await told(bearer)).toMatchObject({ ...expected, "x-auth-via": "bearer" });

  await change({ name: "Zoe", email_verified: true });
  app.clock.advance(60_000);
  for (const headers of [cookie, bearer])
    expect(await told(headers)).toMatchObject({
      "remote-name": "Zoe",
      "remote-email": fields.email,
    });
});

test("each request gets its answer", async () => {
  const { browser, cookie, bearer, ask } = await start({ CORS_ORIGINS: STATS });
  const post = { "x-forwarded-method": "POST" };
  const socket = { "sec-websocket-version": "13" };
  await browser.open(`${STATS}/`);
  const ofStats = browser.jars[STATS].gatehouse_app_3000;
  const cases = [
    ["a page, signed out", PAGE, 302],
    ["a script's request for a page", { ...PAGE, "sec-fetch-dest": "empty" }, 401],
    ["a form, signed out", { ...PAGE, ...post }, 401],
    ["a WebSocket, signed out", { ...PAGE, ...socket }, 401],
    ["a bad token", { ...PAGE, authorization: "Bearer x" }, 401],
    ["Gatehouse's own cookies", { cookie: browser.cookiesOf("http://localhost:8080") }, 401],
    ["another app's cookie", { cookie: `__Host-gatehouse_app=${ofStats}` }, 401],
    ["the app's own token beside the cookie", { ...cookie, authorization: "Bearer x" }, 200],
    ["a link from another site", { ...cookie, "sec-fetch-site": "cross-site" }, 200],
    ["its own form", { ...cookie, ...post, origin: WIKI }, 200],
    ["another app's form", { ...cookie, ...post, origin: STATS }, 403],
    ["a sibling's form", { ...cookie, ...post, "sec-fetch-site": "same-site" }, 403],
    ["a write with a token", { ...bearer, ...post, origin: STATS }, 200],
    ["its own WebSocket", { ...cookie, ...socket, origin: WIKI, "x-forwarded-proto": "wss" }, 200],
    ["another app's WebSocket", { ...cookie, ...socket, origin: STATS }, 403],
    ["the host spelt otherwise", { ...cookie, "x-forwarded-host": "WIKI.example:443" }, 200],
    ["a path of ours that is none", { ...cookie, "x-forwarded-uri": "/.gatehouse/x" }, 404],
    ["nginx's second question", { ...cookie, "x-gatehouse-refused": "1" }, 503],
    ["one of the roles", cookie, 200, "/forward-auth/admin,User"],
    ["a missing role", cookie, 403, "/forward-auth/admin?role=user"],
    ["a token's missing role", bearer, 403, "/forward-auth/admin"],
    ["roles that were left empty", cookie, 400, "/forward-auth/"],
    ["a list that was cut short", cookie, 400, "/forward-auth/user,"],
    ["a mistyped path", { ...cookie, ...PAGE }, 404, "/forward-aut"],
    ["a longer path", cookie, 404, "/forward-auth/user/admin"],
  ];
  const answers = [];
  for (const [name, headers, , path] of cases)
    answers.push([name, (await ask(headers, path)).status]);
  expect(answers).toEqual(cases.map(([name, , status]) => [name, status]));

  const refusal = await ask({ ...cookie, ...PAGE, "accept-language": "de" }, "/forward-auth/admin");
  expect([refusal.status, refusal.text]).toEqual([403, expect.stringContaining("als ann ang")]);
});

test("a token counts with its own roles, which may be fewer than its owner's", async () => {
  const { app, bearer, ask } = await start({}, { roles: ["editor"] });
  const live = await findSession(app.services, decodeJwt(bearer.authorization.slice(7)).sid);
  const { token } = await issueGrant(app.services, live, {}, { roles: ["user"] });
  const narrowed = { authorization: `Bearer ${token}` };
  expect([
    (await ask(bearer, "/forward-auth/editor")).status,
    (await ask(narrowed, "/forward-auth/editor")).status,
    (await ask(narrowed)).headers.get("remote-groups"),
  ]).toEqual([200, 403, "user"]);
});

test("APP_SECRET and a session's id make no cookie, without what the database holds", async () => {
  const { app, browser, ask } = await start();
  const [id, real] = browser.jars[WIKI]["__Host-gatehouse_app"].split(".");
  async function statusWith(proof) {
    const seal = app.services.secrets.mac("app cookie's seal", Number(id), proof);
    return (await ask({ cookie: `__Host-gatehouse_app=${id}.${proof}.${seal}` })).status;
  }
  expect([await statusWith(real), await statusWith("a".repeat(real.length))]).toEqual([200, 401]);
});

test("a check that is incomplete, doubled or for another host is refused, and the log says why", async () => {
  const { app, cookie, ask } = await start();
  const refusal = async (headers, path) => [
    (await ask({ ...cookie, ...headers }, path)).status,
    app.logged.findLast((line) => line.includes("check")),
  ];
  const sent = { proto: "https", host: "wiki.example", uri: "/page", method: "GET" };
  for (const [part, value] of Object.entries(sent)) {
    const name = `x-forwarded-${part}`;
    expect([
      await refusal({ [name]: undefined }),
      await refusal({ [name]: `${value}, ${value}` }),
    ]).toEqual([
      [400, expect.stringContaining(`${name} is missing`)],
      [400, expect.stringContaining(`${name} was sent twice`)],
    ]);
  }
  for (const other of [
    { "x-forwarded-host": "wiki.example:8443" },
    { "x-forwarded-proto": "http" },
  ])
    expect(await refusal(other)).toEqual([403, expect.stringContaining("is not in PROXY_APPS")]);
  expect(await refusal({}, "/forward-auth?role=admin")).toEqual([
    200,
    expect.stringContaining("query is ignored"),
  ]);
});

test("after first sight nothing reads the database: not a cookie, a token, a forgery or a crawler", async () => {
  const { app, cookie, bearer, ask } = await start({ RATE_LIMIT: "10" });
  const forged = { cookie: cookie.cookie.replace(/(app=\d+\.)./, "$1$&") };
  await ask(bearer);
  const statuses = new Set();
  const queries = await countQueries(app, async () => {
    for (let round = 0; round < 12; round++)
      for (const headers of [cookie, bearer, forged, PAGE])
        statuses.add((await ask(headers)).status);
  });
  expect([queries, [...statuses]]).toEqual([0, [200, 401, 302]]);
});

test("a ban reaches what this node and another have in memory", async () => {
  const { app, cookie, bearer, change } = await start();
  const node = await startApp(app.env, { clock: app.clock });
  const statuses = (at) =>
    Promise.all([cookie, bearer].map(async (headers) => (await check(at, WIKI, headers)).status));
  expect([await statuses(app), await statuses(node)].flat()).toEqual([200, 200, 200, 200]);
  await change({ disabled: true });
  expect(await statuses(app)).toEqual([401, 401]);
  await expect.poll(() => statuses(node), { timeout: 15_000 }).toEqual([401, 401]);
});

test("use of an app keeps it and its sign-in alive, up to the sign-in's longest life", async () => {
  const { app, browser, cookie, ask } = await start({
    SESSION_IDLE_TTL: "1h",
    SESSION_MAX_TTL: "3h",
  });
  const after = async (minutes) => {
    app.clock.advance(minutes * 60_000);
    return (await ask(cookie)).status;
  };
  expect([await after(50), await after(50), await after(50)]).toEqual([200, 200, 200]);
  expect((await browser.open(`${STATS}/`)).status).toBe(200);
  expect([await after(29.5), await after(0.5)]).toEqual([200, 401]);
  expect((await browser.get(`${STATS}/`, {})).status).toBe(401);
});

test("the settings are held to origins, doubts are named, and the demo guards no app", () => {
  const load = (env, demo = false) => loadConfig(env, { modules: [proxy], demo });
  for (const PROXY_APPS of ["wiki.example", `${WIKI}/path`, "https://*.example"])
    expect(() => load({ PROXY_APPS })).toThrow("PROXY_APPS must");
  expect(proxy.check(load({ PROXY_APPS: "http://localhost:3000" }))).toMatchObject([
    { message: expect.stringContaining("shares the host name localhost") },
    { message: expect.stringContaining("Registration is open") },
  ]);
  expect(proxy.check(load({ ...SETTINGS, REGISTRATION: "closed" }))).toEqual([]);
  expect(proxy.isOn(load(SETTINGS, true))).toBe(false);
});
