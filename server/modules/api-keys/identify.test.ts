import { expect, test } from "vitest";
import { sweep } from "../../auth/sweep.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../runtime/clock.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD, tally, times } from "../../testing/client.ts";
import { startHost } from "../../testing/host.ts";
import { countQueries } from "../../testing/queries.ts";
import { withChecksum } from "../../verify/prefixed-tokens.ts";
import { saveUses } from "./last-use.ts";
import { access, KEYS, newKey } from "./testing/keys.ts";

async function start(settings = {}, options = {}) {
  const app = await startApp({ API_KEYS: "all", ...settings }, options);
  const [root, ann] = [await app.signUpAdmin(), await app.signUp("ann")];
  const change = (changes) => root.patch(`/api/v1/users/${ann.id}`, changes);
  return { app, root, ann, change };
}

test("a key outlives sign-outs, follows its owner, and ends on every node", async () => {
  const { app, root, ann, change } = await start();
  const other = await startApp(app.env, { clock: app.clock });
  const key = await newKey(ann);
  async function expectEverywhere(expected) {
    expect(await access(app, key)).toBe(expected);
    await other.services.follower.sync();
    await expect.poll(() => access(other, key)).toBe(expected);
  }
  await expectEverywhere("user");
  expect((await key.get("/api/v1/users/me")).body.username).toBe("ann");
  expect((await key.get("/trpc/protected")).status).toBe(200);

  const new_password = "another long password";
  await ann.post("/api/v1/auth/password", { current_password: PASSWORD, new_password });
  await expectEverywhere("user");
  await ann.post("/api/v1/auth/logout", { everywhere: true });
  await expectEverywhere("user");
  await change({ roles: ["editor", "user"] });
  await expectEverywhere("editor,user");
  await change({ roles: ["user"] });
  await expectEverywhere("user");
  await change({ disabled: true });
  await expectEverywhere("token_revoked");
  await change({ disabled: false });
  app.clock.advance(SECOND);
  await expectEverywhere("user");
  await root.delete(`/api/v1/admin/api-keys/${key.id}`);
  await expectEverywhere("token_revoked");

  const last = await newKey(await app.signIn("ann", new_password), { password: new_password });
  expect(await access(app, last)).toBe("user");
  await root.delete(`/api/v1/users/${ann.id}`);
  expect(await access(app, last)).toBe("token_revoked");
});

test("a narrowed key has the roles that it and its owner both have, also for the claims hook", async () => {
  const hooks = { claims: ({ user }) => ({ seen: user.roles.join() }) };
  const { app, change } = await start({ TOKEN_CLAIMS: "name" }, { extensions: { hooks } });
  await change({ roles: ["admin", "editor", "user"], name: "Ann" });
  const ann = await app.signIn("ann");
  const [editor, bare] = [
    await newKey(ann, { roles: ["editor"] }),
    await newKey(ann, { roles: [] }),
  ];
  expect((await editor.get("/api/v1/auth/claims")).body).toMatchObject({
    sub: "ann",
    roles: ["editor"],
    seen: "editor",
    name: "Ann",
    amr: ["key"],
    key_id: editor.id,
  });
  expect((await editor.get("/api/v1/users")).status).toBe(403);
  expect(await access(app, bare)).toBe("");
  await change({ roles: ["billing", "user"] });
  expect(await access(app, editor)).toBe("");
});

test("a key expires on time though it is cached, and otherwise outlasts any session", async () => {
  const { app, ann } = await start({ SESSION_IDLE_TTL: "5m", SESSION_MAX_TTL: "20m" });
  const expires_at = new Date(app.clock.now() + MINUTE).toISOString();
  const [brief, lasting] = [await newKey(ann, { expires_at }), await newKey(ann)];
  expect([await access(app, brief), await access(app, lasting)]).toEqual(["user", "user"]);
  app.clock.advance(MINUTE);
  expect(await access(app, brief)).toBe("token_expired");

  for (const wait of [4 * MINUTE, 14 * MINUTE, HOUR, 400 * DAY]) {
    app.clock.advance(wait);
    await sweep(app.services);
    expect(await access(app, lasting)).toBe("user");
  }
  await (await app.signIn("ann")).delete(`${KEYS}/${lasting.id}`);
  expect(await access(app, lasting)).toBe("token_revoked");
});

