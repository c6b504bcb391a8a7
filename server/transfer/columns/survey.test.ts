import fc from "fast-check";
import { expect, test } from "vitest";
import { OLD_HASH, OLD_SECRET, startImporter } from "../../testing/transfer.ts";
import { UnsettledColumns } from "./survey.ts";

const SEED = 19;

test("a column that may bear on access stops the run, until it is ignored", async () => {
  const { run, users } = await startImporter();
  const cases = [
    ["account_frozen", { account_frozen: true }],
    ["ISBLACKLISTED", { ISBLACKLISTED: 1 }],
    ["not_banned", { not_banned: false }],
    ["can_login", { can_login: false }],
    ["status", { status: 0 }],
    ["status", { status: "pending" }],
    ["state", { state: "blocked" }],
    ["groups", { groups: ["staff", "Banned"] }],
    ["expires_at", { expires_at: "2024-01-01" }],
    ["flags.ban.since", { flags: { ban: { since: 2020 } } }],
    ["app_metadata.banned", { app_metadata: { plan: "pro", banned: true } }],
    ["ban_status", { ban_status: "active" }],
    ["mfa_status", { mfa_status: "enabled" }],
    ["ban.reason", { ban: { reason: "fraud" } }],
    ["has_password", { has_password: OLD_HASH }],
    ["kennwort", { kennwort: "x" }],
    ["c7", { c7: OLD_HASH }],
    ["c7", { c7: "5f4dcc3b5aa765d61d8327deb882cf99" }],
    ["login.token", { login: JSON.stringify({ token: OLD_HASH }) }],
    ["needs_new_password", { needs_new_password: "Y" }],
    ["verified", { verified: true }],
    ["c8", { c8: OLD_SECRET }],
    ["mfaInfo.phoneInfo", { mfaInfo: [{ phoneInfo: "+15555550100" }] }],
    ["mfa_factors.phone", { mfa_factors: [{ phone: { value: "+15555550100" } }] }],
    ["credentials.webauthn", { credentials: [{ type: "webauthn" }] }],
    ["requiredActions.CONFIGURE_TOTP", { requiredActions: ["CONFIGURE_TOTP"] }],
    [
      "totpDevices.another_app",
      { totpDevices: [{ secretKey: OLD_SECRET }, { secretKey: "B".repeat(16) }] },
    ],
    ["otp_totp.totpdevice", { model: "otp_totp.totpdevice", fields: { key: "00" } }],
    [
      "account.emailaddress.verified",
      { model: "account.emailaddress", fields: { verified: true } },
    ],
    ["frozen", { gatehouse_export: 1, frozen: true }],
  ];
  for (const [column, fields] of cases) {
    const entries = [{ username: "ann" }, { username: "bob", ...fields }];
    const stop = await run(entries).catch((error) => error.message);
    expect(stop).toBe(`Nothing was imported. Say what these columns mean: ${column}.`);
    const settled = await run(entries, { ignore: [column], dryRun: true });
    expect(settled).toMatchObject({ problems: [], dropped: expect.arrayContaining([column]) });
  }
  expect(await users()).toEqual([]);
});

test("what vendors' exports always hold, and what loses nothing, is only reported", async () => {
  const { run } = await startImporter();
  const harmless = {
    ...{
      confirmation_token: "a".repeat(40),
      confirmation_sent_at: "2024-01-01",
      is_super_admin: true,
    },
    ...{ phone_confirmed_at: "2024-01-01", email_change_confirm_status: 1, recovery_token: "x" },
    ...{ last_password_reset: "2024-01-01", password_set_date: "2024-01-01", phone_verified: true },
    ...{
      LockoutEnabled: 1,
      SecurityStamp: OLD_SECRET,
      PhoneNumberConfirmed: 1,
      AccessFailedCount: 3,
    },
    ...{
      remember_token: "x",
      remember_digest: OLD_HASH,
      reset_password_token: "x",
      unlock_token: "x",
    },
    ...{ unverified_email_addresses: "b@example.com", disableableCredentialTypes: ["otp"] },
    ...{
      user_status: "0",
      banReason: "spam",
      user_activation_key: "x",
      last_active_at: "2024-01-01",
      state: "CA",
    },
    ...{
      account_frozen: false,
      can_login: true,
      newsletter_enabled: false,
      marital_status: "single",
    },
  };
  const entry = {
    username: "ann",
    password: OLD_HASH,
    banned: true,
    user_metadata: { email_verified: true },
  };
  expect(await run([{ ...entry, ...harmless }])).toMatchObject({
    imported: 1,
    dropped: Object.keys(harmless),
  });
});

