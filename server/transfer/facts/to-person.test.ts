import { expect, test } from "vitest";
import { z } from "zod";
import { OLD_HASH, OLD_SECRET } from "../../testing/transfer.ts";
import { CellReader } from "../columns/cells.ts";
import { readChoices } from "../columns/choices.ts";
import { toPerson } from "./to-person.ts";

const STORED = `imported:${OLD_HASH}`;
const identities = { key: "identities", schema: z.array(z.looseObject({})) };

function readEntry(entry, { map = [], ignore = [], ...options } = {}) {
  const cells = new CellReader(readChoices(map, ignore), []).read(entry);
  const reading = {
    nowMs: Date.parse("2030-01-15"),
    config: { languages: { codes: ["de"] } },
    transfers: [identities],
  };
  const { account, ...person } = toPerson(cells, { ...reading, ...options });
  return { ...account, ...person };
}
const read = (fields, options) => readEntry({ email: "ann@example.com", ...fields }, options);

test.each([
  [{ deleted_at: "2020-01-31" }, true],
  [{ deleted_at: "1/2/20" }, true],
  [{ deleted_at: "0000-00-00 00:00:00" }, false],
  [{ active: false }, true],
  [{ is_banned: true }, true],
  [{ isBanned: false, is_banned: 1 }, true],
  [{ locked: "Y" }, true],
  [{ banned_at: { $date: { $numberLong: "1700000000000" } } }, true],
  [{ status: "Suspended" }, true],
  [{ status: "Ｂａｎｎｅｄ." }, true],
  [{ status: "active" }, false],
  [{ role: "banned" }, true],
  [{ banned_until: "infinity" }, true],
  [{ banned_until: "2030-01-16 00:00:00+00" }, true],
  [{ banned_until: "2029-12-31T00:00:00Z" }, false],
  [{ banned_until: "01/02/2031" }, true],
  [{ LockoutEnd: "9999-12-31 23:59:59.9999999 +00:00", LockoutEnabled: 1 }, true],
  [{ banned: true, banExpires: "2024-01-01T00:00:00.000Z" }, false],
  [{ banned: true, banExpires: null }, true],
  [{ banned: true, locked_until: "2024-01-01" }, true],
  [{ disabled: true, banExpires: "2024-01-01" }, true],
  [{}, undefined],
])("with %j, disabled is %s", (fields, disabled) => expect(read(fields).disabled).toBe(disabled));

test.each([
  [{ email_verified_at: "2024-01-02 10:00:00" }, true],
  [{ emailVerified: "2024-01-15T10:30:00.000Z" }, true],
  [{ EmailConfirmed: "0" }, false],
  [{ confirmed_at: "2024-01-02" }, true],
  [{ confirmed_at: "2024-01-02", email_confirmed_at: "" }, undefined],
  [{ emailVerified: true, requiredActions: ["VERIFY_EMAIL"] }, false],
  [{ identifiers: [{ type: "email", value: "other@example.com", verified: true }] }, false],
])("with %j, verified is %s", (fields, verified) =>
  expect(read(fields)).toMatchObject({ email: "ann@example.com", email_verified: verified }),
);

test.each([
  "2024-03-14T15:30:00Z",
  "2024-03-14 15:30:00",
  "2024-03-14 17:30:00.000000+02",
  "2024/3/14 10:00 -05:30",
  "2024-03-14 15:30:00 UTC",
  "14.03.2024 15:30",
  "14/03/2024 15:30",
  "3/14/2024 3:30:00 PM",
  "March 14, 2024 at 3:30 pm",
  "Thu, 14 Mar 2024 15:30:00 GMT",
  "Thu Mar 14 2024 16:30:00 GMT+0100 (Central European Standard Time)",
  1_710_430_200,
  "1710430200000",
  45_365.645833333336,
])("%j is one moment", (created_at) =>
  expect(read({ created_at }).created_at).toEqual(new Date("2024-03-14T15:30:00Z")),
);

