import { once } from "node:events";
import { connect } from "node:net";
import { text } from "node:stream/consumers";
import { sql } from "kysely";
import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";
import { accountsAt, PASSWORD } from "../testing/client.ts";

async function rawConnection(url) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  await once(socket, "connect");
  return socket;
}

test("an error has a sentence, a code and the request's id", async () => {
  const app = await startApp();
  const reply = await app.get("/api/v1/nothing");
  expect(reply.body).toEqual({
    error: "No such route.",
    code: "not_found",
    request_id: reply.headers.get("x-request-id"),
  });
  expect(await app.get("/api/v1/%zz")).toMatchObject({ status: 400, code: "invalid_input" });
});

test("a wrong method is a 405 that lists the right ones", async () => {
  const app = await startApp();
  const reply = await app.delete("/api/v1/users");
  expect([reply.status, reply.code, reply.headers.get("allow")]).toEqual([
    405,
    "method_not_allowed",
    "GET, POST",
  ]);
});

test("an unexpected error is logged, and the reply reveals nothing of it", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  await sql`alter table sessions rename to hidden`.execute(app.db);

  const [rest, trpc] = [await ann.get("/api/v1/sessions"), await ann.get("/trpc/sessions.list")];
  expect(rest).toMatchObject({ status: 500, code: "internal" });
  expect(trpc).toMatchObject({ status: 500, body: { error: { data: { reason: "internal" } } } });
  expect(rest.text + trpc.text).not.toMatch(/sessions|stack|\.ts/);
  expect(app.logged.find((line) => line.includes(rest.body.request_id))).toMatch(/sessions/);
});

test("a tRPC batch holds at most 20 calls", async () => {
  const app = await startApp();
  const batch = (size) => app.get(`/trpc/${Array(size).fill("site").join(",")}?batch=1`);
  expect((await batch(20)).status).toBe(200);
  expect((await batch(21)).status).toBe(400);
});

test("the log has a line for each request, none for a good token check, and no secret", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  await app.refresh(ann.refresh_token);
  await app.send("POST", "/trpc/login", {
    body: `{"password":${PASSWORD}`,
    headers: { "content-type": "application/json" },
  });
  await app.get(`/protected?access_token=${ann.token}`);
  for (const path of ["/protected", "/trpc/protected", "/health", "/ready"])
    expect((await ann.get(path)).status).toBe(200);
  await app.close();

  const requests = app.logged.map((line) => JSON.parse(line)).filter((line) => line.path);
  expect(requests.map(({ path, status }) => `${path} ${status}`)).toEqual([
    "/api/v1/auth/register 201",
    "/api/v1/auth/refresh 200",
    "/trpc/login 400",
    "/protected 401",
  ]);
  expect(requests[3]).toMatchObject({ request_id: expect.any(String), code: "token_missing" });
  for (const secret of [PASSWORD, ann.token, ann.refresh_token])
    expect(app.logged.join()).not.toContain(secret);
});

test("at debug level, a good token check is logged too", async () => {
  const app = await startApp({ LOG_LEVEL: "debug" });
  await (await app.signUp("ann")).access();
  await expect.poll(() => app.logged.join()).toContain('"path":"/protected"');
});

test("pages are served with a CSP, and their assets compressed and cached", async () => {
  const app = await startApp({ PUBLIC_URL: "https://auth.example.com" });
  const page = await app.get("/login");
  expect(page.text).toContain('<div id="root">');
  expect(page.headers.get("content-security-policy")).toMatch(
    /frame-ancestors 'none'.*script-src 'self';/,
  );
  expect(page.headers.get("strict-transport-security")).toContain("max-age");
  const browser = app.with({ accept: "text/html" });
  expect((await browser.get("/any/page")).text).toBe(page.text);
  for (const reply of [await browser.get("/api/v1/nothing"), await browser.post("/any/page")])
    expect(reply.code).toBe("not_found");

  const script = await app
    .with({ "accept-encoding": "gzip" })
    .get(/\/assets\/[^"]+\.js/.exec(page.text)[0]);
  expect(script.headers.get("content-encoding")).toBe("gzip");
  expect(script.headers.get("cache-control")).toContain("immutable");
  for (const path of ["/assets/gone.js", "/assets/..%2F..%2Fserver%2Fcli.js", "/assets/%00"]) {
    expect([path, (await app.get(path)).code]).toEqual([
      path,
      expect.stringMatching(/not_found|invalid_input/),
    ]);
  }
});

test("CORS admits the listed origins and no other", async () => {
  const app = await startApp({ CORS_ORIGINS: "https://app.example.com/" });
  const allowed = async (origin) => {
    const preflight = app.with({ origin, "access-control-request-method": "PATCH" });
    return (await preflight.send("OPTIONS", "/api/v1/users/me")).headers.get(
      "access-control-allow-origin",
    );
  };
  expect(await allowed("https://app.example.com")).toBe("https://app.example.com");
  expect(await allowed("https://evil.example")).toBeNull();
  const { headers } = await (await app.signUp("ann"))
    .with({ origin: "https://app.example.com" })
    .get("/protected");
  expect(headers.get("access-control-allow-origin")).toBe("https://app.example.com");
});

test("a request that never finishes is cut off", async () => {
  const app = await startApp({ REQUEST_TIMEOUT: "1" });
  const socket = await rawConnection(app.url);
  socket.write("POST /login HTTP/1.1\r\nHost: x\r\nContent-Length: 100\r\n\r\n{");
  expect(await text(socket)).toMatch(/^HTTP\/1.1 408.*request_timeout/s);
});

test("20 KB of cookies get a 431 that blames the headers, and a log line without them", async () => {
  const app = await startApp();
  const reply = await app.with({ cookie: `other=${"secret".repeat(3400)}` }).get("/login");
  expect([reply.status, reply.code]).toEqual([431, "headers_too_large"]);
  expect(reply.body.error).toMatch(/headers.*16 KiB.*Cookie/);
  const line = app.logged.find((each) => each.includes(reply.body.request_id));
  expect(JSON.parse(line)).toMatchObject({ status: 431, address: "127.0.0.1" });
  expect(line).not.toContain("secret");
});

test.each([
  ["what is not HTTP", "hello\r\n\r\n"],
  ["a broken header", "GET / HTTP/1.1\r\nHost x\r\n\r\n"],
  ["a broken URL", "GET /api/v1/%zz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n"],
])("%s is answered and logged", async (_name, bytes) => {
  const app = await startApp();
  const socket = await rawConnection(app.url);
  socket.write(bytes);
  const { request_id } = JSON.parse((await text(socket)).split("\r\n\r\n")[1]);
  const lines = app.logged.filter((line) => line.includes(request_id));
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { status: 400, code: "invalid_input" },
  ]);
});

