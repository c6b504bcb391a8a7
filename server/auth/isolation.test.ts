import { expect, test } from "vitest";
import { startApp } from "../testing/app.ts";
import { enableTotp } from "../testing/authenticator.ts";
import { PASSWORD } from "../testing/client.ts";
import { ANN, startAppWithMail } from "../testing/mail-app.ts";

const NEW = "a new long password";

function rowsOf({ db }, id) {
  const of = (table, column = "user_id", value = id) =>
    db.selectFrom(table).selectAll().where(column, "=", value).execute();
  return Promise.all([
    of("users", "id"),
    of("attempts", "subject", String(id)),
    ...["sessions", "known_networks", "links", "totp", "recovery_codes"].map((table) => of(table)),
  ]);
}

test("nothing in the life of one account touches another's rows", async () => {
  const { app, auth, mailbox, allSent, resetToken } = await startAppWithMail();
  const bob = await app.signUp("bob", { email: "bob@example.com" });
  await enableTotp(bob);
  await app.login("bob", "wrong");
  await allSent();
  const before = await rowsOf(app, bob.id);
  expect(before.filter((rows) => rows.length === 0)).toEqual([]);

  async function step(request) {
    const reply = await request;
    expect(reply.status, reply.text).toBeLessThan(300);
  }
  const ann = await app.signUp("ann", { email: ANN });
  await step(app.refresh(ann.refresh_token));
  const { code, recovery_codes } = await enableTotp(ann);
  await step(app.login("ann", PASSWORD, { code: code(1) }));
  await step(ann.delete("/api/v1/sessions/others"));
  await step(
    ann.post("/api/v1/auth/totp/disable", { password: PASSWORD, code: recovery_codes[0] }),
  );
  await step(auth("reset-password", { token: await resetToken(), password: NEW }));

  const again = await app.signIn("ann", NEW);
  await step(again.post("/api/v1/auth/change-email", { email: "new@example.com", password: NEW }));
  await step(auth("verify-email", { token: (await mailbox.next("new@example.com", /new/)).token }));
  await step(again.post("/api/v1/auth/logout", { everywhere: true }));
  await step((await app.signIn("ann", NEW)).delete("/api/v1/users/me", { password: NEW }));

  expect(await rowsOf(app, bob.id)).toEqual(before);
});

test("one account's codes do not open another", async () => {
  const app = await startApp();
  const bobs = await enableTotp(await app.signUp("bob"));
  await enableTotp(await app.signUp("ann"));
  for (const code of [bobs.code(1), bobs.recovery_codes[0]])
    expect((await app.login("ann", PASSWORD, { code })).code).toBe("mfa_invalid");
});
