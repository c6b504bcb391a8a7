import { expect, test } from "vitest";
import { FEATURES } from "../features/list.ts";
import { expectDocumented, routesOf } from "../testing/access.ts";
import { startApp } from "../testing/app.ts";
import { PASSWORD } from "../testing/client.ts";
import { operations, transports } from "../testing/transports.ts";

/** Adding a name here opens that procedure to the world. */
const PUBLIC = [
  "login",
  "site",
  "auth.register",
  "auth.setup",
  "auth.refresh",
  "auth.mfa.verify",
  "auth.mfa.setUpTotp",
  "auth.mfa.enableTotp",
  "auth.forgotPassword",
  "auth.resetPassword",
  "auth.readLink",
  "auth.acceptInvitation",
  "auth.releaseEmail",
  "auth.correctEmail",
  "auth.sendVerification",
  "auth.verifyEmail",
];

test("every procedure refuses a caller with no token, but for those listed as public", async () => {
  const app = await startApp();
  const open = [];
  for (const { name } of operations) {
    if ((await transports.tRPC(app.url, name)).code !== "token_missing") open.push(name);
  }
  const ofFeatures = Object.entries(FEATURES).flatMap(([feature, { publicProcedures = [] }]) =>
    publicProcedures.map((name) => `${feature}.${name}`),
  );
  expect(open.sort()).toEqual([...PUBLIC, ...ofFeatures].sort());
});

const newUser = { username: "new", password: PASSWORD };

