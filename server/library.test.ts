import { execFile } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { text as readText } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { createTRPCClient, httpBatchLink } from "@trpc/client";
import express from "express";
import { describe, expect, onTestFinished, test } from "vitest";
import { createGatehouse } from "./library.ts";
import { packageRoot } from "./runtime/package-root.ts";
import { startApp } from "./testing/app.ts";
import { accountsAt, createClient, PASSWORD, signedIn } from "./testing/client.ts";
import { HOSTS, startHost } from "./testing/host.ts";
import { openMailbox } from "./testing/mailbox.ts";
import { GENERATED_KEYS } from "./testing/settings.ts";
import { freshStorage, scratchFolder } from "./testing/storage.ts";
import { claimsOf, createVerifier, expressGuard } from "./verify/index.ts";

const HTML = { headers: { accept: "text/html" } };
const typed = (type, body) => ({ headers: { "content-type": type }, body });

describe.each(Object.entries(HOSTS))("in %s", (_name, mount) => {
  test.each(["/auth", "/api/v2/id", ""])(
    "at %j, it serves its API and pages and leaves the rest",
    async (path) => {
      const app = await startHost({ mount, path });
      const password = "Zoë + a & b = c %20";
      const ann = await app.signUp("ann", { password, profile: { tags: ["a", { b: null }] } });
      expect(ann.user.profile).toEqual({ tags: ["a", { b: null }] });
      const form = await app.send("POST", "/login", {
        body: new URLSearchParams({ username: "ann", password }),
      });
      expect([await ann.access(), form.status]).toEqual(["ok", 200]);

      const trpc = createTRPCClient({ links: [httpBatchLink({ url: `${app.url}/trpc` })] });
      expect((await trpc.login.mutate({ username: "ann", password })).user.id).toBe(ann.id);
      expect(
        (await ann.send("POST", "/api/v1/auth/logout", typed("application/json"))).status,
      ).toBe(204);

      const page = await app.send("GET", "/login", HTML);
      const [base, script] = [/<base href="([^"]*)"/, /<script[^>]* src="([^"]*)"/].map(
        (tag) => tag.exec(page.text)[1],
      );
      const asset = await fetch(new URL(script, new URL(base, app.origin)));
      expect([base, asset.headers.get("content-type")]).toEqual([
        `${path}/`,
        expect.stringContaining("javascript"),
      ]);

      for (const other of ["/orders", `${path || "/login"}or`, "/api/orders"])
        expect((await app.host.send("GET", other, HTML)).text).toBe("the host");
    },
  );
});

describe.each([
  ["the library", (settings) => startHost({ settings })],
  [
    "the server",
    async (settings) => {
      const app = await startApp({ ...settings, PUBLIC_URL: "http://localhost:8080/auth/" });
      const client = createClient(`${app.url}/auth`);
      return {
        ...client,
        ...accountsAt(client),
        url: `${app.url}/auth`,
        publicUrl: "http://localhost:8080/auth",
      };
    },
  ],
])("under a path, %s", (_name, start) => {
  test("has its links, keys, cookies and documents there", async () => {
    const mailbox = await openMailbox();
    onTestFinished(mailbox.close);
    const app = await start({ ...GENERATED_KEYS, SMTP_URL: mailbox.SMTP_URL });
    const { publicUrl = app.url } = app;
    const ann = await app.signUp("ann", { email: "ann@example.com" });
    expect((await mailbox.next("ann@example.com", /^Verify/)).link).toContain(
      `${publicUrl}/verify-email#`,
    );
    expect((await app.get("/openapi.json")).body.servers).toEqual([{ url: "/auth" }]);
    for (const page of ["", "/swagger"])
      expect((await app.send("GET", page, HTML)).text).toContain('<base href="/auth/"');

    const jwks = {
      jwksUrl: `${app.url}/.well-known/jwks.json`,
      issuer: publicUrl,
      audience: "gatehouse",
    };
    for (const options of [{ url: app.url }, jwks]) {
      const verifier = await createVerifier(options);
      onTestFinished(verifier.close);
      expect((await verifier.verify(ann.token)).sub).toBe("ann");
    }

    const browser = app.with({ origin: new URL(publicUrl).origin });
    const { headers } = await accountsAt(browser).login("ann", PASSWORD, { mode: "cookie" });
    const cookie = headers
      .getSetCookie()
      .map((line) => line.split(";")[0])
      .join("; ");
    expect((await browser.with({ cookie }).post("/api/v1/auth/refresh")).status).toBe(200);
  });
});

