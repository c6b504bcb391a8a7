import { createTRPCClient, httpBatchLink, httpLink } from "@trpc/client";
import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { MINUTE } from "../runtime/clock.ts";
import { startApp, stoppedClock } from "../testing/app.ts";
import { accountsAt, createClient, PASSWORD } from "../testing/client.ts";
import { HOSTS, startHost } from "../testing/host.ts";

const FRIEND = "https://friend.example";
const batch = (...names: string[]) => `/trpc/${names.join()}?batch=1&input=%7B%7D`;
const checks = (count: number) => batch(...Array(count).fill("protected"));
/** No shortcut takes a query that it does not know, and no route minds this one. */
const theLongWay = (path: string) => `${path}${path.includes("?") ? "&" : "?"}long`;

const PATHS = [
  ...Array(5).fill("/protected"),
  "/protected?role=admin",
  ...Array(3).fill("/forward-auth"),
  ...Array(2).fill("/trpc/protected"),
  ...[1, 3, 20, 21].map(checks),
  "/trpc/protected?batch=1",
  "/trpc/protected,protected",
  batch("protected", "users.me"),
  "/trpc/users.me",
];
const FORWARDED = {
  "x-forwarded-proto": "https",
  "x-forwarded-host": "wiki.example",
  "x-forwarded-uri": "/page",
  "x-forwarded-method": "GET",
};
const EXTRA_HEADERS = [
  { "x-forwarded-host": "unlisted.example" },
  { origin: FRIEND },
  { origin: "https://stranger.example" },
  { "x-forwarded-method": "POST", "sec-fetch-site": "cross-site" },
  { "sec-websocket-version": "13", "sec-fetch-site": "cross-site" },
  { "content-type": "application/json" },
  { "content-type": "multipart/form-data" },
  { "trpc-accept": "application/jsonl" },
];

/** Takes a new browser through the hand-over, and then signs it out if asked to. */
async function appCookie(app, { isEnded }) {
  const { basePath, publicUrl } = app.services.config;
  const gatehouse = createClient(app.url + basePath);
  const get = (path, headers) => gatehouse.send("GET", path, { headers, redirect: "manual" });
  const cookiesIn = ({ headers }) =>
    headers
      .getSetCookie()
      .map((line) => line.split(";")[0])
      .join("; ");
  const nextIn = ({ headers }, site) => headers.get("location").slice(site.length);

  const credentials = { username: "zoë", password: PASSWORD, mode: "cookie" };
  const own = { cookie: cookiesIn(await gatehouse.post("/login", credentials)) };
  const begun = await get("/forward-auth", { ...FORWARDED, accept: "text/html" });
  const uri = nextIn(await get(nextIn(begun, publicUrl), own), "https://wiki.example");
  const callback = { ...FORWARDED, "x-forwarded-uri": uri, cookie: cookiesIn(begun) };
  const cookie = cookiesIn(await get("/forward-auth", callback));
  if (isEnded) await gatehouse.with(own).post("/api/v1/auth/logout");
  expect((await get("/forward-auth", { ...FORWARDED, cookie })).status).toBe(isEnded ? 401 : 200);
  return { cookie };
}

/** Two nodes of one installation, and a credential of each kind, good and bad. */
async function twoNodes(settings: Record<string, string>) {
  const clock = stoppedClock();
  const first = await startApp(
    { API_KEYS: "all", PROXY_APPS: "https://wiki.example", METRICS_TOKEN: "scraper", ...settings },
    { clock },
  );
  const base = first.services.config.basePath;
  const accounts = accountsAt(createClient(first.url + base));
  const expired = await accounts.signUp("Zoë");
  clock.advance(15 * MINUTE);
  const [live, ended] = [await accounts.signIn("zoë"), await accounts.signIn("zoë")];
  await ended.post("/api/v1/auth/logout");
  const { key } = (await live.post("/api/v1/api-keys", { name: "ci", password: PASSWORD })).body;
  const appCookies = [
    await appCookie(first, { isEnded: false }),
    await appCookie(first, { isEnded: true }),
  ];
  await first.close();

  const { basePath, publicUrl } = first.services.config;
  const cookie = `${publicUrl.startsWith("https") ? "__Host-" : ""}gatehouse_access`;
  const good = [live.token, live.token, key];
  const bad = [expired.token, ended.token, `${live.token.slice(0, -5)}AAAAA`, `${key}x`, "x"];
  const credentials = [...good, ...good, ...bad].flatMap((token) => [
    { authorization: `Bearer ${token}` },
    { cookie: `a=b; ${cookie}=${token}` },
  ]);
  async function start() {
    const app = await startApp({ ...first.env, RATE_LIMIT: "3" }, { clock });
    app.logged.length = 0;
    return { ...app, ...createClient(app.url + basePath), routed: vi.spyOn(app.server, "routing") };
  }
  const [short, long] = [await start(), await start()];
  return { short, long, credentials: [{}, ...credentials], appCookies };
}

