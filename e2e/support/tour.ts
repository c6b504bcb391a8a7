import { codeAt } from "../../server/testing/authenticator.ts";
import { button, dialog, expect, field, heading, link, PASSWORD } from "./fixtures.ts";
import { APP_NAME } from "./operator.ts";

export const CUSTOMER = { name: "Tom & <b>Jerry</b> jr.", email: "tom@example.com" };
export const INVITED = "ida@example.com";
const NEW_PASSWORD = "a new long password";

/**
 * One customer's life, through every page and dialog, in the language of `catalogue`. It calls
 * `look` at each. The server must have REQUIRE_VERIFIED_EMAIL.
 */
export async function tour({ page, server, mailbox, app }, catalogue, look) {
  const t = (key, values = {}) =>
    key
      .split(".")
      .reduce((texts, part) => texts[part], catalogue)
      .replace(/{{(\w+)}}/g, (_, name) => ({ app: APP_NAME, ...values })[name]);
  const press = (key, scope = page) => button(scope, t(key)).click();
  async function type(values, scope = page) {
    for (const [key, value] of Object.entries(values)) await field(scope, t(key)).fill(value);
  }
  async function see(key, values) {
    await expect(page.getByText(t(key, values)).last()).toBeVisible();
    await look(key);
  }
  /** Opens a dialog, and looks at it. */
  async function open(label, title, says) {
    await press(label);
    await expect(dialog(page, t(title))).toBeVisible();
    if (says) await see(says, { email: CUSTOMER.email });
    return dialog(page, t(title));
  }
  async function signIn(password) {
    await type({ "fields.usernameOrEmail": CUSTOMER.email, "fields.password": password });
    await press("common.signIn");
  }
  const { email, name } = CUSTOMER;
  const wanted = `${app}/boards/7?view=all#card-3`;

  await page.goto(`/login?return=${encodeURIComponent(wanted)}`);
  await press("common.signIn");
  await see("faults.name_to_sign_in");

  await link(page, t("signUp.title")).click();
  await type({ "fields.name": name, "fields.email": email, "fields.password": "short" });
  await press("signUp.submit");
  await see("faults.password_short", { limit: 8 });
  await type({ "fields.password": PASSWORD });
  await press("signUp.submit");
  await see("signUp.mailSent", { email });
  await press(
    "common.cancel",
    await open("correctEmail.title", "correctEmail.title", "correctEmail.about"),
  );
  await link(page, t("common.signIn")).click();
  await signIn(PASSWORD);
  await see("signIn.newLink");

  const verifyLink = await mailbox.linkTo(email, "/verify-email");
  await page.goto(verifyLink);
  await see("verify.question", { email });
  await press("verify.submit");
  await see("verify.done");
  await link(page, t("common.continue")).click();
  await signIn(PASSWORD);
  await expect(page).toHaveURL(wanted);

  await page.goto("/account");
  await see("devices.current");
  await press(
    "common.cancel",
    await open("email.change", "email.changeTitle", "email.changeTitle"),
  );
  const steps = await open("twoStep.turnOn", "twoStep.turnOnTitle");
  await type({ "fields.password": PASSWORD }, steps);
  await press("common.continue", steps);
  await see("twoStep.scan");
  const secret = await steps.getByRole("code").innerText();
  await type({ "fields.code": codeAt(secret, Date.now()) }, steps);
  await press("twoStep.turnOn", steps);
  await see("recoveryCodes.keep");
  const [recoveryCode] = (await steps.locator("pre").innerText()).split("\n");
  await press("recoveryCodes.saved");
  await press(
    "common.cancel",
    await open("recoveryCodes.renew", "recoveryCodes.renew", "recoveryCodes.renewAbout"),
  );

  await page.goto("/admin/users");
  await see("states.forbiddenWhy");
  await page.goto("/nowhere");
  await see("states.notFoundWhy");
  await page.goto("/account");
  await press("common.signOut", page.getByRole("banner"));

  await link(page, t("signIn.forgot")).click();
  await expect(heading(page, t("signIn.forgot"))).toBeVisible();
  await type({ "fields.email": email });
  await press("common.sendLink");
  await see("link.sent");
  await page.goto(await mailbox.linkTo(email, "/reset-password"));
  await type({ "fields.newPassword": "password123" });
  await press("reset.submit");
  await see("faults.password_common");
  await type({ "fields.newPassword": NEW_PASSWORD });
  await press("reset.submit");
  await see("reset.done");

  await link(page, t("common.signIn")).click();
  await signIn(NEW_PASSWORD);
  await type({ "fields.code": "12345" });
  await press("common.signIn");
  await see("errors.mfa_invalid");
  await press("codeStep.useList");
  await type({ "codeStep.recoveryCode": recoveryCode });
  await press("common.signIn");
  await expect(page).toHaveURL(`${app}/start`);

  await page.goto(verifyLink);
  await see("link.spent");

  const admin = await server.signUpAdmin();
  await admin.post("/api/v1/users/invitations", { email: INVITED });
  await page.goto(await mailbox.linkTo(INVITED, "/accept-invitation"));
  await see("invitation.signedIn", { name });

  await page.goto("/account");
  const question = await open("deleteAccount.submit", "deleteAccount.question");
  await type({ "fields.password": "wrong" }, question);
  await press("deleteAccount.submit", question);
  await see("faults.password_wrong");
  await type({ "fields.password": NEW_PASSWORD }, question);
  await press("deleteAccount.submit", question);
  await see("signIn.ended.deleted");

  for (let failure = 1; failure <= 10; failure++) await server.login(email, "wrong");
  await signIn("wrong");
  await see("faults.too_many_failures");
}

/** All that a page says, to the eye or to a screen reader. Keys and codes are in no language. */
export function wordsOn(page) {
  return page.evaluate(() => {
    const words = [document.title];
    for (const element of document.body.querySelectorAll(":not(style, noscript, code, pre)")) {
      for (const name of ["aria-label", "alt", "placeholder", "title"])
        words.push(element.getAttribute(name));
      for (const node of element.childNodes) if (node instanceof Text) words.push(node.data);
    }
    return words.filter(Boolean);
  });
}