test("a server with a path answers only probes outside it, and says where it is", async () => {
  const app = await startApp({ PUBLIC_URL: "http://localhost:8080/auth" });
  for (const path of ["/login", "/", "/authx/login", "/protected"]) {
    const { status, body } = await app.send("GET", path, HTML);
    expect([status, body.error]).toEqual([404, expect.stringContaining("under /auth/")]);
  }
  expect([(await app.get("/ready")).status, (await app.get("/auth/ready")).status]).toEqual([
    200, 200,
  ]);
});

test("behind a body parser, the limits hold, and JSON that was read as a form is refused", async () => {
  const app = await startHost({ mount: HOSTS["Express, behind its body parsers"] });
  const send = async (type, body) => (await app.send("POST", "/login", typed(type, body))).code;
  const json = JSON.stringify({ username: "ann", password: "a+b" });
  expect([
    await send("application/json", JSON.stringify({ password: "x".repeat(20_000) })),
    await send("application/json", `{"a":${"[".repeat(7000)}${"]".repeat(7000)}}`),
    await send("application/x-www-form-urlencoded", json),
    await send("application/json", Buffer.from(json.replace("+", "ä"), "latin1")),
    await send("text/plain", json),
    await send("application/json; charset=utf-16le", Buffer.from(json, "utf16le")),
  ]).toEqual([
    "too_large",
    "invalid_input",
    "unsupported_media_type",
    "invalid_input",
    "invalid_credentials",
    "invalid_credentials",
  ]);
});

test("a body that the host has swallowed is an error that names the remedy, not a hang", async () => {
  const mount = (handler) => (request, response) =>
    readText(request).then(() => handler(request, response));
  const app = await startHost({ mount });
  expect((await app.login("ann")).status).toBe(500);
  expect(app.logged.join()).toContain("Mount the handler before it");
});

test("authenticate takes a token or the cookie, checks roles and origins, and obeys a ban at once", async () => {
  const app = await startHost();
  const { authenticate, users } = app.gatehouse;
  const ann = await app.signUp("ann");
  const [bearer, cookie] = [
    { authorization: `Bearer ${ann.token}` },
    { cookie: `gatehouse_access=${ann.token}` },
  ];
  const outcome = (...given) =>
    authenticate(...given).then(
      ({ username }) => username,
      ({ code }) => code,
    );

  expect(await authenticate(bearer)).toMatchObject({
    id: ann.id,
    username: "ann",
    roles: ["user"],
  });
  expect([
    await outcome(new Headers(bearer), "user", "admin"),
    await outcome({ ...cookie, origin: app.origin }),
    await outcome({ ...cookie, origin: "https://elsewhere.example" }),
    await outcome(bearer, "admin"),
    await outcome({}),
  ]).toEqual(["ann", "ann", "cross_site_request", "forbidden", "token_missing"]);
  await users.update(ann.id, { disabled: true });
  expect(await outcome(bearer)).toBe("token_revoked");
});

test("authenticate says so when it is given a request in place of its headers", async () => {
  const { gatehouse, origin } = await startHost();
  for (const mistake of [{ headers: {} }, new Request(origin), undefined])
    await expect(gatehouse.authenticate(mistake)).rejects.toThrow("Pass request.headers");
  await expect(gatehouse.authenticate({ headers: "a header" })).rejects.toMatchObject({
    code: "token_missing",
  });
});

