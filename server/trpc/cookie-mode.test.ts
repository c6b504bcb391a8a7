import { expect, test } from "vitest";
import { MINUTE } from "../runtime/clock.ts";
import { startApp } from "../testing/app.ts";
import { PASSWORD } from "../testing/client.ts";

const credentials = { username: "ann", password: PASSWORD, mode: "cookie" };
const cookiesOf = ({ headers }) => ({
  cookie: headers
    .getSetCookie()
    .map((line) => line.split(";")[0])
    .join("; "),
});

async function annInABrowser(settings = {}) {
  const app = await startApp(settings);
  const reply = await app.post("/api/v1/auth/register", credentials);
  return { app, reply, browser: app.with(cookiesOf(reply)) };
}

test("the refresh token goes into an HttpOnly cookie and nowhere else", async () => {
  const { reply, browser } = await annInABrowser();
  expect(reply.body).not.toHaveProperty("refresh_token");
  expect(reply.headers.getSetCookie()).toEqual([
    `gatehouse_access=${reply.body.token}; Max-Age=900; Path=/; HttpOnly; SameSite=Lax`,
    expect.stringMatching(
      /^gatehouse_refresh=[\w.-]+; Max-Age=60480\d; Path=\/; HttpOnly; SameSite=Lax$/,
    ),
  ]);

  // A script must not be able to draw it out by asking for the other mode.
  const refreshed = await browser.post("/trpc/auth.refresh", { mode: "token" });
  expect(refreshed.status).toBe(200);
  expect(refreshed.text).not.toContain("refresh_token");
  expect(cookiesOf(refreshed).cookie).toMatch(/gatehouse_refresh=\d+\.1\./);
});

test("under https the cookies are Secure and prefixed, and no others count", async () => {
  const { app, reply, browser } = await annInABrowser({ PUBLIC_URL: "https://auth.example.com" });
  expect(reply.headers.getSetCookie()).toEqual(
    Array(2).fill(expect.stringMatching(/^__Host-gatehouse_.*; Secure/)),
  );
  expect((await browser.get("/protected")).status).toBe(200);
  expect(
    (await app.with({ cookie: `gatehouse_access=${reply.body.token}` }).get("/protected")).status,
  ).toBe(401);
});

test("the access cookie counts only when there is no bearer token", async () => {
  const { browser } = await annInABrowser();
  expect((await browser.get("/api/v1/users/me")).status).toBe(200);
  expect((await browser.as("a.b.c").get("/api/v1/users/me")).code).toBe("token_invalid");
});

test.each(["Basic YTpi", "Token abc"])(
  "beside `%s` the cookie counts, under its own rules",
  async (authorization) => {
    const browser = (await annInABrowser()).browser.with({ authorization });
    expect((await browser.get("/protected")).status).toBe(200);
    const foreign = browser.with({ origin: "https://evil.example" });
    for (const attempt of [
      await foreign.patch("/api/v1/users/me", { name: "Changed" }),
      await foreign.with({ "x-original-method": "POST" }).get("/protected"),
    ])
      expect(attempt.code).toBe("cross_site_request");
  },
);

test.each([
  [{ "sec-fetch-site": "cross-site" }],
  [{ "sec-fetch-site": "same-site" }],
  [{ origin: "https://evil.example" }],
  [{ origin: "http://localhost:9999" }],
  [{ origin: "null" }],
  [{ origin: "https://evil.example", "sec-fetch-site": "same-origin" }],
])("a request with %j can neither use nor set cookies", async (headers) => {
  const { app, reply, browser } = await annInABrowser();
  const foreign = browser.with(headers);
  const attempts = [
    await foreign.patch("/api/v1/users/me", { name: "Changed" }),
    await foreign.post("/api/v1/auth/refresh"),
    await foreign.post("/api/v1/auth/logout"),
    await foreign.as("a.b.c").post("/api/v1/auth/logout"),
    await app.with(headers).post("/api/v1/auth/logout"),
    await app.with(headers).post("/login", credentials),
  ];
  for (const attempt of attempts)
    expect([attempt.code, cookiesOf(attempt).cookie]).toEqual(["cross_site_request", ""]);

  expect((await foreign.get("/api/v1/users/me")).body.name).toBeNull();
  expect((await foreign.as(reply.body.token).patch("/api/v1/users/me", { name: "A" })).status).toBe(
    200,
  );
});

test("this origin, by either name, and those in CORS_ORIGINS may use the cookies", async () => {
  const { app, browser } = await annInABrowser({ CORS_ORIGINS: "https://app.example.com" });
  for (const [origin, site] of [
    [app.url, "same-origin"],
    ["null", "same-origin"],
    ["http://localhost:8080", "same-origin"],
    ["https://app.example.com", "same-site"],
  ]) {
    const reply = await browser
      .with({ origin, "sec-fetch-site": site })
      .patch("/api/v1/users/me", { name: "A" });
    expect(reply.status).toBe(200);
  }
});

test("a new sign-in ends the session whose cookie it replaces, and a failed one does not", async () => {
  const { browser } = await annInABrowser();
  await browser.post("/login", { ...credentials, password: "wrong" });
  expect((await browser.get("/protected")).status).toBe(200);
  await browser.post("/login", credentials);
  expect((await browser.get("/protected")).code).toBe("token_revoked");
});

test("logout by cookie works after the access token has expired, and can be repeated", async () => {
  const { app, browser } = await annInABrowser();
  app.clock.advance(20 * MINUTE);
  for (let time = 1; time <= 2; time++) {
    const reply = await browser.post("/api/v1/auth/logout");
    expect([reply.status, cookiesOf(reply).cookie]).toEqual([
      204,
      "gatehouse_access=; gatehouse_refresh=",
    ]);
  }
  const refused = await browser.post("/api/v1/auth/refresh");
  expect([refused.code, cookiesOf(refused).cookie]).toEqual(["refresh_invalid", ""]);
});

test("logout everywhere by a cookie whose session has ended is refused", async () => {
  const { browser } = await annInABrowser();
  await browser.post("/api/v1/auth/logout");
  expect((await browser.post("/api/v1/auth/logout", { everywhere: true })).code).toBe(
    "refresh_invalid",
  );
});

test("logout with a bearer token and another session's cookie ends both", async () => {
  const { app, browser } = await annInABrowser();
  const other = await app.signIn("ann");
  await browser.as(other.token).post("/api/v1/auth/logout");
  expect([await other.access(), (await browser.get("/protected")).code]).toEqual([
    "token_revoked",
    "token_revoked",
  ]);
});

test("a refresh token in the body can be traded for cookies", async () => {
  const app = await startApp();
  const { refresh_token } = await app.signUp("ann");
  const reply = await app.post("/api/v1/auth/refresh", { refresh_token, mode: "cookie" });
  expect([reply.body.refresh_token, reply.headers.getSetCookie().length]).toEqual([undefined, 2]);
});

test("/protected refuses a proxied write by cookie from another site, and nothing else", async () => {
  const { reply, browser } = await annInABrowser();
  const statusOf = async (client, method, site = "cross-site") =>
    (await client.with({ "sec-fetch-site": site, "x-original-method": method }).get("/protected"))
      .status;
  expect([
    await statusOf(browser, "POST"),
    await statusOf(browser, "GET"),
    await statusOf(browser, "POST", "none"),
    await statusOf(browser.as(reply.body.token), "POST"),
  ]).toEqual([403, 200, 200, 200]);
});