test.each([
  [{ banned_until: "01/02/2030" }, /column banned_until: it must be a time/],
  [{ locked: "sometimes" }, /column locked: it must be true or false/],
  [{ name: { first: "Ann" } }, /column name: it is not text/],
  [{ email: null, username: "ann+work" }, /column username: .*not valid/],
  [{ email: null }, /no email or username/],
  [{ role: "Content Admin" }, /column role: .*not valid/],
  [{ roles: ["Billing Admin"] }, /column roles: .*not valid/],
  [{ password: OLD_HASH, hash: OLD_HASH.replace("$04$", "$05$") }, /another password/],
  [{ password: OLD_HASH, salt: "pepper" }, /column salt: .*--ignore salt/],
  [{ passwordHash: "A".repeat(86), salt: "c2FsdA==" }, /--firebase-hash-config/],
  [{ custom_password_hash: { hash: { value: OLD_HASH }, salt: { value: "x" } } }, /salt apart/],
  [
    { custom_password_hash: { hash: { value: OLD_HASH }, password: { encoding: "utf16le" } } },
    /UTF-8/,
  ],
  [{ TwoFactorEnabled: true }, /second factor.*--ignore TwoFactorEnabled/],
  [{ two_factor_secret: "eyJpdiI6IjEyMyJ9" }, /encrypted.*--ignore two_factor_secret/],
  [{ totp_secret: OLD_SECRET, otp_secret: "A".repeat(16) }, /another secret/],
  [{ totp_secret: `otpauth://totp/x?secret=${OLD_SECRET}&digits=8` }, /six digits/],
  [{ totpDevices: [{ secretKey: OLD_SECRET, period: 60 }] }, /30 seconds/],
  [{ credentials: [{ type: "otp", secretData: "{}" }] }, /credentials.otp: it has no secret/],
  [{ realm: "shop", users: [] }, /--realm/],
  [{ gatehouse_export: 2, username: "ann" }, /later version/],
  [{ gatehouse_export: 1, username: "ann", disabled: "no" }, /column disabled/],
])("%j is refused, not guessed at", (fields, reason) => expect(() => read(fields)).toThrow(reason));

test.each([[null], [["ann"]], ["ann"]])("%j is no user", (entry) =>
  expect(() => readEntry(entry)).toThrow(/not an object/),
);

test.each([
  [{ username: "ann+work" }, { username: undefined }, /Dropped username/],
  [{ username: "old@example.com" }, { email: "ann@example.com" }, /Dropped username/],
  [{ created_at: "soon" }, { created_at: undefined }, /Dropped created_at/],
  [{ metadata: { a: "x".repeat(9000) } }, { metadata: undefined }, /Dropped metadata/],
  [{ locale: "tlh" }, { locale: undefined }, /Dropped locale/],
  [{ id: "7.0", uuid: "b" }, { external_id: "7" }, /Dropped uuid/],
  [{ name: "Annie", last_name: "Lee" }, { name: "Annie" }, /Dropped last_name/],
  [{ google_id: 1.0634799779236387e20 }, { modules: undefined }, /Dropped google_id/],
  [{ otp_secret: OLD_SECRET, otp_required_for_login: "f" }, { totp: undefined }, /never finished/],
  [{ password: OLD_HASH, must_reset: true }, { password_hash: null }, /Must reset/],
  [{ password: OLD_HASH, UserStatus: "RESET_REQUIRED" }, { password_hash: null }, /Must reset/],
])("what %j loses is noted", (fields, kept, note) =>
  expect(read(fields)).toMatchObject({ ...kept, notes: [expect.stringMatching(note)] }),
);

test("a link is noted as dropped where no module takes it", () => {
  expect(read({ github_id: 7 }, { transfers: [] }).notes).toEqual([
    expect.stringMatching(/no module/),
  ]);
});

test.each([{ password: "!" }, { password: `!${"a".repeat(40)}` }])(
  "%j is an account with no password",
  (fields) => expect(read(fields).password_hash).toBeUndefined(),
);

test.each(
  [
    "admin, editor",
    "admin;editor",
    "{admin,editor}",
    '["admin", "editor"]',
    ["admin", "editor"],
  ].map((roles) => [roles]),
)("%j is two roles", (roles) => expect(read({ roles }).roles).toEqual(["admin", "editor", "user"]));

test("--map reaches into metadata, which otherwise stays whole", () => {
  const fields = { app_metadata: { plan: "pro", flags: { out: true, beta: null } }, team: "red" };
  expect(read(fields)).toMatchObject({ metadata: fields.app_metadata, disabled: undefined });
  const noted = { app_metadata: { status: "pending" } };
  expect(read(noted, { map: ["metadata=app_metadata.status"] }).metadata).toEqual(
    noted.app_metadata,
  );
  const mapped = read(fields, { map: ["disabled=app_metadata.flags.out", "metadata=team"] });
  expect([mapped.disabled, mapped.metadata]).toEqual([
    true,
    { plan: "pro", flags: { beta: null }, team: "red" },
  ]);
});