test("a guard with the library's verifier answers as Gatehouse does", async () => {
  const whoAmI = (request, response) => response.json(claimsOf(request).uid);
  const app = await startHost({
    mount: (handler, _path, { verifier }) =>
      express()
        .use(handler)
        .post("/me", expressGuard(verifier), whoAmI)
        .get("/staff", expressGuard(verifier, "admin"), whoAmI),
  });
  const ann = await app.signUp("ann");
  const from = (origin) => app.host.with({ cookie: `gatehouse_access=${ann.token}`, origin });
  expect([
    (await app.host.as(ann.token).post("/me")).body,
    (await from(app.origin).post("/me")).body,
    (await from("https://elsewhere.example").post("/me")).code,
  ]).toEqual([ann.id, ann.id, "cross_site_request"]);

  const outcome = ({ status, body, headers }) => [
    status,
    body.error,
    headers.get("www-authenticate"),
  ];
  for (const token of ["", "a.b.c", ann.token]) {
    const own = await app.as(token).get("/protected?role=admin");
    expect(outcome(await app.host.as(token).get("/staff"))).toEqual(outcome(own));
  }
});

test.each([
  ["/auth", "", 1],
  ["/auth", "/id", 1],
  ["/auth", "/auth/v2", 0],
  ["/AUTH", "/auth", 0],
])("mounted at %s with %j as PUBLIC_URL's path, it warns %i times", async (at, path, count) => {
  const app = await startHost({ path, mount: (handler) => express().use(at, handler) });
  for (const page of ["login", "register"])
    expect((await app.host.get(`${at}/${page}`)).status).toBe(404);
  expect(app.logged.filter((line) => line.includes(`mounted at ${at}`))).toHaveLength(count);
});

test("server code manages users by the API's rules, and can make the first admin", async () => {
  const app = await startHost();
  const { users, createSetupLink } = app.gatehouse;
  const token = (await createSetupLink()).split("#token=")[1];
  const root = signedIn(
    app,
    await app.post("/api/v1/auth/setup", { token, username: "root", password: PASSWORD }),
  );
  expect(await createSetupLink()).toBeUndefined();

  const ann = await users.create({
    email: "Ann@example.com",
    password: PASSWORD,
    external_id: "42",
  });
  expect([
    await users.get(ann.id),
    await users.find("ANN@example.com"),
    await users.find("x"),
  ]).toEqual([ann, ann, undefined]);
  expect((await root.get("/api/v1/users?external_id=42")).body.data).toEqual([ann]);
  await expect(users.update(ann.id, { roles: ["No Good"] })).rejects.toMatchObject({
    code: "invalid_input",
  });
  await expect(users.delete(root.id)).rejects.toMatchObject({ code: "last_admin" });
  await users.endSessions(root.id);
  await users.delete(ann.id);
  expect([await root.access(), await users.find(ann.username)]).toEqual([
    "token_revoked",
    undefined,
  ]);
});

test("two instances in one server share no account, token or cookie", async () => {
  const app = express();
  const first = await startHost({
    mount: (handler) => app.use(handler),
    settings: { METRICS_TOKEN: "m" },
  });
  const settings = { ...first.env, ...(await freshStorage()), PUBLIC_URL: `${first.origin}/staff` };
  const second = await createGatehouse({ settings: { ...settings, LOG_LEVEL: "silent" } });
  onTestFinished(second.close);
  app.use(second.handler);

  const jar = new Map();
  async function visit(path, body) {
    const cookie = [...jar].map((pair) => pair.join("=")).join("; ");
    const reply = await first.host.with({ cookie }).post(path, body);
    for (const line of reply.headers.getSetCookie()) jar.set(...line.split(";")[0].split("="));
    return reply.body;
  }
  const account = { password: PASSWORD, mode: "cookie" };
  const { token } = await visit("/auth/api/v1/auth/register", { username: "ann", ...account });
  await visit("/staff/api/v1/auth/register", { username: "bob", ...account });
  expect([
    (await visit("/auth/api/v1/auth/refresh")).user.username,
    (await visit("/staff/api/v1/auth/refresh")).user.username,
    (await first.host.as(token).get("/staff/protected")).code,
  ]).toEqual(["ann", "bob", "token_invalid"]);
});

test("close lets a request finish, then answers 503, and can be called twice", async () => {
  let closing = Promise.resolve();
  const app = await startHost({
    hooks: {
      beforeSignUp() {
        closing = app.gatehouse.close();
      },
    },
  });
  expect((await app.signUp("ann")).user.username).toBe("ann");
  await Promise.all([closing, app.gatehouse.close()]);
  expect((await app.login("ann")).code).toBe("unavailable");
});

