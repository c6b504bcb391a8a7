import { expect, test } from "vitest";
import { updateUser } from "../../auth/accounts/manage.ts";
import { codeAt } from "../../testing/authenticator.ts";
import {
  badges,
  OLD_HASH,
  OLD_PASSWORD,
  OLD_SECRET,
  startImporter,
} from "../../testing/transfer.ts";

const person = (username, more = {}) => ({ username, email: `${username}@example.com`, ...more });
const UPDATE = { update: true };

test("a mended row is said to differ, and --update applies it", async () => {
  const { app, run, users } = await startImporter();
  const first = [person("ann", { password: OLD_HASH }), person("bob")];
  const mended = [
    person("ann", { password: OLD_HASH, banned: true }),
    person("bob", { password: OLD_HASH, totp_secret: OLD_SECRET, id: "b" }),
  ];
  await run(first);
  const before = await users();
  expect(await run(mended)).toMatchObject({
    differs: 2,
    problems: [
      expect.stringMatching(/^1: it differs .* in disabled. --update/),
      expect.stringMatching(
        /^2: it differs .* in external_id, password_hash, totp_secret. --update/,
      ),
    ],
  });
  expect(await run(mended, { ...UPDATE, dryRun: true })).toMatchObject({ updated: 2 });
  expect(await users()).toEqual(before);

  expect(await run(mended, UPDATE)).toMatchObject({ updated: 2, problems: [] });
  // The first file is silent on the ban and the factor, and so takes neither away.
  expect(await run(first, UPDATE)).toMatchObject({ unchanged: 2 });
  expect((await app.login("ann", OLD_PASSWORD)).code).toBe("account_disabled");
  expect((await app.login("bob", OLD_PASSWORD)).code).toBe("mfa_required");
  expect(
    (await app.login("bob", OLD_PASSWORD, { code: codeAt(OLD_SECRET, Date.now()) })).status,
  ).toBe(200);
  expect(await run(mended, UPDATE)).toMatchObject({ unchanged: 2 });
  const events = await app.db
    .selectFrom("audit_log")
    .select("event")
    .where("username", "=", "ann")
    .execute();
  expect(events).toContainEqual({ event: "user_disabled" });
});

test("--update leaves alone an account that was used, changed, deleted or never imported", async () => {
  const { app, run, users } = await startImporter();
  const file = (more) =>
    ["used", "changed", "deleted", "own"].map((name) =>
      person(name, { password: OLD_HASH, ...more }),
    );
  await app.signUp("own");
  await run(file());
  const [, used, changed, deleted] = await users();
  await app.login("used", OLD_PASSWORD);
  await app.db.deleteFrom("sessions").where("user_id", "=", used.id).execute();
  await updateUser(app.services, { id: changed.id, disabled: true });
  await app.db.deleteFrom("users").where("id", "=", deleted.id).execute();
  const before = await users();

  expect(await run(file({ role: "admin" }), UPDATE)).toMatchObject({
    unchanged: 1,
    problems: [
      expect.stringMatching(/^1: .* in roles. That has been used or changed/),
      expect.stringMatching(/^2: .* in roles. That has been used or changed/),
      expect.stringMatching(/^4: it is a duplicate/),
    ],
  });
  expect(await users()).toEqual(before);
});

test("--update takes nobody else's row for a mended one", async () => {
  const { run, users } = await startImporter();
  const twice = [
    person("ann", { disabled: true }),
    person("ann", { disabled: false, password: OLD_HASH }),
  ];
  await run([...twice, person("bob", { id: 1, email_verified: true })]);
  const others = [...twice, { username: "bob", email: "another@example.com" }];
  expect(await run(others, UPDATE)).toMatchObject({ unchanged: 1, updated: 0, refused: 2 });

  // The same id shows that only the address was mended, and nobody has verified the new one.
  await run([{ username: "bob", email: "mended@example.com", id: 1 }], UPDATE);
  expect(await users()).toMatchObject([
    { disabled: true },
    { email: "mended@example.com", email_verified: false },
  ]);
});

test("what release 0.1.0 imported is recognised, and what it lost is brought along", async () => {
  const { app, run, users } = await startImporter();
  await run([
    person("ann", { password: OLD_HASH }),
    person("bob"),
    person("cy", { password: OLD_HASH }),
  ]);
  await app.db
    .updateTable("imported_rows")
    .set({ user_id: null, facts_mac: null, account_mac: null })
    .execute();
  await app.login("cy", OLD_PASSWORD);
  const file = [
    person("ann", { password: OLD_HASH, is_banned: true }),
    person("bob", { hash: OLD_HASH }),
    person("cy", { password: OLD_HASH, id: 3 }),
  ];
  expect(await run([person("ann", { password: OLD_HASH, id: 1 })])).toMatchObject({ unchanged: 1 });
  expect(await run(file)).toMatchObject({ differs: 2, unchanged: 1 });
  expect(await run(file, UPDATE)).toMatchObject({ updated: 2, unchanged: 1 });
  expect(await users()).toMatchObject([
    { disabled: true },
    { password_hash: `imported:${OLD_HASH}` },
    { external_id: null },
  ]);
});

test("a module's refusal costs one row, and --update adds what a module lacks", async () => {
  const { app, run } = await startImporter({}, { extensions: { modules: { badges } } });
  const line = (username, labels) => ({ gatehouse_export: 1, username, badges: labels });
  expect(
    await run([line("ann", ["a"]), line("bob", ["b", "a"]), line("cy", ["c"]), line("di", "d")]),
  ).toMatchObject({
    imported: 2,
    problems: [
      expect.stringMatching(/^2: column badges/),
      expect.stringMatching(/^4: column badges/),
    ],
  });
  expect(await run([line("ann", ["a", "b"])], UPDATE)).toMatchObject({ updated: 1 });
  const labels = await app.db.selectFrom("badges").select("label").orderBy("label").execute();
  expect(labels.map(({ label }) => label)).toEqual(["a", "b", "c"]);
});
