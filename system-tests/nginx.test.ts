import { once } from "node:events";
import { get } from "node:http";
import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { startApp } from "../server/testing/app.ts";
import { accountsAt, PASSWORD } from "../server/testing/client.ts";
import { browserCookies, openSocket, startEchoApp } from "./support/guarded-app.ts";
import { startNginx } from "./support/nginx.ts";

async function guardedApp(edit = (site) => site) {
  const gatehouse = await startApp({ TRUST_PROXY: "127.0.0.1" });
  const upstream = await startEchoApp();
  const nginx = await startNginx(
    "deploy/nginx/guard.conf",
    {
      "127.0.0.1:8080": gatehouse.url,
      "127.0.0.1:3000": upstream.url,
    },
    edit,
  );
  return { gatehouse, nginx, ann: await accountsAt(nginx).signUp("ann") };
}

test("lets a signed-in user through, and stops them after logout", async () => {
  const { nginx, ann } = await guardedApp();
  expect((await nginx.get("/app/")).status).toBe(401);
  expect((await ann.post("/app/orders?role=x", { item: 1 })).body).toMatchObject({
    "x-auth-subject": "ann",
    "x-auth-user-id": "1",
    "x-auth-roles": "user",
  });
  await ann.post("/api/v1/auth/logout");
  const refused = await ann.get("/app/");
  expect([refused.status, refused.headers.get("www-authenticate")]).toEqual([
    401,
    expect.stringContaining("invalid_token"),
  ]);
});

test("an identity header from the client never reaches the app", async () => {
  const { gatehouse, nginx, ann } = await guardedApp();
  const forged = {
    "x-auth-subject": "FORGED",
    "x-auth-user-id": "FORGED",
    "x-auth-roles": "FORGED",
    x_auth_roles: "FORGED",
  };
  const root = await gatehouse.signUpAdmin();
  // With no roles, Gatehouse's own header is empty.
  await root.patch(`/api/v1/users/${ann.id}`, { roles: [] });
  for (const [token, path] of [
    [(await gatehouse.signIn("ann")).token, "/app/"],
    [root.token, "/app/admin/"],
  ]) {
    const reply = await nginx.as(token).with(forged).get(path);
    expect([reply.status, reply.text.includes("FORGED")]).toEqual([200, false]);
  }
});

test("a location can ask for a role", async () => {
  const { gatehouse, nginx, ann } = await guardedApp();
  expect((await ann.get("/app/admin/?role=user")).status).toBe(403);
  expect((await ann.get("/app/ADMIN")).status).toBe(403);
  expect(
    (await nginx.as((await gatehouse.signUpAdmin()).token).get("/app/admin/")).body[
      "x-auth-subject"
    ],
  ).toBe("root");
});

test("a path that nginx and the app could read differently is refused", async () => {
  const { nginx, ann } = await guardedApp();
  // Not with fetch, which would tidy the path first.
  const statusOf = async (path) => {
    const [reply] = await once(
      get(nginx.url, { path, headers: { authorization: `Bearer ${ann.token}` } }),
      "response",
    );
    return reply.resume().statusCode;
  };
  for (const path of [
    "/app/admin/../x",
    "/app/admin/%2E%2e/x",
    "/app/admin/..%2Fx",
    "/app/x\\..\\admin/",
    "/app/;/admin",
  ]) {
    expect([path, await statusOf(path)]).toEqual([path, 400]);
  }
  expect(await statusOf("/app/a..b/.c?next=/../%2F;")).toBe(200);
});

