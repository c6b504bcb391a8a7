import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";

const CHECKS = [
  { "x-original-method": "GET" },
  { "x-original-uri": "/app/" },
  { "x-forwarded-method": "GET", "x-forwarded-uri": "/app/" },
  { "x-original-method": "GET", "x-original-url": "https://example.com/app/" },
];
const OPEN_ROUTES = [
  ...["/", "/login", "/account", "/swagger", "/health", "/ready", "/openapi.json"],
  ...["/.well-known/jwks.json", "/api/v1/revocations", "/api/v1/site", "/trpc/site"],
];

test("a check that lands on a route which is open to all gets a 404", async () => {
  const browser = (await startApp()).with({ accept: "text/html" });
  for (const path of OPEN_ROUTES) {
    const aboutAWrite = { "x-forwarded-method": "POST", "x-forwarded-uri": path };
    for (const check of [...CHECKS, aboutAWrite]) {
      const { status, body } = await browser.with(check).get(path);
      expect([path, check, status]).toEqual([path, check, 404]);
      expect(JSON.stringify(body)).toContain("/protected");
    }
  }
});

test("a proxy that sends a check's headers with everything reaches those routes", async () => {
  const app = await startApp();
  for (const url of [...OPEN_ROUTES.map((path) => `${path}?a=1`), "/prefix/h%65alth"]) {
    const proxied = app.with({
      accept: "text/html",
      "x-forwarded-method": "GET",
      "x-forwarded-uri": url,
      "x-original-url": `https://example.com${url}`,
    });
    expect([url, (await proxied.get(url.replace("/prefix", ""))).status]).toEqual([url, 200]);
  }
});

test("any route that needs a token can serve as a check", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  for (const path of ["/protected", "/trpc/protected", "/api/v1/users/me"]) {
    const statusFor = async (client) => (await client.with(CHECKS[0]).get(path)).status;
    expect([path, await statusFor(ann), await statusFor(app)]).toEqual([path, 200, 401]);
  }
});

test("a misspelt role is refused by its name, and other parameters are ignored", async () => {
  const ann = await (await startApp()).signUp("ann");
  for (const [query, name] of [
    ["roles=admin", "roles"],
    ["Role=admin", "Role"],
    ["role[]=admin", "role[]"],
    ["?role=admin", "?role"],
    ["role%3Dadmin", "role=admin"],
  ]) {
    const { status, body } = await ann.get(`/protected?${query}`);
    expect([status, Object.keys(body.fields)]).toEqual([400, [name]]);
  }
  expect((await ann.get("/protected?role=admin&role=user")).status).toBe(200);
  const visitor = ann.with({ "x-forwarded-uri": "/app/?%72ole=user" });
  expect((await visitor.get("/protected?role=admin&%72ole=user")).status).toBe(400);
  expect((await ann.get("/protected?_=1&_=2&role_id=7&controller=x")).status).toBe(200);
});

test.each([
  [{ "x-forwarded-method": "GET", "x-original-method": "HEAD" }, 200],
  [{ "x-forwarded-method": "POST" }, 403],
  [{ "x-forwarded-method": "POST", "x-original-method": "GET" }, 403],
  [{ "x-forwarded-method": "GET", "x-original-method": "POST" }, 403],
  [{ "x-forwarded-method": "POST", "x-original-method": "" }, 403],
  [{ "x-forwarded-method": "GET, POST" }, 403],
  [{ "x-forwarded-method": "post" }, 403],
  [{ "x-forwarded-method": "GET", "sec-websocket-version": "13" }, 403],
])("a check with %j, by cookie from another site, gets %i", async (headers, status) => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const foreign = { ...headers, origin: "https://evil.example" };
  const byCookie = app.with({ ...foreign, cookie: `gatehouse_access=${ann.token}` });
  expect((await byCookie.get("/protected")).status).toBe(status);
  expect((await ann.with(foreign).get("/protected")).status).toBe(200);
});
