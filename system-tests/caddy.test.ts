import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { expect, test } from "vitest";
import { startApp } from "../server/testing/app.ts";
import { accountsAt } from "../server/testing/client.ts";
import { startCaddy } from "./support/caddy.ts";
import { browserCookies, openSocket, startEchoApp } from "./support/guarded-app.ts";

const [, RECIPE] = /```caddyfile\n(.*?)```/s.exec(readFileSync("docs/proxies.md", "utf8"));
const ELSEWHERE = "https://evil.example";

async function guardedApp(check = "/protected?") {
  const gatehouse = await startApp({ TRUST_PROXY: "127.0.0.1" });
  const caddy = await startCaddy(RECIPE.replace("uri /protected?", `uri ${check}`), {
    "127.0.0.1:8080": gatehouse.url,
    "127.0.0.1:3000": (await startEchoApp()).url,
  });
  const ann = await accountsAt(caddy).signUp("ann");
  const cookie = await browserCookies(caddy, "ann");
  return { gatehouse, caddy, ann, cookie, browser: caddy.with({ cookie }) };
}

test("the app is told who is signed in, and gets neither a forged name nor the refresh cookie", async () => {
  const { gatehouse, caddy, ann, browser } = await guardedApp();
  expect((await caddy.get("/app/")).status).toBe(401);
  const forged = { "x-auth-subject": "root", "x-auth-roles": "admin", x_auth_roles: "admin" };
  const { body } = await browser.with(forged).get("/app/");
  expect(body).toMatchObject({ "x-auth-subject": "ann", "x-auth-roles": "user" });
  expect(body.cookie).toMatch(/^gatehouse_access=[^;]+; gatehouse_refresh=$/);
  expect(body).not.toHaveProperty("x_auth_roles");

  await (await gatehouse.signUpAdmin()).patch(`/api/v1/users/${ann.id}`, { roles: [] });
  const roleless = caddy.as((await gatehouse.signIn("ann")).token);
  expect((await roleless.with(forged).get("/app/")).body["x-auth-roles"]).toBe("");
});

test("another site's POST is refused, whatever method the request claims", async () => {
  const { caddy, cookie, browser } = await guardedApp();
  expect((await browser.with({ origin: caddy.url }).post("/app/", {})).status).toBe(200);
  expect((await browser.with({ origin: ELSEWHERE }).get("/app/")).status).toBe(200);

  for (const claim of [
    {},
    { "X-Original-Method": "GET" },
    { "X-Forwarded-Method": "GET" },
    { "x-FORWARDED-method": ["GET", "GET"], "x-original-method": "GET" },
    { Connection: "X-Forwarded-Method" },
  ]) {
    // Not with fetch, which would join the doubled header and refuse `Connection`.
    const headers = { cookie, origin: ELSEWHERE, ...claim };
    const [reply] = await once(
      request(`${caddy.url}/app/`, { method: "POST", headers }).end(),
      "response",
    );
    expect([claim, reply.resume().statusCode]).toEqual([claim, 403]);
  }
});

test("a WebSocket passes from this origin, and not from another", async () => {
  const { caddy, cookie } = await guardedApp();
  const open = (origin) => openSocket(`${caddy.url}/app/live`, { cookie, origin });
  expect([await open(caddy.url), await open(ELSEWHERE)]).toEqual(["ann said hello", 403]);
});

test.each([
  ["/protected?", "?role=admin&roles=x", 200],
  ["/protected", "?page=2", 200],
  ["/protected", "?role=admin", 403],
  ["/protected?role=admin", "?role=user", 403],
  ["/protected?role=admin&{query}", "?role=user", 400],
  ["/protected?roles=admin", "", 400],
])("with the check %s, a user who asks for /app/%s gets %i", async (check, query, status) => {
  const { browser } = await guardedApp(check);
  expect((await browser.get(`/app/${query}`)).status).toBe(status);
});

test.each(["/protectd", "/", "/login", "/health"])(
  "a check that was mistyped as %s does not let a stranger in",
  async (typo) => {
    const { caddy } = await guardedApp(typo);
    const stranger = caddy.with({
      accept: "text/html",
      "x-original-uri": typo,
      "x-forwarded-uri": typo,
    });
    expect((await stranger.get("/app/")).status).toBe(404);
  },
);
