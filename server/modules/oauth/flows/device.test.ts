import { expect, test } from "vitest";
import { sweep } from "../../../auth/sweep.ts";
import { HOUR, MINUTE, SECOND } from "../../../runtime/clock.ts";
import { stoppedClock } from "../../../testing/app.ts";
import { tally, times } from "../../../testing/client.ts";
import { RETENTION } from "../retention.ts";
import { NOTES, startProvider } from "../testing/provider.ts";

async function start(fields = {}, options = {}) {
  const provider = await startProvider(
    { TRUST_PROXY: "127.0.0.1" },
    { clock: stoppedClock(), ...options },
  );
  const client = await provider.addClient({ token_endpoint_auth_method: "none", ...fields });
  const browser = provider.browser();
  await browser.signIn();
  const begin = async (more = {}) => (await client.post("device", more)).body;
  const poll = async ({ device_code }) => (await client.poll(device_code)).body.error ?? "ok";
  return { ...provider, client, browser, begin, poll };
}

test("a device waits, is slowed down, and is approved by its code however that is typed", async () => {
  const { begin, poll, browser, clock, client, addClient } = await start({}, { nodes: 2 });
  const device = await begin({ scope: "notes:read", resource: NOTES });
  expect(device).toMatchObject({
    user_code: expect.stringMatching(/^[B-Z]{4}-[B-Z]{4}$/),
    expires_in: 600,
    interval: 5,
  });
  expect([await poll(device), await poll(device)]).toEqual(["authorization_pending", "slow_down"]);
  clock.advance(5 * SECOND);
  expect(await poll(device)).toBe("authorization_pending");
  expect((await (await addClient()).poll(device.device_code)).body.error).toBe("invalid_grant");

  const user_code = device.user_code.toLowerCase().replace("-", " ");
  expect(await browser.mutate("device.find", { user_code })).toMatchObject({
    app: { client_name: "Notes" },
    scopes: ["notes:read"],
    resource: NOTES,
    user_code: device.user_code,
  });
  await browser.mutate("device.decide", { user_code, allow: true });
  expect(await browser.mutate("device.decide", { user_code, allow: true })).toEqual({
    code: "user_code_invalid",
  });

  const replies = await times(6, () => client.poll(device.device_code));
  expect(tally(replies)).toEqual({ 200: 1, 400: 5 });
  const { refresh_token } = replies.find(({ status }) => status === 200).body;
  expect((await client.refresh(refresh_token)).body.scope).toBe("notes:read");
});

test("a device is told of a refusal and of its code's end, and is swept an hour later", async () => {
  const { begin, poll, browser, clock, services, addClient } = await start();
  const [refused, late] = [await begin(), await begin()];
  const decide = ({ user_code }, allow) => browser.mutate("device.decide", { user_code, allow });
  await decide(refused, false);
  expect(await decide(refused, true)).toEqual({ code: "user_code_invalid" });

  const editors = await addClient({ roles: ["editor"] });
  expect(await decide((await editors.post("device", {})).body, true)).toEqual({
    code: "oauth_role_missing",
  });
  const web = await addClient({ grant_types: ["authorization_code"] });
  expect((await web.post("device", {})).body.error).toBe("unauthorized_client");
  expect((await begin({ scope: "unknown" })).error).toBe("invalid_scope");

  clock.advance(10 * MINUTE);
  await sweep(services, undefined, RETENTION);
  expect([await poll(refused), await poll(late)]).toEqual(["access_denied", "expired_token"]);
  expect(await decide(late, true)).toEqual({ code: "user_code_invalid" });
  clock.advance(HOUR + SECOND);
  await sweep(services, undefined, RETENTION);
  expect(await poll(late)).toBe("invalid_grant");
});

test("asking for codes, and guessing them, are both limited", async () => {
  const { begin, browser, client } = await start();
  const { user_code } = await begin();
  for (let count = 1; count < 30; count++) expect(await begin()).toHaveProperty("device_code");
  expect((await client.post("device", {})).status).toBe(429);
  expect((await client.post("device", {}, { "x-forwarded-for": "192.0.2.1" })).status).toBe(200);

  for (let count = 0; count < 10; count++) {
    const procedure = count % 2 ? "device.find" : "device.decide";
    const guess = await browser.mutate(procedure, { user_code: "AAAA-AAAA", allow: true });
    expect(guess).toEqual({ code: "user_code_invalid" });
  }
  expect(await browser.mutate("device.find", { user_code })).toEqual({ code: "rate_limited" });
});