const withoutChance = (text: string) =>
  text
    .replace(/[\da-f]{8}-[\da-f-]{27}/g, "ID")
    .replace(/"time":"[^"]*"|,"ms":[\d.]+|"retry_after":\d+/g, "");

function whatMatters({ status, text, headers }, isCors: boolean) {
  // With no Origin, nobody reads CORS's headers, and no cache may keep these replies.
  const matters = ([name]) => name !== "date" && (isCors || !/^(access-control-|vary)/.test(name));
  const shown = [...headers].filter(matters).map(([name, value]) => {
    const goesByTheClock = name === "retry-after" || (name === "content-length" && status !== 200);
    return goesByTheClock ? name : `${name}: ${withoutChance(value)}`;
  });
  return { status, text: withoutChance(text), shown };
}

async function records(node) {
  const { text } = await node.as("scraper").get("/metrics");
  return {
    counts: text.match(/^gatehouse_\w+_(total|count)\{.*/gm).sort(),
    lines: node.logged
      .filter((line) => /"path":"[^"]*(protected|users|forward)|refused/.test(line))
      .map(withoutChance),
  };
}

test.each([
  ["by default", {}],
  [
    "with CORS, under https and a base path",
    { CORS_ORIGINS: FRIEND, PUBLIC_URL: "https://example.com/auth" },
  ],
  ["when successes are logged", { LOG_LEVEL: "debug" }],
])("a shortcut changes no reply, log line or count, %s", async (_name, settings) => {
  const { short, long, credentials, appCookies } = await twoNodes(settings);
  const request = fc.record({
    method: fc.constantFrom(...Array(8).fill("GET"), "HEAD", "POST", "OPTIONS"),
    path: fc.constantFrom(...PATHS),
    credential: fc.constantFrom(...credentials),
    extra: fc.constantFrom({}, {}, {}, ...EXTRA_HEADERS),
  });
  const isLogged = "LOG_LEVEL" in settings;
  const requests = fc.sample(request, { seed: 20, numRuns: isLogged ? 40 : 200, unbiased: true });
  for (const credential of appCookies)
    for (const extra of [{}, ...EXTRA_HEADERS])
      requests.push({ method: "GET", path: "/forward-auth", credential, extra });
  const statuses = new Set();

  for (const { method, path, credential, extra } of requests) {
    const init = {
      headers: { ...(path === "/forward-auth" && FORWARDED), ...credential, ...extra },
    };
    const [quick, slow] = await Promise.all([
      short.send(method, path, init),
      long.send(method, theLongWay(path), init),
    ]);
    const isCors = "origin" in extra;
    expect(whatMatters(quick, isCors), `${method} ${path}`).toEqual(whatMatters(slow, isCors));
    statuses.add(quick.status);
  }

  expect(long.routed).toHaveBeenCalledTimes(requests.length);
  expect(short.routed.mock.calls.length < requests.length).toBe(!isLogged);
  if (!isLogged) expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 401, 403, 429]));
  expect(await records(short)).toEqual(await records(long));
});

test.each(["Express, at a path", "Fastify"])(
  "tRPC's own clients take the shortcut, in %s",
  async (name) => {
    const host = await startHost({ mount: HOSTS[name] });
    const ann = await host.signUp("ann");
    const options = { url: `${host.url}/trpc`, headers: { authorization: `Bearer ${ann.token}` } };
    // Only the server reads one as text, and only when tRPC's handler has made it.
    const readResponse = vi.spyOn(Response.prototype, "text");
    onTestFinished(() => readResponse.mockRestore());
    for (const link of [httpLink(options), httpBatchLink(options)]) {
      const { query } = createTRPCClient({ links: [link] }).protected;
      expect(await Promise.all([query(), query()])).toEqual(Array(2).fill("Access granted!"));
    }
    expect(readResponse).not.toHaveBeenCalled();

    expect(await ann.access()).toBe("ok");
    await ann.post("/api/v1/auth/logout");
    expect(await ann.access()).toBe("token_revoked");
    readResponse.mockClear();
    const refusal = createTRPCClient({ links: [httpLink(options)] }).protected.query();
    await expect(refusal).rejects.toMatchObject({ data: { reason: "token_revoked" } });
    expect(readResponse).toHaveBeenCalledOnce();
  },
);
