import { codeAt } from "../server/testing/authenticator.ts";
import { openMailbox } from "../server/testing/mailbox.ts";
import {
  test as base,
  button,
  copyOfToken,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  link,
  openAs,
  PASSWORD,
  submitSignIn,
} from "./support/fixtures.ts";

const ANN = "ann@example.com";

const test = base.extend({
  mustVerify: [false, { option: true }],
  mailbox: async ({ playwright: _unused }, use) => {
    const mailbox = await openMailbox();
    await use(mailbox);
    await mailbox.close();
  },
  settings: ({ mailbox, mustVerify }, use) =>
    use({ SMTP_URL: mailbox.SMTP_URL, REQUIRE_VERIFIED_EMAIL: String(mustVerify) }),
});

/** Opens a link and runs its page, as a mail scanner would, and then opens it for real. */
async function openAfterScanner(page, url, submit) {
  await page.goto(url);
  await expect(button(page, submit)).toBeVisible();
  await page.reload();
}

test.describe("where addresses must be verified", () => {
  test.use({ mustVerify: true });

  test("signs up, is held back, verifies by mail and signs in", async ({
    page,
    mailbox,
    expectFailedRequests,
  }) => {
    expectFailedRequests(403);
    await page.goto("/register");
    await fill(page, { Username: "ann", Email: ANN, Password: PASSWORD });
    await button(page, "Create account").click();
    await expect(page.getByText(`A mail is on its way to ${ANN}`)).toBeVisible();
    await link(page, "Sign in").click();
    await submitSignIn(page, "ann");
    await expect(link(page, "Send a new verification link")).toBeVisible();

    await openAfterScanner(page, (await mailbox.next(ANN, /^Verify/)).link, "Verify");
    await button(page, "Verify").click();
    await expect(page.getByText("Your email address is verified.")).toBeVisible();
    await expectAccessible(page);
    await link(page, "Continue").click();
    await submitSignIn(page, "ann");
    await expect(page.getByText("Access granted!")).toBeVisible();
  });

  test("corrects a mistyped address after sign-up, and again at sign-in", async ({
    page,
    mailbox,
    expectFailedRequests,
  }) => {
    expectFailedRequests(400, 403);
    const question = dialog(page, "Correct your email address");
    async function correctTo(address) {
      await fill(question, { "New email address": address });
      await button(question, "Send link").click();
    }
    await page.goto("/register");
    await fill(page, { Username: "ann", Email: "ann@exmaple.com", Password: PASSWORD });
    await button(page, "Create account").click();
    await button(page, "Correct your email address").click();
    await correctTo("ann");
    await expect(field(question, "New email address")).toHaveAccessibleDescription(/Must be an/);
    await expectAccessible(page);
    await correctTo("anm@example.com");
    await expect(page.getByText("A mail is on its way to anm@example.com")).toBeVisible();
    await mailbox.next("anm@example.com", /new address/);

    await link(page, "Sign in").click();
    await submitSignIn(page, "ann");
    await button(page, "Correct your email address").click();
    await correctTo(ANN);
    await expect(page.getByText(`A mail is on its way to ${ANN}`)).toBeVisible();
    await expect(question).toBeHidden();
    await expectAccessible(page);

    await page.goto((await mailbox.next(ANN, /new address/)).link);
    await button(page, "Verify").click();
    await expect(page.getByText("Your email address is verified.")).toBeVisible();
    await link(page, "Continue").click();
    await submitSignIn(page, ANN);
    await expect(page.getByText("Access granted!")).toBeVisible();
  });
});

test.describe("on the reset page, “This is not my account”", () => {
  async function disown(page, server, mailbox) {
    await server.post("/api/v1/auth/forgot-password", { email: ANN });
    await page.goto((await mailbox.next(ANN, /^Reset/)).link);
    await button(page, "This is not my account").click();
    await expectAccessible(page);
    await button(page, "Remove my address").click();
  }

  test("frees the address, and leads to sign-up", async ({ page, server, mailbox }) => {
    await server.signUp("stranger", { email: ANN });
    await disown(page, server, mailbox);
    await expect(heading(page, "Create an account")).toBeVisible();
    await expect(page.getByText("no longer on that account")).toBeVisible();
    await fill(page, { Username: "ann", Email: ANN, Password: PASSWORD });
    await button(page, "Create account").click();
    await expect(page.getByRole("region", { name: "Who you are" })).toContainText(ANN);
  });

  test("is not offered for a verified address", async ({ page, server, mailbox }) => {
    await server.signUp("ann", { email: ANN });
    const { token } = await mailbox.next(ANN, /^Verify/);
    await server.post("/api/v1/auth/verify-email", { token });
    await server.post("/api/v1/auth/forgot-password", { email: ANN });
    await page.goto((await mailbox.next(ANN, /^Reset/)).link);
    await expect(button(page, "Set password")).toBeVisible();
    await expect(button(page, "This is not my account")).toBeHidden();
    await fill(page, { "New password": "a new long password" });
    await button(page, "Set password").click();
    await expect(page.getByText("Your password is changed")).toBeVisible();
  });
});

