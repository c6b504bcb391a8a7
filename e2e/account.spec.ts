import { readFile } from "node:fs/promises";
import { enableTotp } from "../server/testing/authenticator.ts";
import {
  button,
  copyOfToken,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  link,
  openAs,
  PASSWORD,
  submitSignIn,
  test,
} from "./support/fixtures.ts";

test("changes the name and the password", async ({ page, server, expectFailedRequests }) => {
  expectFailedRequests(401);
  const elsewhere = await server.signUp("ann");
  await openAs(page, "ann", "/account");
  await fill(page, { Name: "<b>Ann</b>" });
  await button(page, "Save").click();
  await expect(page.getByText("Saved.")).toBeVisible();
  expect((await elsewhere.get("/api/v1/users/me")).body.name).toBe("<b>Ann</b>");

  await fill(page, { "Current password": "wrong", "New password": "a new long password" });
  await button(page, "Change password").click();
  await expect(field(page, "Current password")).toHaveAccessibleDescription("Wrong password.");
  await fill(page, { "Current password": PASSWORD });
  await button(page, "Change password").click();
  await expect(page.getByText("Password changed.")).toBeVisible();
  expect(await elsewhere.access()).toBe("token_revoked");
  await expectAccessible(page);
});

test("lists devices with this one first, and signs the others out", async ({ page, server }) => {
  const first = await server.signUp("ann");
  await openAs(page, "ann");
  const firefox = "Mozilla/5.0 (Windows NT 10.0; rv:130.0) Gecko/20100101 Firefox/130.0";
  const { body } = await server
    .with({ "user-agent": firefox })
    .post("/login", { username: "ann", password: PASSWORD });
  await link(page, "Account").click();

  const devices = page.getByRole("region", { name: "Devices" }).getByRole("listitem");
  await expect(devices).toHaveText([/This device.*127\.0\.0\.1/, /Firefox on Windows/, /node/]);
  await button(page, "Sign out Firefox on Windows").click();
  await button(dialog(page, "Sign out Firefox on Windows?"), "Sign out").click();
  await expect(devices).toHaveCount(2);
  expect((await server.as(body.token).get("/protected")).code).toBe("token_revoked");

  const copy = await copyOfToken(page, server);
  await button(page, "Sign out all others").click();
  const question = dialog(page, "Sign out your other devices?");
  await fill(question, { Password: PASSWORD });
  await expectAccessible(page);
  await button(question, "Sign out all others").click();
  await expect(devices).toHaveCount(1);
  expect(await first.access()).toBe("token_revoked");
  expect((await copy.get("/protected")).code).toBe("token_revoked");
});

async function download(page, label) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, label).click()]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
}

test("renews the recovery codes, and downloads them", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  const { recovery_codes: old } = await enableTotp(await server.signUp("ann"));
  await page.goto("/account");
  await submitSignIn(page, "ann");
  await button(page, "Use a recovery code").click();
  await page.keyboard.type(`${old[0]}\n`);

  await button(page, "New recovery codes").click();
  const question = dialog(page, "New recovery codes");
  await fill(question, { Password: PASSWORD, Code: old[1] });
  await button(question, "Make new codes").click();
  const codes = (await question.locator("pre").innerText()).split("\n");
  await page.keyboard.press("Escape");
  const { name, text } = await download(page, "Download");
  expect(name).toBe("recovery-codes.txt");
  expect(text.trim().split("\n").slice(2)).toEqual(codes);
  await button(question, "I have saved them").click();
  await expect(question).toBeHidden();

  expect((await server.login("ann", PASSWORD, { code: old[2] })).code).toBe("mfa_invalid");
  expect((await server.login("ann", PASSWORD, { code: codes[0] })).status).toBe(200);
});

test("downloads what is stored about the user", async ({ page, server }) => {
  const ann = await server.signUp("ann", { name: "Änn" });
  await ann.post("/api/v1/tasks", { title: "Water the larkspur" });
  await openAs(page, "ann", "/account");
  const { name, text } = await download(page, "Download my data");
  expect(name).toBe("my-data.json");
  expect(JSON.parse(text).user.name).toBe("Änn");
  expect(text).toContain("Water the larkspur");
});

test("deletes the account, on a phone's screen", async ({ page, server }) => {
  await page.setViewportSize({ width: 375, height: 700 });
  await server.signUp("ann");
  await openAs(page, "ann");
  await button(page, "Menu").click();
  await link(page, "Account").click();
  await button(page, "Delete account").click();
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(375);

  const question = dialog(page, "Delete your account?");
  await fill(question, { Password: PASSWORD });
  await expectAccessible(page);
  await button(question, "Delete account").click();
  await expect(page.getByText("Your account has been deleted.")).toBeVisible();
  expect((await server.login("ann")).status).toBe(401);
});