test("a mistake in --map is named, and a repeated column can be told apart", async () => {
  const { run, users } = await startImporter();
  const csv = "who,out,out\nann,1,0\n";
  const settled = { map: ["username=who"], ignore: ["out#2"] };
  const faults = [
    [{ ...settled, map: ["username=who", "exiled=out"] }, /FIELD is one of email/],
    [{ ...settled, map: ["username=who", "disabled=uot"] }, /uot, but the file has only: who, out/],
    [{ ...settled, ignore: ["Who"] }, /two meanings/],
    [{ map: settled.map }, /more than one column named out.*--ignore 'out#2'/],
  ];
  for (const [options, reason] of faults) await expect(run(csv, options)).rejects.toThrow(reason);
  const own = run([{ gatehouse_export: 1, username: "ann", out: 1 }], { map: ["disabled=out"] });
  await expect(own).rejects.toThrow(/takes no --map/);
  await run(csv, { ...settled, map: ["username=who", "disabled=out"] });
  expect(await users()).toMatchObject([{ username: "ann", disabled: true }]);
});

const words = (text) => fc.constantFrom(...text.split(" "));
const STYLES = [
  (parts) => parts.join("_"),
  (parts) => parts.join(" ").toUpperCase(),
  (parts) => parts.map((part) => part[0].toUpperCase() + part.slice(1)).join(""),
];
/** A name that a person might give to such a column. */
const nameWith = (stems) =>
  fc
    .tuple(
      words("- - is user account legacy"),
      words(stems),
      words("- - flag value"),
      fc.constantFrom(...STYLES),
    )
    .map(([before, stem, after, style]) =>
      style([before, stem, after].filter((part) => part !== "-")),
    );
const anyName = fc.stringMatching(/^[a-z]{2,8}\d$/);

const ban = fc.oneof(
  fc.record({
    name: nameWith("ban banned blocked locked disabled suspended deleted deactivated"),
    values: fc.constantFrom([true, false], [1, 0], ["Y", "N"], ["2024-05-01", null]),
  }),
  fc.record({
    name: nameWith("active enabled approved"),
    values: fc.constantFrom([false, true], [0, 1]),
  }),
  fc.record({
    name: fc.oneof(anyName, nameWith("status state")),
    values: fc.constant(["banned", "active"]),
  }),
  // Nothing could tell that this is a ban, so all that can be asked is that it is reported.
  fc.record({ name: anyName, values: fc.constant([1, 0]), isOpaque: fc.constant(true) }),
);

test("however columns are renamed and added, no clean run enables a banned account or drops a hash", async () => {
  const { run, app } = await startImporter();
  const seen = { stopped: 0, imported: 0 };
  let serial = 0;
  const file = fc.record({
    ban,
    hash: fc.oneof(
      anyName,
      nameWith("password hash pwd secret token"),
      words("password hash user_pass"),
    ),
    extras: fc.dictionary(
      anyName,
      fc.oneof(fc.nat(), fc.boolean(), fc.stringMatching(/^[a-z ]{0,9}$/)),
      { maxKeys: 3 },
    ),
    holder: words("- - - details app_metadata"),
    isCsv: fc.boolean(),
  });

  await fc.assert(
    fc.asyncProperty(file, async ({ ban, hash, extras, holder, isCsv }) => {
      fc.pre(hash !== ban.name);
      const names = [`banned${++serial}`, `free${serial}`];
      const entries = names.map((username, index) => {
        const sign = { [ban.name]: ban.values[index] };
        return {
          username,
          ...extras,
          [hash]: OLD_HASH,
          ...(holder === "-" ? sign : { [holder]: sign }),
        };
      });
      const cell = (value) =>
        `"${(typeof value === "object" ? JSON.stringify(value) : String(value)).replaceAll('"', '""')}"`;
      const table = [Object.keys(entries[0]), ...entries.map(Object.values)];
      const content = isCsv ? table.map((row) => row.map(cell).join()).join("\n") : entries;

      const result = await run(content).catch((error) =>
        error instanceof UnsettledColumns ? undefined : Promise.reject(error),
      );
      const users = app.db.selectFrom("users").selectAll().where("username", "in", names);
      const accounts = await users.orderBy("id").execute();
      seen[result ? "imported" : "stopped"]++;
      if (!result) return void expect(accounts).toEqual([]);

      expect(accounts.map(({ password_hash }) => password_hash)).toEqual(
        names.map(() => `imported:${OLD_HASH}`),
      );
      if (!ban.isOpaque) expect(accounts.map(({ disabled }) => disabled)).toEqual([true, false]);
      else expect([...result.dropped, accounts[0].metadata].join()).toContain(ban.name);
    }),
    { seed: SEED, numRuns: 300 },
  );
  expect(Math.min(seen.stopped, seen.imported)).toBeGreaterThan(20);
});
