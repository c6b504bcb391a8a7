import { execFile } from "node:child_process";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import { startApp } from "../../server/testing/app.ts";
import { codeAt } from "../../server/testing/authenticator.ts";
import { PASSWORD, times } from "../../server/testing/client.ts";
import { startHttpServer } from "../../server/testing/http-server.ts";
import { createClient, GatehouseError } from "./index.ts";

const ANN = { username: "ann", password: PASSWORD };
const BOB = { username: "bob", password: PASSWORD };
const MINUTE = 60_000;

const eventually = (read) => expect.poll(read, { timeout: 15_000 });

/** A client that reaches a real server under `/auth`, through a relay that a test can disturb. */
async function start(settings = {}) {
  const app = await startApp(settings);
  const relay = { calls: [], isDown: false, beforeReply: async (_procedure) => {} };
  const { url } = await startHttpServer(async (request, response) => {
    const procedure = request.url.replace("/auth/trpc/", "");
    relay.calls.push(procedure);
    if (relay.isDown) return request.destroy();
    const { authorization } = request.headers;
    const reply = await app.send(request.method, `/trpc/${procedure}`, {
      headers: { "content-type": "application/json", ...(authorization && { authorization }) },
      body: (await text(request)) || undefined,
    });
    await relay.beforeReply(procedure);
    response.writeHead(reply.status).end(reply.text);
  });
  const auth = createClient({ url: `${url}/auth/` });
  onTestFinished(auth.close);
  return {
    app,
    auth,
    relay,
    refreshes: () => relay.calls.filter((name) => name === "auth.refresh").length,
    access: async (token) => (await app.as(token).get("/protected")).code ?? "ok",
  };
}

/** Keeps a reply back until `release` is called. */
function gate() {
  const steps = {};
  const reached = new Promise((resolve) => Object.assign(steps, { reach: resolve }));
  const released = new Promise((resolve) => Object.assign(steps, { release: resolve }));
  const wait = () => {
    steps.reach();
    return released;
  };
  return { reached, wait, release: steps.release };
}

/** Moves one of the device's clocks, and no timer. The server keeps the real time. */
function shift(app, clock, ms) {
  const real = clock.now.bind(clock);
  const spy = vi.spyOn(clock, "now").mockImplementation(() => real() + ms);
  if (clock === Date) app.clock.advance(-ms);
  onTestFinished(() => spy.mockRestore());
}

test("signs up, out and in, and tells its listeners", async () => {
  const { app, auth, access } = await start();
  const seen = [];
  const stop = auth.onChange((user, { status }) => seen.push([user?.username, status]));
  expect([auth.status, auth.user, await auth.getToken()]).toEqual(["signed-out", null, null]);

  expect(await auth.signUp(ANN)).toMatchObject({ username: "ann" });
  expect(await (await auth.fetch(`${app.url}/protected`)).text()).toBe("Access granted!");
  const token = await auth.getToken();
  await auth.signOut();
  expect(await access(token)).toBe("token_revoked");
  expect((await auth.fetch(`${app.url}/protected`)).status).toBe(401);

  stop();
  await auth.signIn(ANN);
  expect(auth.user.username).toBe("ann");
  expect(seen).toEqual([
    ["ann", "signed-in"],
    [undefined, "signed-out"],
  ]);
});

test("a refusal has the server's code and fields", async () => {
  const { auth } = await start();
  const error = await auth.signUp({ username: "a b", password: PASSWORD }).catch((e) => e);
  expect(error).toBeInstanceOf(GatehouseError);
  expect(error).toMatchObject({ code: "invalid_input", status: 400 });
  expect(error.fields).toEqual({ username: expect.stringContaining("only letters") });
  await expect(auth.signIn(ANN)).rejects.toMatchObject({ code: "invalid_credentials", fields: {} });
});

test("a sign-up that must be verified first signs nobody in", async () => {
  const { auth } = await start({ REQUIRE_VERIFIED_EMAIL: "true" });
  expect(await auth.signUp({ ...ANN, email: "ann@example.com" })).toBeNull();
  expect(auth.status).toBe("signed-out");
  await expect(auth.signIn(ANN)).rejects.toMatchObject({ code: "email_unverified" });
});

test("mistakes in using it are named", async () => {
  expect(() => createClient({})).toThrow("`url`");
  expect(() => createClient({ url: "/auth", mode: "tokens" })).toThrow("`mode`");
  const relative = createClient({ url: "/auth" });
  await expect(relative.signIn(ANN)).rejects.toThrow("must begin with http");
  expect(relative.redirectToSignIn).toThrow("needs a browser");
  relative.close();
  await expect(relative.getToken()).rejects.toThrow("closed");

  const other = await startHttpServer((_request, response) => response.writeHead(404).end("No"));
  await expect(createClient(other).signIn(ANN)).rejects.toMatchObject({
    code: "unreachable",
    status: 404,
  });
});

