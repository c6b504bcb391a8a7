import { describe, expect, test } from "vitest";
import { startApp } from "../testing/app.ts";
import { PASSWORD } from "../testing/client.ts";
import { transports } from "../testing/transports.ts";

const ann = { username: "ann", password: PASSWORD };
const grant = (user) => ({ data: { token_type: "Bearer", expires_in: 900, user } });
const refused = (status, code, ...fields) => ({
  status,
  code,
  ...(fields.length > 0 && {
    fields: Object.fromEntries(fields.map((field) => [field, expect.any(String)])),
  }),
});
const invalid = (...fields) => refused(400, "invalid_input", ...fields);
const bob = (more) => ({ username: "bob", password: PASSWORD, ...more });

// Ann is registered as Ann@Example.com. The last column is whose token is sent.
// biome-ignore format: a table
const SCENARIOS = [
  ["signs in by username", "login", ann, grant({ username: "ann", roles: ["user"] })],
  ["signs in by email", "login", { email: "ann@example.com", password: PASSWORD }, grant({ username: "ann" })],
  ["signs in with an address as the username", "login", { ...ann, username: "ANN@example.com " }, grant({ username: "ann" })],
  ["signs in whatever the username's case", "login", { ...ann, username: " Ann" }, grant({ username: "ann" })],
  ["refuses a wrong password", "login", { ...ann, password: "wrong" }, refused(401, "invalid_credentials")],
  ["refuses a password with a space added", "login", { ...ann, password: `${PASSWORD} ` }, refused(401, "invalid_credentials")],
  ["refuses an unknown account", "login", bob(), refused(401, "invalid_credentials")],
  ["names both missing fields", "login", {}, invalid("username", "password")],
  ["names both empty fields", "login", { username: " ", password: "" }, invalid("username", "password")],
  ["names a field of the wrong type", "login", { username: 7, password: PASSWORD }, invalid("username")],
  ["refuses text that would take long to normalise", "login", { ...ann, password: `a${"\u0301".repeat(31)}` }, invalid("password")],
  ["refuses a password past all reason", "users.deleteMe", { password: "x".repeat(20_000) }, invalid("password"), "ann"],
  ["names a field with U+0000", "login", { ...ann, username: "a\0" }, invalid("username")],

  ["registers", "auth.register", bob({ name: "Bob" }), grant({ username: "bob", name: "Bob", email: null, roles: ["user"] })],
  ["assigns a username", "auth.register", { email: "b@localhost", password: PASSWORD }, grant({ username: expect.stringMatching(/^user-\w{16}$/) })],
  ["ignores roles at registration", "auth.register", bob({ roles: ["admin"] }), grant({ roles: ["user"] })],
  ["needs a username or an address", "auth.register", { password: PASSWORD }, invalid("username")],
  ["refuses a taken username", "auth.register", bob({ username: "ANN" }), refused(409, "conflict", "username")],
  ["refuses a taken address", "auth.register", bob({ email: "ANN@example.com" }), refused(409, "conflict", "email")],
  ["refuses a username with an @", "auth.register", bob({ username: "b@b" }), invalid("username")],
  ["refuses an invisible letter", "auth.register", bob({ username: "ann\u3164" }), invalid("username")],
  ["refuses a long username", "auth.register", bob({ username: "b".repeat(65) }), invalid("username")],
  ["refuses what is no address", "auth.register", bob({ email: "b@b\r\nBcc: c@c" }), invalid("email")],
  ["refuses a short password", "auth.register", bob({ password: "x7#kq9z" }), invalid("password")],
  ["refuses a long password", "auth.register", bob({ password: `${"x".repeat(1024)}y` }), invalid("password")],
  ["refuses a common password", "auth.register", bob({ password: "Password123" }), invalid("password")],
  ["refuses the username as the password", "auth.register", { username: "bob.builder", password: "Bob.Builder" }, invalid("password")],
  ["refuses a lone surrogate", "auth.register", bob({ password: `${PASSWORD}\ud800` }), invalid("password")],
  ["accepts 1,024 characters of any kind", "auth.register", bob({ password: `${"😀".repeat(1023)} ` }), grant({ username: "bob" })],

  ["grants access to a token", "protected", {}, { data: "Access granted!" }, "ann"],
  ["refuses access without one", "protected", {}, refused(401, "token_missing")],
  ["refuses access to a bad one", "protected", {}, refused(401, "token_invalid"), "nobody"],
  ["says who you are", "users.me", {}, { data: { username: "ann", email: "ann@example.com" } }, "ann"],
  ["changes your name and nothing else", "users.updateMe", { name: "A", roles: ["admin"], id: 9 }, { data: { id: 1, name: "A", roles: ["user"] } }, "ann"],
  ["lists your devices", "sessions.list", { limit: 500 }, { data: { data: [{ current: true }], total: 1, limit: 100, offset: 0 } }, "ann"],
  ["keeps users out of the admin's routes", "users.list", {}, refused(403, "forbidden"), "ann"],
  ["signs out", "auth.logout", {}, { data: undefined }, "ann"],
  ["refuses a made-up refresh token", "auth.refresh", { refresh_token: "x" }, refused(401, "refresh_invalid")],
];

describe.each(Object.entries(transports))("over %s", (_name, call) => {
  test.each(SCENARIOS)("%s", async (_title, procedure, input, outcome, who = undefined) => {
    const app = await startApp();
    const { token } = await app.signUp("ann", { email: "Ann@Example.com" });
    const tokens = { ann: token, nobody: "a.b.c" };
    expect(await call(app.url, procedure, input, tokens[who])).toMatchObject(outcome);
  });
});
