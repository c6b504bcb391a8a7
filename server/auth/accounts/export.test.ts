import { expect, test } from "vitest";
import { createTable, id, references, string } from "../../index.ts";
import { startApp } from "../../testing/app.ts";
import { enableTotp } from "../../testing/authenticator.ts";
import { PASSWORD, tally, times } from "../../testing/client.ts";
import { ANN, startAppWithMail } from "../../testing/mail-app.ts";

const EXPORT = "/api/v1/users/me/export";

test("a user's download has all of their data, none of anyone else's, and no secret", async () => {
  const { app, resetToken } = await startAppWithMail({ TRUST_PROXY: "127.0.0.1" });
  const [ann, bob] = [
    await app.signUp("ann", { email: ANN, profile: { pet: "cat" } }),
    await app.signUp("bob"),
  ];
  for (const [user, text] of [
    [ann, "mine"],
    [bob, "theirs"],
  ]) {
    await user.post("/api/v1/tasks", { title: `${text} task` });
    const post = (
      await user.post("/api/v1/posts", { title: `${text} post`, content: "Text", tags: [text] })
    ).body;
    await user.post(`/api/v1/posts/${post.id}/publish`);
    await user.post("/api/v1/posts/1/comments", { content: `${text} comment` });
  }
  await (await app.signUpAdmin())
    .from("203.0.113.9")
    .patch(`/api/v1/users/${ann.id}`, { metadata: { plan: "pro" } });
  await Promise.all([enableTotp(ann), resetToken()]);

  // Also what a feature stored before it was switched off.
  const { body, text } = await (await startApp({ ...app.env, FEATURES: "blog" }))
    .as(ann.token)
    .get(EXPORT);
  expect(body).toMatchObject({
    user: { email: ANN, profile: { pet: "cat" }, metadata: { plan: "pro" }, totp_enabled: true },
    sessions: [{ address: "127.0.0.1" }],
    networks: [{ network: "127.0.0.1" }],
    modules: {
      tasks: { tasks: [{ title: "mine task" }] },
      blog: {
        posts: [{ title: "mine post" }],
        tags: [{ tag: "mine" }],
        comments: [{ content: "mine comment" }],
      },
    },
  });
  expect(body.audit_log.map(({ event }) => event)).toEqual([
    "user_created",
    "signed_in",
    "metadata_changed",
    "totp_enabled",
  ]);
  expect(text).not.toMatch(/theirs|203\.0\.113\.9|argon2|search_text/);
  for (const [table, column] of [
    ["totp", "sealed_secret"],
    ["recovery_codes", "code_mac"],
    ["links", "token_hash"],
    ["sessions", "sealed_salt"],
  ]) {
    for (const row of await app.db.selectFrom(table).select(column).execute())
      expect(text).not.toContain(row[column]);
  }
});

test("a module's rows come along unasked, without what is named like a secret or merely mentions the user", async () => {
  const columns = {
    id,
    user_id: references("users"),
    label: string(9),
    api_key: string(9),
    secret_hash: string(9),
    accessToken: string(9),
    apikey: string(9),
  };
  const reviews = createTable("reviews", { id, reviewer_id: references("users", "no action") });
  const modules = { hooks: { migrations: [[createTable("hooks", columns), reviews]] } };
  const app = await startApp({}, { extensions: { modules } });
  const ann = await app.signUp("ann");
  await app.db
    .insertInto("hooks")
    .values({
      user_id: ann.id,
      label: "a",
      api_key: "k",
      secret_hash: "h",
      accessToken: "t",
      apikey: "k",
    })
    .execute();
  expect((await ann.get(EXPORT)).body.modules.hooks).toEqual({
    hooks: [{ id: 1, user_id: ann.id, label: "a" }],
  });
  expect(tally(await times(10, () => ann.get(EXPORT)))).toEqual({ 200: 9, 429: 1 });
});

test("last_sign_in_at is the time of the last sign-in, not of a refresh or a failure", async () => {
  const app = await startApp();
  const ann = await app.signUp("ann");
  const read = async () => (await ann.get("/api/v1/users/me")).body.last_sign_in_at;
  app.clock.advance(60_000);
  await Promise.all([app.refresh(ann.refresh_token), app.login("ann", "wrong")]);
  expect(await read()).toBe(ann.user.last_sign_in_at);
  const { user } = (await app.login("ann", PASSWORD)).body;
  expect([await read(), user.last_sign_in_at > ann.user.last_sign_in_at]).toEqual([
    user.last_sign_in_at,
    true,
  ]);
});
