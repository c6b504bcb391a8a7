import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";
import { enableTotp } from "../testing/authenticator.ts";
import { PASSWORD } from "../testing/client.ts";
import { ANN, startAppWithMail } from "../testing/mail-app.ts";

test("every change to an account's credentials is audited, and its address is told", async () => {
  const { app, auth, mailbox, allSent, resetToken } = await startAppWithMail();
  const [root, ann] = [await app.signUpAdmin(), await app.signUp("ann", { email: ANN })];
  await auth("verify-email", { token: (await mailbox.next(ANN, /^Verify/)).token });
  const { recovery_codes } = await enableTotp(ann);
  await app.login("ann", PASSWORD, { code: "wrong" });
  await ann.post("/api/v1/auth/totp/disable", { password: PASSWORD, code: recovery_codes[0] });
  await app.signIn("ann");
  await ann.delete("/api/v1/sessions/others");
  await auth("reset-password", { token: await resetToken(), password: "a new long password" });
  await allSent();
  await root.patch(`/api/v1/users/${ann.id}`, { disabled: true });
  await app.login("ann", "a new long password");

  const read = async (filter) =>
    (await root.get(`/api/v1/audit?sort=id&${filter}`)).body.data.map(({ event, detail }) =>
      detail ? `${event}: ${detail}` : event,
    );
  expect(await read(`user_id=${ann.id}`)).toEqual([
    "user_created: roles: user",
    "signed_in",
    "email_verified",
    "totp_enabled",
    "sign_in_failed: wrong code",
    "recovery_code_used",
    "totp_disabled",
    "signed_in",
    "sessions_ended: 1 session",
    "password_changed: reset by mail",
    "user_disabled",
    "sign_in_failed: account disabled",
  ]);
  expect(await read(`actor_id=${root.id}`)).toEqual(["signed_in", "user_disabled"]);
  for (const subject of [/turned on/, /turned off/, /password was changed/])
    await mailbox.next(ANN, subject);
});

test("people are shown and found by name, else email, until their account is deleted", async () => {
  const app = await startApp();
  const root = await app.signUpAdmin();
  await root.patch("/api/v1/users/me", { name: "Zoë Admin" });
  const { body: ann } = await root.post("/api/v1/users", { email: ANN, password: PASSWORD });
  const read = async (filter) => (await root.get(`/api/v1/audit?${filter}`)).body.data;

  const stored = { username: ann.username, actor: "root", actor_display_name: "Zoë Admin" };
  expect(await read("search=ANN@")).toMatchObject([{ ...stored, display_name: ANN }]);
  expect(await read(`search=zoë&user_id=${ann.id}`)).toHaveLength(1);
  await root.delete(`/api/v1/users/${ann.id}`);
  expect(await read(`search=${ann.username}&event=user_created`)).toMatchObject([
    { ...stored, display_name: null },
  ]);
});