test("refreshes by itself, and goes on after the server was out of reach", async () => {
  const { auth, relay, refreshes } = await start({ ACCESS_TOKEN_TTL: "1" });
  await auth.signUp(ANN);
  relay.isDown = true;
  await eventually(() => auth.error?.code).toBe("unreachable");
  expect(auth.status).toBe("signed-in");
  const { token } = auth.access;
  relay.isDown = false;
  await eventually(() => auth.access.token).not.toBe(token);
  expect([auth.error, refreshes() > 1]).toEqual([null, true]);
});

test.each([
  ["the device slept", Date],
  ["the date was set back", performance],
])("hands out no expired token after %s, and refreshes once for all", async (_, clock) => {
  const { app, auth, relay, refreshes, access } = await start();
  await auth.signUp(ANN);
  const old = await auth.getToken();
  shift(app, clock, 16 * MINUTE);

  relay.isDown = true;
  const failures = await times(5, () => auth.getToken().catch(({ code }) => code));
  expect([new Set(failures), refreshes()]).toEqual([new Set(["unreachable"]), 1]);
  relay.isDown = false;
  const [token, ...others] = new Set(await times(5, () => auth.getToken()));
  expect([token === old, others, refreshes(), await access(token)]).toEqual([false, [], 2, "ok"]);
});

test("a token that expired on its way to a sleeping device is not handed out", async () => {
  const { app, auth, relay, refreshes } = await start();
  await auth.signUp(ANN);
  relay.beforeReply = async () => refreshes() === 1 && shift(app, Date, 16 * MINUTE);
  await auth.getToken({ refused: auth.access.token });
  expect(refreshes()).toBe(2);
});

test.each([
  ["text", (url) => [url, { method: "POST", body: "one" }]],
  ["a Request", (url) => [new Request(url, { method: "POST", body: "one" })]],
  [
    "a stream",
    (url) => [url, { method: "POST", body: new Blob(["one"]).stream(), duplex: "half" }],
  ],
])("after a 401, fetch sends %s again with a new token, and only once", async (_, request) => {
  const { auth } = await start();
  await auth.signUp(ANN);
  const seen = [];
  const api = await startHttpServer(async (incoming, response) => {
    seen.push([incoming.headers.authorization, await text(incoming)]);
    response.writeHead(401).end();
  });
  const first = await auth.getToken();
  expect((await auth.fetch(...request(api.url))).status).toBe(401);
  const second = await auth.getToken();
  expect(second).not.toBe(first);
  expect(seen).toEqual([first, second].map((token) => [`Bearer ${token}`, "one"]));
});

test("a session that was ended elsewhere gives the 401, and signs out", async () => {
  const { app, auth } = await start();
  await auth.signUp(ANN);
  await (await app.signIn("ann")).delete("/api/v1/sessions/others");
  expect((await auth.fetch(`${app.url}/protected`)).status).toBe(401);
  expect([auth.status, auth.endedBecause]).toEqual(["signed-out", "ended"]);
});

test.each([
  [200, "signed_out"],
  [401, 401],
])("a late %i is neither shown to the next user nor sent again as them", async (status, end) => {
  const { auth, access } = await start();
  await auth.signUp(ANN);
  const annToken = await auth.getToken();
  const held = gate();
  let requests = 0;
  const api = await startHttpServer(async (_request, response) => {
    requests++;
    await held.wait();
    response.writeHead(status).end();
  });
  const outcome = auth.fetch(api.url).then(
    (response) => response.status,
    ({ code }) => code,
  );
  await held.reached;
  await auth.signUp(BOB);
  held.release();
  expect([await outcome, requests, await access(annToken)]).toEqual([end, 1, "token_revoked"]);
});

test("a sign-out that cannot be sent holds, and is sent later", async () => {
  const { auth, relay, access } = await start();
  await auth.signUp(ANN);
  const token = await auth.getToken();
  relay.isDown = true;
  await auth.signOut();
  expect([auth.user, auth.error.code, await access(token)]).toEqual([null, "unreachable", "ok"]);
  relay.isDown = false;
  await eventually(() => access(token)).toBe("token_revoked");
  await eventually(() => auth.error).toBeNull();
});

test.each([
  ["a sign-in", (auth) => auth.signIn(ANN)],
  ["a refresh", (auth) => auth.getToken({ refused: auth.access.token })],
  ["a renewal", (auth) => auth.signOutOthers(ANN)],
])("the late reply to %s does not undo a sign-out", async (_, begin) => {
  const { app, auth, relay } = await start();
  await auth.signUp(ANN);
  const held = gate();
  relay.beforeReply = held.wait;
  const begun = begin(auth).catch(() => {});
  await held.reached;
  const signedOut = auth.signOut();
  held.release();
  await Promise.all([begun, signedOut]);
  expect(auth.user).toBeNull();
  expect(await app.db.selectFrom("sessions").select("id").execute()).toEqual([]);
});

