import { expect, test } from "vitest";
import { operationsOf } from "../../http/operations.ts";
import { createAppRouter } from "../../routers/root.ts";
import { startApp } from "../../testing/app.ts";
import { PASSWORD } from "../../testing/client.ts";
import { apiKeys } from "./module.ts";
import { access, newKey } from "./testing/keys.ts";

const password = PASSWORD;
const [USER, ADMIN, SERVICE] = [{ id: 2 }, { id: 3 }, { id: 4 }];
const [NO, YES] = [false, true];

// Whether an admin's key gets past the guards, when narrowed to `user` and when not.
// biome-ignore format: a table
const POWERS = [
  ["protected", YES, YES],
  ["auth.claims", YES, YES],
  ["auth.logout", NO, NO],
  ["auth.logout", NO, NO, { everywhere: true }],
  ["auth.confirm", NO, NO, { password }],
  ["auth.changePassword", NO, NO, { current_password: password, new_password: "another long one" }],
  ["auth.removePassword", NO, NO, { password }],
  ["auth.changeEmail", NO, NO, { password, email: "thief@example.com" }],
  ["auth.totp.setup", NO, NO, { password }],
  ["auth.totp.enable", NO, NO, { code: "000000" }],
  ["auth.totp.renewCodes", NO, NO, { password, code: "000000" }],
  ["auth.totp.disable", NO, NO, { password, code: "000000" }],
  ["sessions.list", NO, NO],
  ["sessions.delete", NO, NO, { id: 1 }],
  ["sessions.deleteOthers", NO, NO],
  ["users.me", YES, YES],
  ["users.updateMe", YES, YES, { name: "N" }],
  ["users.mySignInMethods", YES, YES],
  ["users.exportMe", NO, NO],
  ["users.deleteMe", NO, NO, { password }],
  ["users.list", NO, YES],
  ["users.get", NO, YES, ADMIN],
  ["users.sessions", NO, YES, USER],
  ["users.signInMethods", NO, YES, USER],
  ["users.create", NO, YES, { username: "new", password, roles: ["editor"] }],
  ["users.create", NO, NO, { username: "newer", password, roles: ["Admin"] }],
  ["users.invite", NO, YES, { email: "new@example.com" }],
  ["users.invite", NO, NO, { email: "newer@example.com", roles: ["admin"] }],
  ["users.invitations", NO, YES],
  ["users.revokeInvitation", NO, YES, { id: 1 }],
  ["users.update", NO, YES, { ...USER, roles: ["pro"], email: "ann@example.com" }],
  ["users.update", NO, NO, { ...USER, roles: ["admin"] }],
  ["users.update", NO, NO, { ...USER, email: "thief@example.com" }],
  ["users.update", NO, NO, { ...USER, email: null }],
  ["users.update", NO, NO, { ...USER, email_verified: true }],
  ["users.update", NO, YES, { ...ADMIN, roles: ["user", "admin"], metadata: { plan: "pro" } }],
  ["users.update", NO, NO, { ...ADMIN, roles: ["user"] }],
  ["users.update", NO, NO, { ...ADMIN, disabled: true }],
  ["users.sendReset", NO, YES, USER],
  ["users.resetTotp", NO, NO, USER],
  ["users.removeSignInMethod", NO, NO, { ...USER, kind: "password", method_id: 0 }],
  ["users.endSessions", NO, YES, USER],
  ["users.endSessions", NO, NO, ADMIN],
  ["users.update", NO, YES, { ...USER, disabled: true }],
  ["users.delete", NO, YES, USER],
  ["users.delete", NO, NO, ADMIN],
  ["audit.list", NO, YES],
  ["admin.overview", NO, YES],
  ["admin.roles", NO, YES],
  ["admin.keys", NO, YES],
  ["admin.mail.waiting", NO, YES],
  ["admin.mail.failed", NO, YES],
  ["admin.mail.retry", NO, "not_found", { id: 999 }],
  ["apiKeys.list", YES, YES],
  ["apiKeys.listAll", NO, YES],
  ["apiKeys.create", NO, NO, { name: "more", password }],
  ["apiKeys.createForService", NO, NO, { ...SERVICE, name: "more", password }],
  ["apiKeys.delete", NO, NO, { id: 1 }],
  ["apiKeys.deleteAny", NO, NO, { id: 1 }],
];

const guarded = operationsOf(createAppRouter([["apiKeys", apiKeys]])).filter(
  ({ procedure }) => procedure._def.meta?.token,
);

test("the table has every procedure that takes a token", () => {
  expect(new Set(POWERS.map(([name]) => name))).toEqual(new Set(guarded.map(({ name }) => name)));
});

test("a key gains no other way in, and locks no admin out, even with the password", async () => {
  const app = await startApp();
  const root = await app.signUpAdmin();
  await app.signUp("ann", { email: "ann@example.com" });
  await app.signUpAdmin("second");
  await root.post("/api/v1/users", { username: "robot", service: true });
  const keys = [await newKey(root, { roles: ["user"] }), await newKey(root)];

  for (const [name, narrowed, full, input = {}] of POWERS) {
    const { type } = guarded.find((operation) => operation.name === name).procedure._def;
    const outcomes = [];
    for (const key of keys) {
      const { body } = await (type === "query"
        ? key.get(`/trpc/${name}?${new URLSearchParams({ input: JSON.stringify(input) })}`)
        : key.post(`/trpc/${name}`, input));
      const reason = body.error?.data.reason ?? YES;
      outcomes.push(reason === "forbidden" ? NO : reason);
    }
    expect(outcomes, `${name} ${JSON.stringify(input)}`).toEqual([narrowed, full]);
  }
  expect([await root.access(), await access(app, keys[1])]).toEqual(["ok", "admin,user"]);
});
