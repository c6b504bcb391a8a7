import { decodeJwt } from "jose";
import { expect, test } from "vitest";
import { createUser } from "../../auth/accounts/create.ts";
import {
  endHeldBy,
  organizationProcedure,
  prepareIdentity,
  router,
  startChild,
  transaction,
  z,
} from "../../index.ts";
import { MINUTE } from "../../runtime/clock.ts";
import { stoppedClock } from "../../testing/app.ts";
import { PASSWORD, times } from "../../testing/client.ts";
import { accept, ORGANIZATIONS, startTeams } from "./testing/team.ts";

const rowsOf = (app) =>
  app.db.selectFrom("sessions").select("id").where("kind", "=", "organization").execute();

test("a token names the organisation, and its roles there never count on the site, nor the reverse", async () => {
  const guarded = (...roles) =>
    organizationProcedure(...roles)
      .output(z.unknown())
      .query(({ ctx }) => ctx.organization);
  const routes = {
    any: guarded(),
    member: guarded("member"),
    admin: guarded("admin"),
    billing: guarded("billing", "owner"),
  };
  const { app, person, team } = await startTeams(
    {},
    { extensions: { modules: { mine: { router: router(routes) } } } },
  );
  const [ann, bob, cat, root] = [
    await person("ann"),
    await person("bob"),
    await person("cat"),
    await app.signUpAdmin(),
  ];
  const acme = await team(ann, [
    [bob, "admin"],
    [cat, "billing"],
    [root, "member"],
  ]);

  const reply = await bob.post(`${acme.path}/token`);
  expect(Object.keys(reply.body)).toEqual(["token", "token_type", "expires_in"]);
  expect(decodeJwt(reply.body.token)).toMatchObject({
    uid: bob.id,
    org_id: acme.id,
    org_roles: ["admin"],
    roles: ["user"],
    amr: ["pwd"],
  });
  const asBob = app.as(reply.body.token);
  expect((await asBob.get("/trpc/mine.any")).body.result.data).toEqual({
    id: acme.id,
    roles: ["admin"],
  });
  expect((await asBob.get("/api/v1/users")).status).toBe(403);

  const statuses = (caller) =>
    Promise.all(
      Object.keys(routes).map(async (name) => (await caller.get(`/trpc/mine.${name}`)).status),
    );
  expect(await statuses(await acme.as(ann))).toEqual([200, 200, 200, 200]);
  expect(await statuses(asBob)).toEqual([200, 200, 200, 403]);
  expect(await statuses(await acme.as(cat))).toEqual([200, 403, 403, 200]);
  expect(await statuses(await acme.as(root))).toEqual([200, 200, 403, 403]);
  expect(await statuses(root), "an access token").toEqual([403, 403, 403, 403]);
  expect(await statuses(app)).toEqual([401, 401, 401, 401]);
});

test("a token opens its own organisation alone, and gains nothing that would outlast it", async () => {
  const { person, team } = await startTeams();
  const [ann, bob] = [await person("ann"), await person("bob")];
  const [acme, second, bobs] = [
    await team(ann, [[bob, "member"]]),
    await team(ann),
    await team(bob),
  ];
  const held = await acme.as(ann);
  expect((await held.get(ORGANIZATIONS)).body.data).toMatchObject([{ id: acme.id }]);
  expect((await held.get(second.path)).status).toBe(404);
  expect((await held.post(`${second.path}/token`)).status).toBe(404);
  expect((await held.patch(acme.member(bob), { roles: ["admin"] })).status).toBe(200);

  for (const reply of [
    await held.post(`${acme.path}/token`),
    await held.post(ORGANIZATIONS, { name: "More" }),
    await accept(held, await bobs.invite(ann.email)),
    await held.patch(acme.member(bob), { roles: ["owner"] }),
    await held.post(`${acme.path}/invitations`, { email: "eve@example.com", roles: ["owner"] }),
    await held.post(`${acme.path}/hand-over`, { user_id: bob.id }),
    await held.delete(acme.member(ann)),
    await held.delete(acme.path),
    await held.post("/api/v1/auth/totp/setup", { password: PASSWORD }),
  ])
    expect(reply.code).toBe("forbidden");
});