test("a browser gets in by cookie, but not with another site's form", async () => {
  const { nginx, ann } = await guardedApp();
  const redirect = await nginx.send("GET", "/app/page?a=1", {
    headers: { accept: "text/html" },
    redirect: "manual",
  });
  expect(redirect.headers.get("location")).toBe("/login?return=/app/page?a=1");
  expect((await nginx.with({ accept: "text/html" }).post("/app/save", {})).status).toBe(401);

  const { headers } = await nginx.post("/login", {
    username: "ann",
    password: PASSWORD,
    mode: "cookie",
  });
  const browser = nginx.with({
    cookie: [...headers.getSetCookie().map((line) => line.split(";")[0]), "theme=dark"].join("; "),
  });
  expect((await browser.get("/app/")).body.cookie).toMatch(/^gatehouse_access=[^;]+; theme=dark$/);
  expect((await browser.with({ origin: nginx.url }).post("/app/", {})).status).toBe(200);
  expect(
    (
      await browser
        .with({ origin: "https://evil.example", "x-original-method": "GET" })
        .post("/app/", {})
    ).status,
  ).toBe(403);

  const planted = nginx
    .as(ann.token)
    .with({ cookie: "gatehouse_refresh=planted; gatehouse_refresh=real" });
  expect((await planted.get("/app/")).body).not.toHaveProperty("cookie");

  await browser.post("/api/v1/auth/logout");
  expect((await browser.get("/app/")).status).toBe(401);
});

test("nobody gets through while Gatehouse is down", async () => {
  const { gatehouse, ann } = await guardedApp();
  await gatehouse.close();
  expect((await ann.get("/app/")).status).toBe(500);
});

test.each(["/protectd", "/protected/x", "/", "/login", "/health", "/protected?roles=admin"])(
  "a check that was mistyped as %s lets no one in",
  async (typo) => {
    const { nginx, ann } = await guardedApp((site) => site.replace("/protected$", `${typo}$`));
    for (const visitor of [nginx, ann]) {
      const reply = await visitor.with({ accept: "text/html", range: "bytes=0-1" }).get("/app/");
      expect(reply.status).toBe(500);
    }
  },
);

test("the cookie counts beside the app's own Authorization header, which the app is sent", async () => {
  const { nginx } = await guardedApp();
  const cookie = await browserCookies(nginx, "ann");
  for (const authorization of ["Basic YTpi", "Token abc"]) {
    const browser = nginx.with({ cookie, authorization });
    expect((await browser.get("/app/")).body).toMatchObject({
      authorization,
      "x-auth-subject": "ann",
    });
    expect((await browser.with({ origin: "https://evil.example" }).post("/app/")).status).toBe(403);
    expect((await nginx.with({ authorization }).get("/app/")).status).toBe(401);
  }
});

test("a WebSocket passes from this origin, and not from another or signed out", async () => {
  const { nginx } = await guardedApp();
  const cookie = await browserCookies(nginx, "ann");
  const open = (headers, path = "/app/live") => openSocket(nginx.url + path, headers);
  expect(await open({ cookie, origin: nginx.url })).toBe("ann said hello");
  expect(await open({ cookie, origin: "https://evil.example" })).toBe(403);
  expect(await open({ cookie, origin: nginx.url }, "/app/admin/live")).toBe(403);
  expect(await open({ origin: nginx.url })).toBe(401);
});

test("no other upgrade reaches the app", async () => {
  const { nginx, ann } = await guardedApp();
  const headers = { authorization: `Bearer ${ann.token}`, connection: "upgrade", upgrade: "h2c" };
  const [reply] = await once(get(`${nginx.url}/app/`, { headers }), "response");
  expect(await json(reply)).not.toHaveProperty("upgrade");
});

test("the app is told who asked and for what, by nginx and not by the client", async () => {
  const { nginx, ann } = await guardedApp();
  const seen = {
    "x-forwarded-for": "127.0.0.1",
    "x-forwarded-host": new URL(nginx.url).host,
    "x-forwarded-proto": "http",
  };
  const forged = Object.fromEntries(
    [...Object.keys(seen), "forwarded"].map((name) => [name, "FORGED"]),
  );
  const reply = await ann.with(forged).get("/app/");
  expect(reply.body).toMatchObject(seen);
  expect(reply.text).not.toContain("FORGED");
});

test("the app is sent no installation's refresh cookie, however many there are", async () => {
  const { ann } = await guardedApp();
  const sentWith = async (count) => {
    const others = Array.from({ length: count }, (_, n) => `gatehouse_refresh_0a1b2c3${n}=x; `);
    const cookie = `a=1; __Host-gatehouse_refresh=x; b=2; ${others.join("")}c=3`;
    return (await ann.with({ cookie }).get("/app/")).body.cookie;
  };
  for (const count of [0, 1, 2]) expect(await sentWith(count)).toBe("a=1; b=2; c=3");
  expect(await sentWith(3)).toBeUndefined();
});