test("resets a forgotten password by mail, and the spent link says so at once", async ({
  page,
  server,
  mailbox,
  expectFailedRequests,
}) => {
  expectFailedRequests(400);
  await server.signUp("ann", { email: ANN });
  await page.goto("/login");
  await link(page, "Forgot your password?").click();
  await fill(page, { Email: ANN });
  await button(page, "Send link").click();
  await expect(page.getByText("a link is on its way")).toBeVisible();

  const mail = await mailbox.next(ANN, /^Reset/);
  await openAfterScanner(page, mail.link, "Set password");
  await fill(page, { "New password": "a new long password" });
  await button(page, "Set password").click();
  await expect(page.getByText("Your password is changed")).toBeVisible();

  await page.goto("about:blank");
  await page.goto(mail.link);
  await expect(page.getByRole("alert")).toContainText("expired or was already used");
  await expect(field(page, "New password")).toBeHidden();
  await expect(button(page, "Send link")).toBeVisible();
  await expectAccessible(page);
  await link(page, "Back to sign-in").click();
  await submitSignIn(page, "ann", "a new long password");
  await expect(page.getByText("Access granted!")).toBeVisible();
});

test("a reset's success stays on screen when it ends this browser's session", async ({
  page,
  server,
  mailbox,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  await server.signUp("ann", { email: ANN });
  await openAs(page, "ann");
  await server.post("/api/v1/auth/forgot-password", { email: ANN });
  const { pathname, hash } = new URL((await mailbox.next(ANN, /^Reset/)).link);
  await page.goto(pathname + hash);
  await fill(page, { "New password": "a new long password" });
  await button(page, "Set password").click();
  await expect(page.getByText("Your password is changed")).toBeVisible();

  const other = await page.context().newPage();
  await other.goto("/");
  await expect(other.getByText("Your session has ended")).toBeVisible();
  await expect(page.getByText("Your password is changed")).toBeVisible();
});

test("changes the address from the account page", async ({ page, server, mailbox }) => {
  await server.signUp("ann");
  await openAs(page, "ann", "/account");
  await button(page, "Add an address").click();
  await fill(dialog(page, "New address"), { Email: ANN, Password: PASSWORD });
  await button(page, "Send link").click();

  await page.goto((await mailbox.next(ANN, /new address/)).link);
  await button(page, "Verify").click();
  await expect(page.getByText("Your email address is verified.")).toBeVisible();
  await page.goto("/account");
  await expect(page.getByRole("region", { name: "Email" })).toContainText(`${ANN}Verified`);
});

test("turns two-step sign-in on, signs in with a code, and turns it off with a recovery code", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  await server.signUp("ann");
  await openAs(page, "ann", "/account");
  await button(page, "Turn on").click();
  const steps = dialog(page, "Turn on two-step sign-in");
  await fill(steps, { Password: PASSWORD });
  await button(steps, "Continue").click();
  await expect(steps.getByRole("img", { name: "QR code" })).toHaveJSProperty("complete", true);
  const secret = await steps.getByRole("code").innerText();
  await expectAccessible(page);
  const copy = await copyOfToken(page, server);
  await fill(steps, { Code: codeAt(secret, Date.now()) });
  await button(steps, "Turn on").click();
  const codes = (await steps.locator("pre").innerText()).split("\n");
  expect((await copy.get("/protected")).code).toBe("token_revoked");
  await expect(button(steps, "Close")).toBeHidden();
  await page.mouse.click(5, 5);
  await page.keyboard.press("Escape");
  await button(steps, "I have saved them").click();

  await button(page, "Sign out").click();
  await submitSignIn(page, "ann");
  await expect(heading(page, "Two-step sign-in")).toBeVisible();
  await expect(field(page, "Password")).toBeHidden();
  await button(page, "Back").click();
  await button(page, "Sign in").click();
  await expect(field(page, "Code")).toBeFocused();
  await page.keyboard.type("wrong\n");
  await expect(page.getByRole("alert")).toContainText("The code is wrong");
  await fill(page, { Code: codeAt(secret, Date.now() + 30_000).replace(/^.../, "$& ") });
  await button(page, "Sign in").click();

  await link(page, "Account").click();
  await button(page, "Turn off").click();
  const question = dialog(page, "Turn off two-step sign-in?");
  await fill(question, { Password: PASSWORD, Code: codes[9] });
  await button(question, "Turn off").click();
  await expect(button(page, "Turn on")).toBeVisible();
});
