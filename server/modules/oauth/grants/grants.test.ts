import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { transaction } from "../../../auth/call.ts";
import { HOUR, SECOND } from "../../../runtime/clock.ts";
import { PASSWORD } from "../../../testing/client.ts";
import { NOTES, startProvider } from "../testing/provider.ts";
import { startGrant } from "./grants.ts";
import { subjectTransfer } from "./subjects.ts";

test("each event ends the grants that it should, and the codes that would have become them", async () => {
  const provider = await startProvider({ RATE_LIMIT: "off" });
  const admin = await provider.signUpAdmin();
  const client = await provider.addClient({ trusted: true });
  const change = (fields) => (person) => admin.patch(`/api/v1/users/${person.id}`, fields);
  const withdraw = async (person) => {
    const [{ id }] = (await person.get("/api/v1/connected-apps")).body.data;
    return person.delete(`/api/v1/connected-apps/${id}`);
  };
  const newPassword = { current_password: PASSWORD, new_password: "another long phrase" };
  const ALL = ["plain", "offline", "device", "code", "approved device"];

  // biome-ignore format: a table
  const EVENTS = {
    nothing: [(person) => person.get("/protected"), ALL],
    "signing out": [(person) => person.post("/api/v1/auth/logout"), ["offline", "device"]],
    "signing out everywhere": [(person) => person.post("/api/v1/auth/logout", { everywhere: true }), []],
    "signing the others out": [(person) => person.delete("/api/v1/sessions/others"), []],
    "a new password": [(person) => person.post("/api/v1/auth/password", newPassword), []],
    withdrawing: [withdraw, []],
    "a ban": [change({ disabled: true }), []],
    "new roles": [change({ roles: ["editor"] }), []],
    deletion: [(person) => admin.delete(`/api/v1/users/${person.id}`), []],
  };
  for (const [index, [name, [happen, survivors]]] of Object.entries(EVENTS).entries()) {
    const { id } = await provider.addUser(`person${index}`);
    const browser = provider.browser(`person${index}`);
    const person = { id, ...provider.as((await browser.signIn()).token) };
    async function approvedDevice() {
      const { device_code, user_code } = (await client.post("device", {})).body;
      await browser.mutate("device.decide", { user_code, allow: true });
      return device_code;
    }
    const grants = {
      plain: await client.tokens(browser),
      offline: await client.tokens(browser, { scope: "offline_access" }),
      device: (await client.poll(await approvedDevice())).body,
    };
    const [code, deviceCode] = [await client.code(browser), await approvedDevice()];

    expect((await happen(person)).status, name).toBeLessThan(300);
    const alive = [];
    for (const [kind, { access_token, refresh_token }] of Object.entries(grants)) {
      const isRevoked = provider.services.revocations.list.has(decodeJwt(access_token).sid);
      expect((await client.refresh(refresh_token)).status, name).toBe(isRevoked ? 400 : 200);
      if (!isRevoked) alive.push(kind);
    }
    if ((await client.exchange(code)).status === 200) alive.push("code");
    if ((await client.poll(deviceCode)).status === 200) alive.push("approved device");
    expect(alive, name).toEqual(survivors);
  }
});

test("connected apps show what was allowed, and withdrawing one touches nobody else's", async () => {
  const provider = await startProvider();
  await provider.addUser("bob");
  const [notes, other] = [
    await provider.addClient(),
    await provider.addClient({ client_name: "Other" }),
  ];
  const browser = provider.browser();
  await notes.tokens(browser, { scope: "notes:read", resource: NOTES });
  const { sub } = decodeJwt((await notes.tokens(browser)).id_token);
  const [others, bobs] = [await other.tokens(browser), await notes.tokens(provider.browser("bob"))];

  const ann = await provider.signIn("ann");
  const { data } = (await ann.get("/api/v1/connected-apps?search=notes")).body;
  expect(data).toMatchObject([
    {
      client_name: "Notes",
      scopes: ["notes:read", "openid"],
      resources: [NOTES],
      last_used_at: expect.any(String),
    },
  ]);
  expect((await ann.get("/api/v1/users/me/export")).body.modules["core.oauth"]).toMatchObject({
    subject: sub,
    connected_apps: { length: 2 },
  });

  await ann.delete(`/api/v1/connected-apps/${data[0].id}`);
  expect([
    await other.isActive(others.access_token),
    await notes.isActive(bobs.access_token),
  ]).toEqual([true, true]);
  expect((await browser.visit(notes.urlFor())).page).toBe("/consent");
});

test("a person keeps their sub when they are moved to another installation", async () => {
  const [from, to] = [await startProvider(), await startProvider()];
  const subAt = async (provider) =>
    decodeJwt((await (await provider.addClient()).tokens(provider.browser())).id_token).sub;
  const sub = await subAt(from);
  const exported = (await subjectTransfer.export(from.db, [from.ann.id])).get(from.ann.id);
  await transaction(to.services, (tx) =>
    subjectTransfer.import(tx, to.ann.id, subjectTransfer.schema.parse(exported)),
  );
  expect(await subAt(to)).toBe(sub);
});

test("an app's 101st grant from one person ends the one that was used least lately", async () => {
  const provider = await startProvider();
  const client = await provider.addClient();
  const browser = provider.browser();
  const origin = {
    userId: provider.ann.id,
    parentId: decodeJwt((await browser.signIn()).token).sid,
  };
  const [used, idle] = [await client.tokens(browser), await client.tokens(browser)];
  provider.clock.advance(SECOND);
  await transaction(provider.services, async (tx) => {
    for (let count = 2; count < 100; count++) await startGrant(tx, client, { scopes: [] }, origin);
  });
  await client.refresh(used.refresh_token);
  expect(await client.isActive(idle.access_token)).toBe(true);
  await client.tokens(browser);
  expect([
    await client.isActive(used.access_token),
    await client.isActive(idle.access_token),
  ]).toEqual([true, false]);
});

test("no token outlives its sign-in, unless it has offline_access", async () => {
  const provider = await startProvider({ SESSION_MAX_TTL: "1h" });
  const client = await provider.addClient({ trusted: true });
  const browser = provider.browser();
  await browser.signIn();
  provider.clock.advance(HOUR - 100 * SECOND);
  expect((await client.tokens(browser)).expires_in).toBeLessThan(102);
  expect((await client.tokens(browser, { scope: "offline_access" })).expires_in).toBe(900);
});