test("a sign-in that had not yet been sent does not undo a sign-out", async () => {
  const { app, auth } = await start();
  await app.signUp("ann");
  const [signIn] = await Promise.allSettled([auth.signIn(ANN), auth.signOut()]);
  expect([signIn.reason?.code, auth.user]).toEqual(["signed_out", null]);
});

test("a password change goes on in a new session, though the token had expired", async () => {
  const { app, auth, access } = await start();
  await auth.signUp(ANN);
  const statuses = new Set();
  auth.onChange((_user, { status }) => statuses.add(status));
  app.clock.advance(16 * MINUTE);
  await auth.changePassword({ current_password: PASSWORD, new_password: "a new long password" });
  const old = await auth.getToken();
  await auth.signOutOthers({ password: "a new long password" });
  const next = await auth.getToken({ refused: auth.access.token });
  expect([await access(old), await access(next)]).toEqual(["token_revoked", "ok"]);
  expect([...statuses]).toEqual(["signed-in"]);
});

test("turns TOTP on, after which a sign-in needs a code", async () => {
  const { app, auth } = await start();
  await auth.signUp(ANN);
  const setup = await app.as(await auth.getToken()).post("/api/v1/auth/totp/setup", ANN);
  const reply = await auth.enableTotp({ code: codeAt(setup.body.secret, Date.now()) });
  expect([Object.keys(reply), auth.user.totp_enabled]).toEqual([["recovery_codes"], true]);
  await auth.signOut();
  await expect(auth.signIn(ANN)).rejects.toMatchObject({ code: "mfa_required" });
  await auth.signIn({ ...ANN, code: reply.recovery_codes[0] });
  expect(auth.status).toBe("signed-in");
});

test("enrols where a second factor is required, and later finishes a sign-in with it", async () => {
  const { auth, access } = await start({ REQUIRE_MFA: "all" });
  const refusal = await auth.signUp(ANN).catch((error) => error);
  expect([refusal.code, auth.user]).toEqual(["mfa_enrollment_required", null]);
  const { secret } = await auth.startTotpEnrollment(refusal);
  const code = codeAt(secret, Date.now());
  const { recovery_codes } = await auth.finishTotpEnrollment({ mfaToken: refusal.mfaToken, code });
  expect(auth.user.totp_enabled).toBe(true);
  await auth.signOut();

  const { mfaToken, factors } = await auth.signIn(ANN).catch((error) => error);
  expect(factors).toEqual(["totp"]);
  await expect(auth.finishSignIn({ mfaToken, code })).rejects.toMatchObject({
    code: "mfa_invalid",
  });
  await auth.finishSignIn({ mfaToken, code: recovery_codes[0] });
  expect(await access(await auth.getToken())).toBe("ok");
});

test("holds a confirmation only while the server would take it", async () => {
  const { app, auth } = await start();
  await auth.signUp(ANN);
  await auth.getToken({ refused: auth.access.token });
  await auth.signOutOthers({ confirmation: auth.getConfirmation() });
  expect(auth.getConfirmation()).toBeNull();

  app.clock.advance(16 * MINUTE);
  const confirmation = await auth.confirm({ password: PASSWORD });
  expect(auth.getConfirmation()).toBe(confirmation);
  shift(app, Date, 5 * MINUTE);
  expect(auth.getConfirmation()).toBeNull();

  await auth.changePassword({ confirmation, new_password: "a new long password" });
  await auth.deleteAccount({
    confirmation: await auth.confirm({ password: "a new long password" }),
  });
  expect([auth.endedBecause, auth.getConfirmation()]).toEqual(["deleted", null]);
});

test("a listener that throws does not stop a sign-out", async () => {
  const { auth, access } = await start();
  await auth.signUp(ANN);
  const token = await auth.getToken();
  const logged = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  auth.onChange(() => {
    throw new Error("The app's own fault");
  });
  await auth.signOut();
  expect([await access(token), logged.mock.calls.length]).toEqual(["token_revoked", 1]);
});

test("a signed-in client keeps no process alive, even unclosed", async () => {
  const app = await startApp();
  const program = `
    import { createClient } from "${new URL("index.ts", import.meta.url)}";
    const auth = createClient({ url: "${app.url}" });
    console.log((await auth.signUp(${JSON.stringify(ANN)})).username);`;
  const flags = ["--import", "tsx", "--input-type=module", "--eval", program];
  const { stdout } = await promisify(execFile)(process.execPath, flags, { timeout: 50_000 });
  expect(stdout).toBe("ann\n");
});
