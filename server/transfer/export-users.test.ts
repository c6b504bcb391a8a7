import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { createUser } from "../auth/accounts/create.ts";
import { saveAccount } from "../auth/accounts/store.ts";
import { transaction } from "../auth/call.ts";
import { saveSecret } from "../auth/totp/store.ts";
import { codeAt } from "../testing/authenticator.ts";
import { runCli } from "../testing/process.ts";
import { freshStorage, scratchFolder } from "../testing/storage.ts";
import { badges, OLD_HASH, OLD_PASSWORD, OLD_SECRET, startImporter } from "../testing/transfer.ts";
import { exportUsers } from "./export-users.ts";

const SEED = 19;
// Decomposed, so it matches only while its hash is known to be of the normalised password.
const PASSWORD = "a\u0308 long password";

// Among them, texts that would mean something else in another system's file.
const text = fc.oneof(
  fc
    .string({ unit: "grapheme", minLength: 1, maxLength: 12 })
    .filter((each) => each === each.trim() && !each.includes("\0")),
  fc.constantFrom("null", "banned", '{"a":1}', "'quoted", OLD_HASH),
);
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 3 });
const data = fc.dictionary(
  fc.constantFrom("plan", "banned", "$date", "password"),
  fc.oneof(text, fc.boolean(), fc.nat()),
);
const time = fc.date({ min: new Date(0), max: new Date("2029-01-01"), noInvalidDate: true });
const person = fc.record({
  password: fc.constantFrom("own", "own", "foreign", "none"),
  totp: fc.constantFrom("on", "unfinished", "none"),
  isDeleted: fc.constantFrom(false, false, false, true),
  badgeCount: fc.nat(2),
  hasEmail: fc.boolean(),
  facts: fc.record({
    name: maybe(text),
    email_verified: fc.boolean(),
    ownership: fc.constantFrom("settled", "claimed", "contested"),
    roles: fc.subarray(["admin", "banned", "user"]),
    disabled: fc.constantFrom(false, false, true),
    service: fc.constantFrom(false, false, false, true),
    metadata: data,
    profile: data,
    external_id: maybe(text),
    locale: maybe(fc.constantFrom("de", "pt-BR")),
    created_at: time,
    last_sign_in_at: maybe(time),
    expires_at: maybe(fc.constant(new Date("2099-01-01"))),
  }),
});

async function enrol(
  { services, db },
  { password, totp, isDeleted, badgeCount, hasEmail, facts },
  username,
) {
  const made = await createUser(services, { username, password: PASSWORD });
  const password_hash = { own: made.password_hash, foreign: `imported:${OLD_HASH}`, none: null }[
    password
  ];
  const email = hasEmail ? `${username}@example.com` : null;
  await transaction(services, async (tx) => {
    await saveAccount(tx.db, made, { ...facts, email, password_hash, totp_enabled: totp === "on" });
    if (totp !== "none") await saveSecret(tx, made.id, OLD_SECRET);
    await badges.transfer.import(
      tx,
      made.id,
      ["a", "b"].slice(0, badgeCount).map((label) => username + label),
    );
  });
  if (isDeleted) await db.deleteFrom("users").where("id", "=", made.id).execute();
}

async function exported({ app }) {
  const path = join(scratchFolder(), "users.jsonl");
  await exportUsers(app.services, path);
  return { path, text: readFileSync(path, "utf8") };
}

test("exported users arrive whole in another database, and sign in there as before", async () => {
  const options = { extensions: { modules: { badges } } };
  const people = fc.array(person, { minLength: 15, maxLength: 25 });
  const property = fc.asyncProperty(people, async (people) => {
    // The first is always SQLite. The second is whichever kind the suite is run on.
    const from = await startImporter(await freshStorage(""), options);
    const to = await startImporter({}, options);
    for (const [index, each] of people.entries())
      await enrol(from.app, each, index ? `u${index}` : "null");

    const first = await exported(from);
    expect(await to.runPath(first.path)).toMatchObject({ problems: [], dropped: [] });
    expect(await to.users()).toEqual(await from.users());
    expect((await exported(to)).text).toBe(first.text);
    const badgesOf = ({ app }) =>
      app.db.selectFrom("badges").selectAll().orderBy("label").execute();
    expect(await badgesOf(to)).toEqual(await badgesOf(from));

    for (const [index, { password, totp, isDeleted, facts }] of people.entries()) {
      if (password === "none" || isDeleted || facts.disabled || facts.service) continue;
      const login = (more) =>
        to.app.login(
          index ? `u${index}` : "null",
          password === "own" ? PASSWORD : OLD_PASSWORD,
          more,
        );
      if (totp === "on") expect((await login()).code).toBe("mfa_required");
      expect(
        (await login(totp === "on" ? { code: codeAt(OLD_SECRET, Date.now()) } : {})).status,
      ).toBe(200);
    }
    // The database's counter has moved past the ids that were kept.
    expect((await to.app.signUp("newcomer")).id).toBeGreaterThan((await from.users()).at(-1).id);
  });
  await fc.assert(property, { seed: SEED, numRuns: 3, endOnFailure: true });
});

test("an id that may have been someone else's is not used again", async () => {
  const { app, run, users } = await startImporter();
  const line = (id, username) => ({ gatehouse_export: 1, id, username });
  const emptied = () => app.db.deleteFrom("users").execute();
  await run([line(5, "ann")]);
  await emptied();
  expect((await run([line(5, "bob")])).notes).toContainEqual(expect.stringMatching(/new id/));
  const { id } = await app.signUp("registered");
  await emptied();
  await run([line(id, "cy")]);
  const [cy] = await users();
  expect([cy.id > id, cy.external_id]).toEqual([true, String(id)]);
});

test("the command writes a file for its owner alone, and never over another", async () => {
  const { app, run } = await startImporter();
  await run([{ username: "ann", totp_secret: OLD_SECRET }]);
  const folder = scratchFolder();
  const path = join(folder, "users.jsonl");
  const config = join(app.env.DATA_DIR, "own.mjs");
  const transfer = '{ key: "own", export: async (db, ids) => new Map([[ids[0], "kept"]]) }';
  writeFileSync(config, `export default { modules: { own: { transfer: ${transfer} } } };`);
  expect(await runCli(["users", "export", path, "--config", config], app.env)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Exported 1 account.*Recovery codes.*: 1/s),
  });
  expect(JSON.parse(readFileSync(path, "utf8"))).toMatchObject({
    totp_secret: OLD_SECRET,
    own: "kept",
  });
  if (process.platform !== "win32") expect(statSync(path).mode & 0o777).toBe(0o600);
  await expect(exportUsers(app.services, path)).rejects.toThrow(/exists already/);

  // An export that fails leaves no part of a file.
  await app.db.updateTable("totp").set({ sealed_secret: "damaged" }).execute();
  await expect(exportUsers(app.services, join(folder, "more.jsonl"))).rejects.toThrow();
  expect(readdirSync(folder)).toEqual(["users.jsonl"]);
});