test("shutdown lets a request in progress finish", async () => {
  const app = await startApp();
  await app.signUp("ann");
  const body = JSON.stringify({ username: "ann", password: PASSWORD });
  const socket = await rawConnection(app.url);
  socket.write(
    `POST /login HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nContent-Length: ${body.length}\r\n\r\n`,
  );
  await once(socket, "data");

  const closing = app.close();
  await expect
    .poll(() =>
      rawConnection(app.url).then(
        (open) => open.destroy(),
        (error) => error.code,
      ),
    )
    .toBe("ECONNREFUSED");
  socket.write(body);
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200/);
  await closing;
});

test("the rate limit is per user, or per address when signed out, and spares /protected", async () => {
  const app = await startApp({ RATE_LIMIT: "3", TRUST_PROXY: "127.0.0.1" });
  const [ann, bob] = [await app.signUp("ann"), await app.signUp("bob")];
  const batch = await ann.get("/trpc/users.me,users.me,users.me,users.me?batch=1");
  expect(batch.body.flatMap((reply) => reply.error?.data.reason ?? [])).toEqual(["rate_limited"]);

  const limited = await ann.get("/api/v1/users/me");
  expect([limited.status, Number(limited.headers.get("retry-after")) > 0]).toEqual([429, true]);
  expect([await ann.access(), (await ann.get("/trpc/protected")).status]).toEqual(["ok", 200]);
  expect((await bob.get("/api/v1/users/me")).status).toBe(200);
  expect((await app.get("/api/v1/site")).status).toBe(200);
  expect((await app.as("made.up.token").get("/api/v1/site")).status).toBe(429);
  await expect(accountsAt(bob).signUp("bobs-friend")).rejects.toThrow(/429/);
  expect((await app.from("203.0.113.9").get("/api/v1/site")).status).toBe(200);
  // A bad token counts against its address, and shares no allowance with other addresses.
  expect((await app.as("a.b.c").get("/api/v1/users/me")).status).toBe(429);
  expect((await app.as("a.b.c").from("203.0.113.9").get("/api/v1/users/me")).status).toBe(401);
});

test("X-Forwarded-For is read in the forms that gateways send, from trusted proxies only", async () => {
  const addressSeenBy = async (app, forwarded) => {
    const reply = await app.from(forwarded).post("/login", { username: "ann", password: PASSWORD });
    return (await app.as(reply.body.token).get("/api/v1/sessions")).body.data[0].address;
  };
  const trusting = await startApp({ TRUST_PROXY: "127.0.0.1, 10.0.0.0/8" });
  await trusting.signUp("ann");
  const forms = {
    "203.0.113.9": "203.0.113.9",
    "203.0.113.9:50123": "203.0.113.9",
    "::ffff:203.0.113.9": "203.0.113.9",
    "[2001:DB8::1]:443": "2001:db8::1",
    "198.51.100.1, 203.0.113.9,10.1.2.3": "203.0.113.9",
    "198.51.100.1, unknown": "127.0.0.1",
  };
  for (const [form, address] of Object.entries(forms))
    expect(await addressSeenBy(trusting, form)).toBe(address);
  expect(
    await addressSeenBy(await startApp({ ...trusting.env, TRUST_PROXY: "" }), "203.0.113.9"),
  ).toBe("127.0.0.1");
});