test.each([
  [{ settings: { REGISTRATON: "closed" } }, /no setting named REGISTRATON/],
  [{ settings: { PUBLIC_URL: "http://localhost/a b" } }, /^PUBLIC_URL must be/],
  [{ settings: { RATE_LIMIT: {} } }, /^RATE_LIMIT must be/],
  [{ hooks: { beforeSignup() {} } }, /hooks has the unknown name beforeSignup.*beforeSignUp/],
  [{ hooks: { claims: {} } }, /hooks.claims must be a function/],
  [{ beforeSignUp() {} }, /unknown name beforeSignUp/],
  [{ modules: [{}] }, /modules must be an object/],
  [{ modules: { users: {} } }, /cannot be named users/],
  [{ modules: { notes: { router: {} } } }, /modules.notes.router must be made by router/],
  [{ modules: { tasks: {} }, settings: { FEATURES: "tasks" } }, /name of a sample/],
])("%j is refused before anything is written", async (options, message) => {
  const DATA_DIR = scratchFolder();
  await expect(
    createGatehouse({ ...options, settings: { DATA_DIR, ...options.settings } }),
  ).rejects.toThrow(message);
  expect(readdirSync(DATA_DIR)).toEqual([]);
});

test("importing it does nothing, a failed start ends no process, and close leaves nothing open", async () => {
  const [cwd, storage] = [scratchFolder(), await freshStorage()];
  const script = `
    import { readdirSync } from "node:fs";
    import { createServer } from "node:http";
    const state = () => JSON.stringify([process.eventNames(), process.env, readdirSync(".")]);
    const before = state();
    const { createGatehouse } = await import(${JSON.stringify(pathToFileURL(join(packageRoot(), "dist/server/library.js")))});
    console.log(state() === before);

    const settings = { ...${JSON.stringify(storage)}, LOG_LEVEL: "silent", METRICS_TOKEN: "m", JWT_SECRET: "s".repeat(32) };
    const gatehouse = await createGatehouse({ settings, hooks: { onEvent() {}, claims() {} } });
    await createGatehouse({ settings: { ...settings, APP_SECRET: "w".repeat(32) } }).catch(() => console.log("refused"));
    const server = createServer(gatehouse.handler).listen(0, "127.0.0.1");
    await new Promise((listening) => server.once("listening", listening));
    const body = JSON.stringify({ email: "ann@example.com", password: "correct horse battery" });
    const url = "http://127.0.0.1:" + server.address().port + "/api/v1/auth/register";
    console.log((await fetch(url, { method: "POST", body })).status);
    server.close();
    await gatehouse.close();
    console.log(["SIGINT", "SIGTERM", "uncaughtException"].some((name) => process.listenerCount(name)), process.exitCode);`;
  // It ends by itself only if no handle is left.
  const { stdout } = await promisify(execFile)(
    process.execPath,
    ["--input-type=module", "-e", script],
    { cwd, timeout: 50_000 },
  );
  expect(stdout.trim().split("\n")).toEqual(["true", "refused", "201", "false undefined"]);
});

test("a request whose client left before it was handed over is dropped, and close does not wait for it", async () => {
  const [leaving, listeners] = [new AbortController(), []];
  const mount = (handler) => (request, response) => {
    response.on("close", () =>
      setImmediate(() => {
        const before = response.listenerCount("close");
        handler(request, response);
        listeners.push(response.listenerCount("close") - before);
      }),
    );
    leaving.abort();
  };
  const app = await startHost({ mount });
  await expect(app.send("GET", "/health", { signal: leaving.signal })).rejects.toThrow();
  await expect.poll(() => listeners, { timeout: 30_000 }).toEqual([0]);
});

test("behind a proxy that names every request's URL, the home page under a path is no stray check", async () => {
  const app = await startHost();
  const asked = async (uri) =>
    (await app.with({ "x-original-uri": uri }).send("GET", "/", HTML)).status;
  expect([await asked("/auth/"), await asked("/app/secret")]).toEqual([200, 404]);
});
