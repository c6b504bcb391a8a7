import { expect, test } from "vitest";
import { loadConfig } from "../config.ts";
import { enableTotp } from "../testing/authenticator.ts";
import { accountsAt, PASSWORD } from "../testing/client.ts";
import { ANN, startAppWithMail } from "../testing/mail-app.ts";
import { MAIL_KINDS, messageWriter } from "./messages.ts";

const ODD = `Tom & <b>Jerry</b> "$&" {{email}} $t(language)`;
const ESCAPED = "Tom &#38; &#60;b&#62;Jerry&#60;/b&#62;";

test("every kind of mail is whole in every language, and never says Gatehouse", async () => {
  const write = messageWriter(loadConfig({ APP_NAME: "Larkspur" }));
  for (const kind of MAIL_KINDS) {
    const subjects = new Set();
    for (const language of ["en", "de", "fr", "es"]) {
      const { subject, text, html } = await write(kind, language, { to: ANN, account: ANN });
      expect(subject).toContain("Larkspur");
      expect(subject + text + html).not.toMatch(/gatehouse|\{\{|mail\.\w|undefined/i);
      subjects.add(subject);
    }
    expect(subjects.size).toBe(4);
  }
});

test("a mail has the app's name and colour, the same link in both parts, and names stay text", async () => {
  const { app, auth, mailbox } = await startAppWithMail({ APP_NAME: ODD, APP_COLOR: "#FFEE00" });
  await app.signUp(undefined, { email: ANN, name: `Ann ${ODD}\r\nBcc: x@example.com` });
  const first = await mailbox.next(ANN, /^Verify/);
  expect([first.from.name, first.subject]).toEqual([ODD, `Verify your email address for ${ODD}`]);
  for (const part of [`href="${first.link}"`, ESCAPED, "background:#ffee00;color:#000000"])
    expect(first.html).toContain(part);
  // Nobody has shown yet that the name is the reader's.
  expect(first.text).toMatch(/Account: ann@example.com\s*$/);

  await auth("verify-email", { token: first.token });
  await auth("forgot-password", { email: ANN });
  const { text, html } = await mailbox.next(ANN, /^Reset/);
  expect(text).toContain(`Account: Ann ${ODD} Bcc: x@example.com`);
  expect([html.includes(`Ann ${ESCAPED}`), /<b>|user-/.test(html)]).toEqual([true, false]);
});

test("mail is in the user's language, else their own browser's, else LOCALE", async () => {
  const { app, mailbox } = await startAppWithMail({ LOCALE: "es" });
  const german = { "accept-language": "de-DE,de;q=0.9" };
  const ann = await accountsAt(app.with(german)).signUp("ann", { email: ANN });
  await mailbox.next(ANN, /^Bestätigen/);
  const root = (await app.signUpAdmin()).with(german);
  await root.post(`/api/v1/users/${ann.id}/send-reset`);
  await mailbox.next(ANN, /^Restablece/);

  await ann.patch("/api/v1/users/me", { locale: "fr" });
  await app.with(german).post("/api/v1/auth/forgot-password", { email: ANN });
  await enableTotp(ann);
  for (const subject of [/^Réinitialisez/, /deux étapes/]) await mailbox.next(ANN, subject);
});

test("a link leads on to the page that was asked for, however long, and only on a listed origin", async () => {
  const { app, auth, mailbox } = await startAppWithMail({
    APP_URL: "https://app.example.com/home",
  });
  const page = `https://app.example.com/board?q=${"a/".repeat(400)}#/cards/43`;
  await app.signUp("ann", { email: ANN, return: page });
  await auth("forgot-password", { email: ANN, return: "/account" });
  const links = [await mailbox.next(ANN, /^Verify/), await mailbox.next(ANN, /^Reset/)];
  expect(links.map(({ link }) => new URL(link).searchParams.get("return"))).toEqual([
    page,
    "http://localhost:8080/account",
  ]);

  const elsewhere = [
    "https://app.example.com.evil.example",
    "//evil.example",
    "/\\evil.example",
    "javascript:1",
    "blob:https://app.example.com/1",
    "https://x@app.example.com",
  ];
  for (const route of ["register", "forgot-password", "send-verification", "correct-email"]) {
    for (const url of elsewhere) {
      const { body } = await auth(route, {
        email: "b@example.com",
        new_email: ANN,
        password: PASSWORD,
        return: url,
      });
      expect([route, url, Object.keys(body.fields)]).toEqual([route, url, ["return"]]);
    }
  }
});

test("whoever guesses codes cannot choose the language of the owner's warning", async () => {
  const { app, mailbox } = await startAppWithMail();
  const { code } = await enableTotp(await app.signUp("ann", { email: ANN }));
  const guesser = accountsAt(app.with({ "accept-language": "de" }));
  for (let n = 0; n < 5; n++) await guesser.login("ann", PASSWORD, { code: code(5) });
  expect((await mailbox.next(ANN, /password|Passwort/)).subject).toMatch(/^Someone may know/);
});
