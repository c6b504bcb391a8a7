import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import Database from "better-sqlite3";
import { codeAt } from "../../server/testing/authenticator.ts";
import {
  test as base,
  button,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  openAs,
  PASSWORD,
  submitSignIn,
} from "../support/fixtures.ts";

const test = base.extend({
  more: [{}, { option: true }],
  settings: async ({ more }, use) => {
    const DATA_DIR = mkdtempSync(join(tmpdir(), "gatehouse-gate-"));
    await use({ DATA_DIR, ...more });
    rmSync(DATA_DIR, { recursive: true, force: true });
  },
});

function updateUsers({ DATA_DIR }, change) {
  const db = new Database(join(DATA_DIR, "gatehouse.db"), { fileMustExist: true });
  db.exec(`update users set ${change}`);
  db.close();
}

test.describe("with REQUIRE_MFA", () => {
  test.use({ more: { REQUIRE_MFA: "all" } });

  test("a new account enrols before it leaves, and does without a password", async ({
    page,
    server,
    settings,
    expectFailedRequests,
  }) => {
    expectFailedRequests(401, 403, 409);
    await page.goto("/register?return=%2Faccount");
    await fill(page, { Username: "ann", Password: PASSWORD });
    await button(page, "Create account").click();
    await button(page, "Use an authenticator app").click();
    const secret = await page.getByRole("code").innerText();
    await expectAccessible(page);
    await fill(page, { Code: codeAt(secret, Date.now()) });
    await button(page, "Turn on").click();
    const codes = (await page.locator("pre").innerText()).split("\n");
    await button(page, "I have saved them").click();
    await expect(page).toHaveURL(`${server.url}/account`);

    await button(page, "Remove password").click();
    const removal = dialog(page, "Remove your password?");
    await fill(removal, { Password: PASSWORD });
    await button(removal, "Remove password").click();
    await expect(removal.getByRole("alert")).toContainText("the only way to sign in");

    // As another method would have made the account, with no need for its module.
    updateUsers(settings, "password_hash = null");
    await page.reload();
    const question = dialog(page, "Confirm that it is you");
    const change = dialog(page, "New address");
    await button(page, "Add an address").click();
    await fill(change, { Email: "ann@example.com" });
    await button(change, "Send link").click();
    await expect(field(question, "Code")).toBeFocused();
    await page.keyboard.press("Escape");
    await expect(question).toBeHidden();
    await expect(field(change, "Email")).toHaveValue("ann@example.com");
    await expect(change.getByRole("alert")).toBeHidden();

    await button(change, "Send link").click();
    await fill(question, { Code: codes[0] });
    await button(question, "Continue").click();
    await expect(change).toContainText("Open the link");
    await button(change, "Close").click();

    // The confirmation is still good, so nothing is asked.
    await button(page, "Add an address").click();
    await fill(change, { Email: "anne@example.com" });
    await button(change, "Send link").click();
    await expect(change).toContainText("Open the link");
    await button(change, "Close").click();

    // Now the server refuses it, so the page asks again.
    updateUsers(settings, "password_version = password_version + 1");
    await fill(page, { "New password": "a new long password" });
    await button(page, "Set password").click();
    await fill(question, { Code: codes[2] });
    await button(question, "Continue").click();
    await expect(page.getByText("Password set.")).toBeVisible();

    // As a provider's redirect would, to someone who is signed in.
    const { body } = await server.post("/api/v1/auth/login", {
      username: "ann",
      password: "a new long password",
    });
    await page.goto(
      `/login?return=%2Fhealth#error=mfa_required&mfa_token=${body.mfa_token}&factors=totp`,
    );
    await fill(page, { Code: codes[1] });
    await expect(page).toHaveURL(`${server.url}/login?return=%2Fhealth`);
    await button(page, "Sign in").click();
    await expect(page).toHaveURL(`${server.url}/health`);
  });
});

test("a link can ask for a new sign-in, a name and a language, and report a failure", async ({
  page,
  server,
}) => {
  await server.signUp("ann");
  await openAs(page, "ann");
  await page.goto("/login?return=%2Fhealth&ui_locales=xx+de#error=account_disabled");
  await expect(heading(page, "Anmelden")).toBeVisible();
  await expect(page.getByRole("alert")).toHaveText("Dieses Konto ist gesperrt.");

  await page.goto("/login?return=%2Fhealth&prompt=login&login_hint=ann");
  await expect(field(page, "Username or email")).toHaveValue("ann");
  await submitSignIn(page, "ann");
  await expect(page).toHaveURL(`${server.url}/health`);
});
