import { expect, test } from "vitest";
import { toAccount } from "./layouts.ts";

const BCRYPT = `$2b$10$${"a".repeat(53)}`;
const read = (fields) =>
  toAccount({ email: "ann@example.com", ...fields }, Date.parse("2030-01-01"));

test.each([
  [{ deleted_at: "2020-01-31" }, true],
  [{ deleted_at: "0000-00-00 00:00:00" }, false],
  [{ active: false }, true],
  [{ banned_until: "infinity" }, true],
  [{ banned_until: "2030-01-02 00:00:00+00" }, true],
  [{ banned_until: "2029-12-31T00:00:00Z" }, false],
])("with %j, disabled is %s", (fields, disabled) => expect(read(fields).disabled).toBe(disabled));

test.each([
  [{ banned_until: "01/02/2030" }, /banned_until must be a time/],
  [{ name: { first: "Ann" } }, /name is not text/],
  [{ username: "other@example.com" }, /username is not valid/],
  [{ email: null }, /no email or username/],
  [{ role: "Content Admin" }, /roles is not valid/],
  [{ roles: ["Billing Admin"] }, /roles is not valid/],
  [{ login: { secret: BCRYPT } }, /field login seems to hold the hash/],
  [{ custom_password_hash: { hash: { value: BCRYPT }, salt: { value: "x" } } }, /salt apart/],
  [{ realm: "shop", users: [] }, /--realm/],
])("%j is refused, not guessed at", (fields, reason) => expect(() => read(fields)).toThrow(reason));

test.each([[null], [["ann"]], ["ann"]])("%j is no user", (entry) =>
  expect(() => toAccount(entry, 0)).toThrow(/not an object/),
);

test.each([
  { password: "!" },
  { password: `!${"a".repeat(40)}` },
  { credentials: [{ type: "otp" }] },
])("%j is an account with no password", (fields) =>
  expect(read(fields)).toMatchObject({ email: "ann@example.com", password_hash: undefined }),
);

test.each(
  [
    "admin, editor",
    "admin;editor",
    "{admin,editor}",
    '["admin", "editor"]',
    ["admin", "editor"],
  ].map((roles) => [roles]),
)("%j is two roles", (roles) => expect(read({ roles }).roles).toEqual(["admin", "editor"]));

test.each([
  {
    identifiers: [{ type: "email", value: "ann@example.com", verified: true }],
    custom_password_hash: { algorithm: "bcrypt", hash: { value: BCRYPT } },
  },
  {
    model: "accounts.member",
    fields: { email: "ann@example.com", password: BCRYPT, last_login: null },
  },
])("the address and the hash are found in %j", (entry) =>
  expect(toAccount(entry, 0)).toMatchObject({
    email: "ann@example.com",
    password_hash: `imported:${BCRYPT}`,
  }),
);

test("an identifier for another address does not verify the row's own", () => {
  const identifiers = [{ type: "email", value: "other@example.com", verified: true }];
  expect(read({ identifiers })).toMatchObject({ email: "ann@example.com", email_verified: false });
});