// The statuses for someone signed out, a user and an admin. `:id` is a third person, or their session.
// biome-ignore format: a table
const ROUTES = [
  ["GET /protected", 401, 200, 200],
  ["GET /api/v1/site", 200, 200, 200],
  ["POST /login", 200, 200, 200, { username: "other", password: PASSWORD }],
  ["POST /api/v1/auth/login", 200, 200, 200, { username: "other", password: PASSWORD }],
  ["POST /api/v1/auth/register", 201, 409, 409, newUser],
  ["POST /api/v1/auth/setup", 400, 400, 400, { ...newUser, token: "guess" }],
  ["POST /api/v1/auth/refresh", 401, 401, 401],
  ["POST /api/v1/auth/logout", 401, 204, 204],
  ["GET /api/v1/auth/claims", 401, 200, 200],
  ["POST /api/v1/auth/password", 401, 204, 204, { current_password: PASSWORD, new_password: "another long one" }],
  ["POST /api/v1/auth/forgot-password", 202, 202, 202, { email: "a@example.com" }],
  ["POST /api/v1/auth/reset-password", 400, 400, 400, { token: "guess", password: PASSWORD }],
  ["POST /api/v1/auth/read-link", 400, 400, 400, { token: "guess" }],
  ["POST /api/v1/auth/accept-invitation", 400, 400, 400, { token: "guess", password: PASSWORD }],
  ["POST /api/v1/auth/totp/recovery-codes", 401, 409, 409, { password: PASSWORD, code: "000000" }],
  ["GET /api/v1/users/me/export", 401, 200, 200],
  ["POST /api/v1/users/:id/send-reset", 401, 403, 409],
  ["POST /api/v1/users/invitations", 401, 403, 201, { email: "a@example.com" }],
  ["GET /api/v1/users/invitations", 401, 403, 200],
  ["DELETE /api/v1/users/invitations/:id", 401, 403, 404],
  ["POST /api/v1/auth/release-email", 400, 400, 400, { token: "guess" }],
  ["POST /api/v1/auth/correct-email", 409, 409, 409, { username: "other", password: PASSWORD, new_email: "a@example.com" }],
  ["POST /api/v1/auth/send-verification", 202, 202, 202, { email: "a@example.com" }],
  ["POST /api/v1/auth/verify-email", 400, 400, 400, { token: "guess" }],
  ["POST /api/v1/auth/change-email", 401, 202, 202, { email: "a@example.com", password: PASSWORD }],
  ["POST /api/v1/auth/totp/setup", 401, 200, 200, { password: PASSWORD }],
  ["POST /api/v1/auth/totp/enable", 401, 401, 401, { code: "000000" }],
  ["POST /api/v1/auth/totp/disable", 401, 409, 409, { password: PASSWORD, code: "000000" }],
  ["DELETE /api/v1/users/:id/totp", 401, 403, 204],
  ["POST /api/v1/auth/mfa", 401, 401, 401, { mfa_token: "guess", code: "000000" }],
  ["POST /api/v1/auth/mfa/totp/setup", 401, 401, 401, { mfa_token: "guess" }],
  ["POST /api/v1/auth/mfa/totp/enable", 401, 401, 401, { mfa_token: "guess", code: "000000" }],
  ["POST /api/v1/auth/confirm", 401, 200, 200, { password: PASSWORD }],
  ["DELETE /api/v1/auth/password", 401, 409, 409, { password: PASSWORD }],
  ["GET /api/v1/users/me/sign-in-methods", 401, 200, 200],
  ["GET /api/v1/users/:id/sign-in-methods", 401, 403, 200],
  ["DELETE /api/v1/users/:id/sign-in-methods/:kind/:method_id", 401, 403, 204],
  ["GET /api/v1/sessions", 401, 200, 200],
  ["DELETE /api/v1/sessions/others", 401, 204, 204],
  ["DELETE /api/v1/sessions/:id", 401, 404, 404],
  ["GET /api/v1/users/me", 401, 200, 200],
  ["PATCH /api/v1/users/me", 401, 200, 200, { name: "N" }],
  ["PUT /api/v1/users/me", 401, 200, 200, { name: "N" }],
  ["DELETE /api/v1/users/me", 401, 204, 409, { password: PASSWORD }],
  ["GET /api/v1/users", 401, 403, 200],
  ["POST /api/v1/users", 401, 403, 201, newUser],
  ["GET /api/v1/users/:id", 401, 403, 200],
  ["PATCH /api/v1/users/:id", 401, 403, 200, { roles: ["admin"] }],
  ["PUT /api/v1/users/:id", 401, 403, 200, { roles: ["admin"] }],
  ["DELETE /api/v1/users/:id", 401, 403, 204],
  ["GET /api/v1/users/:id/sessions", 401, 403, 200],
  ["DELETE /api/v1/users/:id/sessions", 401, 403, 204],
  ["GET /api/v1/audit", 401, 403, 200],
  ["GET /api/v1/admin/overview", 401, 403, 200],
  ["GET /api/v1/admin/roles", 401, 403, 200],
  ["GET /api/v1/admin/keys", 401, 403, 200],
  ["GET /api/v1/admin/mail/waiting", 401, 403, 200],
  ["POST /api/v1/admin/mail/waiting/:id/retry", 401, 403, 404],
  ["GET /api/v1/admin/mail/failed", 401, 403, 200],
];

test("the table has every route outside the features, which have tables of their own", () => {
  const routes = routesOf((name) => !(name.split(".")[0] in FEATURES));
  expect(ROUTES.map(([route]) => route).sort()).toEqual(["GET /protected", ...routes].sort());
});

test.each(ROUTES)(
  "%s answers %i, %i and %i",
  async (route, signedOut, user, admin, body = undefined) => {
    const app = await startApp();
    const other = await app.signUp("other");
    const [session] = (await other.get("/api/v1/sessions")).body.data;
    const [method, pattern] = route.split(" ");
    const path = pattern
      .replace("sessions/:id", `sessions/${session.id}`)
      .replace(":kind/:method_id", "password/0")
      .replace(":id", other.id);

    const statuses = [];
    for (const caller of [app, await app.signUp("ann"), await app.signUpAdmin()]) {
      const reply = await caller[method.toLowerCase()](path, body);
      expect(reply.text).not.toMatch(/argon2|password_hash/);
      expectDocumented((await app.get("/openapi.json")).body, route, reply);
      statuses.push(reply.status);
    }
    expect(statuses).toEqual([signedOut, user, admin]);
  },
);