test("a key that is deleted while two nodes first see it stops on both", async () => {
  const { app, ann } = await start();
  const other = await startApp(app.env);
  for (let round = 0; round < 5; round++) {
    const key = await newKey(ann);
    await Promise.all([access(app, key), ann.delete(`${KEYS}/${key.id}`), access(other, key)]);
    expect(await access(app, key)).toBe("token_revoked");
    await other.services.follower.sync();
    await expect.poll(() => access(other, key)).toBe("token_revoked");
  }
  expect(
    await app.db.selectFrom("sessions").selectAll().where("kind", "is not", null).execute(),
  ).toEqual([]);
});

test("a known key, junk and forgeries cost no query, and uses are saved in one", async () => {
  const { app, ann } = await start();
  const [one, two, gone] = [await newKey(ann), await newKey(ann), await newKey(ann)];
  await ann.delete(`${KEYS}/${gone.id}`);
  await times(6, (index) => access(app, [one, two][index % 2]));
  const sessions = app.db.selectFrom("sessions").selectAll().where("kind", "=", "api key");
  expect(await sessions.execute()).toHaveLength(2);

  app.clock.advance(MINUTE);
  await app.services.follower.sync();
  const forged = withChecksum(`gth_${"0".repeat(56)}`);
  const junk = ["gth_", one.key.slice(0, -1), `${one.key}0`, `gth_${"a".repeat(5000)}`, forged];
  const checks = async () => {
    for (const key of [one, two]) expect(await access(app, key)).toBe("user");
    for (const key of junk) expect(await access(app, { key })).toBe("token_invalid");
  };
  expect(await countQueries(app, checks)).toBe(0);
  // The clock is put back, so that a slow machine cannot make the refusal lapse.
  const at = app.clock.now();
  const retries = async () => {
    for (let count = 0; count < 5; count++) {
      app.clock.advance(at - app.clock.now());
      expect(await access(app, gone)).toBe("token_revoked");
    }
  };
  expect(await countQueries(app, retries)).toBe(1);

  expect(await countQueries(app, () => saveUses(app.services))).toBe(1);
  expect(await countQueries(app, () => saveUses(app.services))).toBe(0);
  for (const { last_used_at } of (await ann.get(KEYS)).body.data)
    expect(Date.parse(last_used_at)).toBeGreaterThanOrEqual(at);
});

test("a flood of unknown keys holds up no good one, and a busy key gets 429", async () => {
  const { app, ann } = await start({ RATE_LIMIT: "10" });
  const [busy, calm] = [await newKey(ann), await newKey(ann)];
  const unknown = (index) => withChecksum(`gth_${String(index).padStart(56, "0")}`);
  const flood = await times(20, (index) => app.as(unknown(index)).get("/api/v1/users/me"));
  expect(Object.keys(tally(flood))).toEqual(["401", "429"]);

  expect(tally(await times(12, () => busy.get("/api/v1/users/me")))).toEqual({ 200: 10, 429: 2 });
  expect((await calm.get("/api/v1/users/me")).status).toBe(200);
  expect((await ann.delete(`${KEYS}/${busy.id}`)).status).toBe(204);
});

test("the library takes a key as a bearer token, and nothing takes one from a cookie", async () => {
  const app = await startHost({ settings: { API_KEYS: "all" } });
  const ann = await app.signUp("ann");
  const { key } = await newKey(ann);
  expect((await app.gatehouse.authenticate({ authorization: `Bearer ${key}` })).id).toBe(ann.id);

  const inCookie = (token) => app.with({ cookie: `gatehouse_access=${token}` });
  for (const path of ["/protected", "/api/v1/users/me"]) {
    expect((await inCookie(ann.token).get(path)).status).toBe(200);
    expect((await inCookie(key).get(path)).code).toBe("token_invalid");
  }
});
