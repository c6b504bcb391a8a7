import { decodeJwt } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { startApp } from "../testing/app.ts";
import { accountsAt, PASSWORD, signedIn, tally, times } from "../testing/client.ts";

/** Each sign-in comes from an address of its own, and the limiter's minute never ends. */
async function limitedApp(RATE_LIMIT = "3") {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => vi.useRealTimers());
  const app = await startApp({ RATE_LIMIT, TRUST_PROXY: "127.0.0.1" });
  let addresses = 0;
  const elsewhere = () => accountsAt(app.from(`203.0.113.${++addresses}`));
  const session = async () => signedIn(app, await elsewhere().login("ann"));
  await elsewhere().signUp("ann");
  return { app, session };
}

async function useUp(caller) {
  expect(tally(await times(40, () => caller.get("/api/v1/users/me")))).toEqual({ 200: 3, 429: 37 });
}

test("a session that uses its allowance up leaves the owner's other sessions theirs", async () => {
  const { session } = await limitedApp();
  const [thief, owner] = [await session(), await session()];
  await useUp(thief);
  expect((await owner.get("/api/v1/users/me")).status).toBe(200);
});

test("more sessions buy ten allowances at most", async () => {
  const { session } = await limitedApp("1");
  const replies = [];
  for (let n = 0; n < 11; n++) replies.push(await (await session()).get("/api/v1/users/me"));
  expect(tally(replies)).toEqual({ 200: 10, 429: 1 });
});

// biome-ignore format: a table
test.each([
  ["logout", (ann) => ann.post("/api/v1/auth/logout", { everywhere: true })],
  ["logout by refresh token", (ann) => ann.post("/api/v1/auth/logout", { refresh_token: ann.refresh_token, everywhere: true })],
  ["signing a device out", (ann, phone) => ann.delete(`/api/v1/sessions/${decodeJwt(phone.token).sid}`)],
  ["signing the others out", (ann) => ann.delete("/api/v1/sessions/others")],
  ["renewing", (ann) => ann.delete("/api/v1/sessions/others", { renew: true, password: PASSWORD })],
  ["changing the password", (ann) => ann.post("/api/v1/auth/password", { current_password: PASSWORD, new_password: "a new long password" })],
])("%s works when the session and its address have no allowance left", async (_name, act) => {
  const { app, session } = await limitedApp();
  const [ann, phone] = [await session(), await session()];
  await useUp(ann);
  await times(4, () => app.get("/api/v1/site"));
  expect((await act(ann, phone)).status).toBeLessThan(300);
  expect(await phone.access()).toBe("token_revoked");
});

test("what hashes a password has a limit of its own", async () => {
  const ann = await (await limitedApp()).session();
  const replies = [
    ...(await times(2, () =>
      ann.post("/api/v1/auth/password", { current_password: "x", new_password: "y" }),
    )),
    ...(await times(2, () =>
      ann.delete("/api/v1/sessions/others", { renew: true, password: "x" }),
    )),
  ];
  expect(tally(replies)).toEqual({ 401: 3, 429: 1 });
});

test("signing out others when there are none stores nothing", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  await ann.delete("/api/v1/sessions/others");
  const entries = await app.db.selectFrom("audit_log").select("event").execute();
  expect(entries).not.toContainEqual({ event: "sessions_ended" });
});

test("a session that refreshes in a loop stops no other at its address, and made-up ones are limited", async () => {
  const { app, session } = await limitedApp();
  const [looping, other] = [await session(), await session()];
  expect(tally(await times(40, () => app.refresh(looping.refresh_token)))).toEqual({
    200: 3,
    429: 37,
  });
  expect((await app.refresh(other.refresh_token)).status).toBe(200);

  const stranger = accountsAt(app.from("198.51.100.1"));
  expect(tally(await times(4, () => stranger.refresh("junk")))).toEqual({ 401: 3, 429: 1 });
  const madeUp = (n) => stranger.refresh(`${n + 1}.0.${"A".repeat(43)}`);
  expect(tally(await times(31, madeUp))).toEqual({ 401: 30, 429: 1 });
});