const link = (provider, subject) => ({
  identities: [expect.objectContaining({ provider, subject })],
});

test.each([
  [
    "Auth0's import file",
    {
      identifiers: [{ type: "email", value: "ann@example.com", verified: true }],
      name: "ann@example.com",
      given_name: "Ann",
      family_name: "Lee",
      custom_password_hash: { algorithm: "bcrypt", hash: { value: OLD_HASH } },
      mfa_factors: [{ totp: { secret: OLD_SECRET } }],
      user_metadata: { theme: "dark" },
    },
    {
      name: "Ann Lee",
      email_verified: true,
      password_hash: STORED,
      totp: OLD_SECRET,
      profile: { theme: "dark" },
    },
  ],
  [
    "Auth0's export",
    {
      user_id: "google-oauth2|1063",
      email: "ann@example.com",
      identities: [{ provider: "google-oauth2", user_id: "1063", isSocial: true }],
    },
    { external_id: "google-oauth2|1063", modules: link("google", "1063") },
  ],
  [
    "Better Auth",
    {
      email: "ann@example.com",
      accounts: [
        { id: "a", providerId: "credential", accountId: "u", password: OLD_HASH },
        { id: "b", providerId: "github", accountId: "583231", userId: "u" },
      ],
    },
    { password_hash: STORED, modules: link("github", "583231") },
  ],
  [
    "Cognito's list-users",
    {
      Username: "ann",
      Enabled: false,
      UserStatus: "CONFIRMED",
      Attributes: [
        { Name: "sub", Value: "c-1" },
        { Name: "email", Value: "ann@example.com" },
        { Name: "identities", Value: '[{"userId":"1063","providerName":"Google"}]' },
      ],
    },
    { username: "ann", disabled: true, external_id: "c-1", modules: link("google", "1063") },
  ],
  [
    "Cognito's CSV",
    {
      "cognito:username": "ann",
      name: "",
      given_name: "Ann",
      email: "ann@example.com",
      "cognito:mfa_enabled": "FALSE",
    },
    { username: "ann", name: "Ann" },
  ],
  [
    "a Django project's own model",
    {
      model: "accounts.member",
      pk: 0,
      fields: { email: "ann@example.com", password: OLD_HASH, last_login: null },
    },
    { password_hash: STORED, external_id: "0" },
  ],
  [
    "Keycloak",
    {
      email: "ann@example.com",
      totp: true,
      attributes: { team: ["red"] },
      // RFC 6238's key.
      credentials: [
        {
          type: "otp",
          secretData: '{"value":"12345678901234567890"}',
          credentialData: '{"subType":"totp","digits":6,"period":30,"algorithm":"HmacSHA1"}',
        },
      ],
      federatedIdentities: [{ identityProvider: "github", userId: "583231", userName: "ann" }],
    },
    { totp: OLD_SECRET, metadata: { team: ["red"] }, modules: link("github", "583231") },
  ],
  [
    "Supabase",
    {
      email: "ann@example.com",
      raw_app_meta_data: '{"provider": "google"}',
      identities: [{ id: "i", user_id: "u", provider: "google", identity_data: { sub: "1063" } }],
    },
    { metadata: { provider: "google" }, modules: link("google", "1063") },
  ],
  [
    "SuperTokens",
    {
      externalUserId: "s1",
      totpDevices: [{ secretKey: OLD_SECRET.toLowerCase(), period: 30, skew: 1 }],
      loginMethods: [
        {
          recipeId: "thirdparty",
          email: "g@example.com",
          isPrimary: true,
          thirdPartyId: "google",
          thirdPartyUserId: "1063",
        },
        {
          recipeId: "emailpassword",
          email: "ann@example.com",
          passwordHash: OLD_HASH,
          isVerified: true,
        },
      ],
    },
    {
      external_id: "s1",
      email_verified: true,
      password_hash: STORED,
      totp: OLD_SECRET,
      modules: link("google", "1063"),
    },
  ],
  [
    "WordPress",
    {
      ID: "1",
      user_login: "ann",
      user_pass: OLD_HASH,
      user_email: "ann@example.com",
      display_name: "Ann",
      roles: "admin",
    },
    { username: "ann", name: "Ann", password_hash: STORED, roles: undefined },
  ],
])("the facts are found in %s", (_vendor, entry, facts) =>
  expect(readEntry(entry)).toMatchObject({ email: "ann@example.com", ...facts }),
);