test("a change of membership ends that member's tokens for it at once, and no others", async () => {
  const { app, person, team } = await startTeams();
  const [ann, bob] = [await person("ann"), await person("bob")];
  const [bobs, laptop] = [await team(bob), await app.signIn("bob")];
  const changes = {
    roles: (acme) => ann.patch(acme.member(bob), { roles: ["admin"] }),
    removal: (acme) => ann.delete(acme.member(bob)),
    leaving: (acme) => bob.delete(acme.member(bob)),
    deletion: (acme) => ann.delete(acme.path),
  };
  for (const [name, change] of Object.entries(changes)) {
    const acme = await team(ann, [[bob, "member"]]);
    const held = [
      await acme.as(bob),
      await acme.as(laptop),
      await acme.as(ann),
      await bobs.as(bob),
      bob,
    ];
    await ann.patch(acme.member(bob), { roles: ["member"] });
    expect(await held[0].access(), "the same roles again").toBe("ok");
    await change(acme);
    const anns = name === "deletion" ? "token_revoked" : "ok";
    expect(await Promise.all(held.map((each) => each.access())), name).toEqual([
      "token_revoked",
      "token_revoked",
      anns,
      "ok",
      "ok",
    ]);
  }

  const [here, there] = [await bobs.as(bob), await bobs.as(laptop)];
  await bob.post("/api/v1/auth/logout");
  expect([await here.access(), await there.access()]).toEqual(["token_revoked", "ok"]);
});

test("no token that is asked for during a demotion keeps the old roles", async () => {
  const { app, person, team } = await startTeams();
  const [ann, bob] = [await person("ann"), await person("bob")];
  for (let round = 0; round < 4; round++) {
    const acme = await team(ann, [[bob, "admin"]]);
    const replies = await times(7, (index) =>
      index === round + 1
        ? ann.patch(acme.member(bob), { roles: ["member"] })
        : bob.post(`${acme.path}/token`),
    );
    expect(replies.map(({ status }) => status)).toEqual(Array(7).fill(200));
    for (const token of replies.flatMap(({ body }) => body.token ?? [])) {
      const isLive = (await app.as(token).get("/protected")).status === 200;
      expect(isLive).toBe(decodeJwt(token).org_roles[0] === "member");
    }
  }
});

test("tokens share one session, and none outlives the token that asked for it", async () => {
  const { app, person, team } = await startTeams(
    { ACCESS_TOKEN_TTL: "15m" },
    { clock: stoppedClock() },
  );
  const ann = await person("ann");
  const acme = await team(ann);
  const lifeOf = async (asker) => (await asker.post(`${acme.path}/token`)).body.expires_in;
  expect(await times(5, () => lifeOf(ann))).toEqual(Array(5).fill(900));

  app.clock.advance(10 * MINUTE);
  const refreshed = app.as((await app.refresh(ann.refresh_token)).body.token);
  expect([await lifeOf(ann), await lifeOf(refreshed), await lifeOf(ann)]).toEqual([300, 900, 300]);
  app.clock.advance(10 * MINUTE);
  expect(await lifeOf(refreshed)).toBe(300);
  expect(await rowsOf(app)).toHaveLength(1);
});

test("a key's token has the key's roles and life, ends with it, and claims no sign-in", async () => {
  // A stand-in for any module's bearer token, since modules do not know each other.
  const keys = new Map();
  const bearer = { prefix: "key_", identify: async (_services, token) => keys.get(token) };
  const extensions = { modules: { keys: { bearer } } };
  const { app, person, team } = await startTeams(
    { REQUIRE_MFA: "robot" },
    { extensions, clock: stoppedClock() },
  );
  async function keyOf({ id: userId }) {
    const live = await transaction(app.services, (tx) =>
      startChild(tx, { kind: "key", holder: "1", userId }),
    );
    const identity = await prepareIdentity(app.services, { ...live.account, roles: ["user"] });
    keys.set(
      `key_${userId}`,
      identity(live, { amr: ["key"] }, new Date(app.clock.now() + MINUTE)).value,
    );
    return {
      ...app.as(`key_${userId}`),
      end: () =>
        transaction(app.services, (tx) => endHeldBy(tx, { kind: "key", holder: "1", userId })),
    };
  }

  const root = await person("root", { roles: ["admin"] });
  const [acme, key] = [await team(root), await keyOf(root)];
  const held = await acme.as(key);
  const { roles, amr, auth_time, exp, iat } = decodeJwt(held.token);
  expect([roles, amr, auth_time, exp - iat]).toEqual([["user"], ["key"], undefined, 60]);
  expect((await key.delete(acme.path)).code, "a person's key").toBe("forbidden");
  const unverified = await person("bob", { email_verified: false });
  const link = await acme.invite(unverified.email);
  expect((await accept(await keyOf(unverified), link)).code, "it would verify").toBe("forbidden");
  await key.end();
  expect(await held.access()).toBe("token_revoked");

  const robot = await keyOf(
    await createUser(app.services, { username: "robot", service: true, roles: ["robot"] }),
  );
  const its = await team(robot);
  const [first] = [await its.as(robot), await its.as(robot)];
  expect(await rowsOf(app), "REQUIRE_MFA does not apply").toHaveLength(1);
  expect((await first.delete(its.path)).code).toBe("forbidden");
  expect((await robot.delete(its.path)).status, "a service account's key").toBe(204);
});
