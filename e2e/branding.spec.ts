import {
  button,
  expect,
  expectAccessible,
  fill,
  heading,
  link,
  openAs,
  PASSWORD,
  submitSignIn,
} from "./support/fixtures.ts";
import { APP_NAME, test } from "./support/operator.ts";

const ANN = "ann@example.com";

const COLORS = {
  "#ffffff": "rgb(255, 255, 255)",
  "#000000": "rgb(0, 0, 0)",
  "#ffff00": "rgb(255, 255, 0)",
  "#777777": "rgb(119, 119, 119)",
};

for (const [APP_COLOR, rgb] of Object.entries(COLORS)) {
  test.describe(`in ${APP_COLOR}`, () => {
    test.use({ more: { APP_COLOR, FEATURES: "tasks" } });

    test("buttons have the colour, and everything can be read", async ({ page, server }) => {
      await server.signUp("ann");
      await page.goto("/account");
      await expect(button(page, "Sign in")).toHaveCSS("background-color", rgb);
      await expectAccessible(page);
      await submitSignIn(page, "ann");
      await expect(page.getByText("This device")).toBeVisible();
      await expectAccessible(page);
    });
  });
}

test("a customer goes to the app, and only an admin sees the claims", async ({
  page,
  server,
  app,
}) => {
  await server.signUp("ann", { name: APP_NAME });
  await server.signUpAdmin();
  await page.goto("/");
  await expect(page.locator("main img")).toHaveAttribute("src", /logo/);
  await expect(page.locator("main img")).not.toHaveJSProperty("naturalWidth", 0);
  await submitSignIn(page, "ann");
  await expect(page).toHaveURL(`${app}/start`);
  await page.goto("/");
  await expect(page).toHaveURL(`${app}/start`);

  await page.goto("/account");
  await expect(page.getByRole("banner").getByText(APP_NAME, { exact: true })).toHaveCount(2);
  await link(page, `Back to ${APP_NAME}`).click();
  await expect(page).toHaveURL(`${app}/start`);

  await page.goto("/account");
  await button(page.getByRole("banner"), "Sign out").click();
  await submitSignIn(page, "root");
  await expect(page.getByText("Access granted!")).toBeVisible();
});

test.describe("with a name alone", () => {
  test.use({ more: { APP_URL: undefined, APP_LOGO: undefined, FEATURES: "tasks" } });

  test("a customer's home is their account, with nothing for developers", async ({
    page,
    server,
  }) => {
    await server.signUp("ann");
    await openAs(page, "ann");
    await expect(heading(page, "Account")).toBeVisible();
    await expect(page.getByRole("navigation").getByRole("link")).toHaveText(["Account", "Tasks"]);
    await expect(page.locator("img")).toHaveCount(0);
  });

  test("a page that fails to load still bears the name", async ({ page, expectLogged }) => {
    expectLogged(/ERR_FAILED|dynamically imported module/);
    await page.route("**/assets/sign-up-page*", (route) => route.abort());
    await page.goto("/register");
    await expect(page).toHaveTitle(`This page did not load · ${APP_NAME}`);
    expect(await page.content()).not.toMatch(/gatehouse/i);
  });
});

test("a reset leads back to the page that was asked for, without its token", async ({
  page,
  server,
  mailbox,
  app,
}) => {
  await server.signUp("ann", { email: ANN });
  await page.goto(`/login?return=${app}/boards/7?a=1&b=2`);
  await link(page, "Forgot your password?").click();
  await fill(page, { Email: ANN });
  await button(page, "Send link").click();
  await page.goto(await mailbox.linkTo(ANN, "/reset-password"));
  await fill(page, { "New password": "a new long password" });
  await button(page, "Set password").click();
  await link(page, "Sign in").click();
  await submitSignIn(page, "ann", "a new long password");
  await expect(page).toHaveURL(`${app}/boards/7?a=1&b=2`);
});

test("sign-up and its mail never lead to an origin that is not listed", async ({
  page,
  mailbox,
  app,
}) => {
  const unlisted = `return=${encodeURIComponent(app.replace("localhost", "127.0.0.1"))}`;
  await page.goto(`/register?${unlisted}`);
  await fill(page, { Email: ANN, Password: PASSWORD });
  await button(page, "Create account").click();
  await expect(page).toHaveURL(`${app}/start`);

  const mailed = await mailbox.linkTo(ANN, "/verify-email");
  expect(mailed).not.toContain("return");
  await page.goto(mailed.replace("#", `?${unlisted}#`));
  await button(page, "Verify").click();
  await link(page, "Continue").click();
  await expect(page).toHaveURL(`${app}/start`);
});

test.describe("while registration is closed", () => {
  test.use({ more: { REGISTRATION: "closed" } });

  test("an invitation is accepted once, and leads to the app", async ({
    page,
    server,
    mailbox,
    app,
    expectFailedRequests,
  }) => {
    const admin = await server.signUpAdmin();
    await admin.post("/api/v1/users/invitations", { email: ANN });
    const invitation = await mailbox.linkTo(ANN, "/accept-invitation");
    await page.goto(invitation);
    await expect(page.getByText(`account for ${ANN}`)).toBeVisible();
    await fill(page, { Name: "Ann Lee", Password: PASSWORD });
    await button(page, "Create account").click();
    await expect(page).toHaveURL(`${app}/start`);
    const { user } = await server.signIn(ANN);
    expect(user).toMatchObject({ name: "Ann Lee", email_verified: true });

    expectFailedRequests(400);
    await page.goto(invitation);
    await expect(page.getByRole("alert")).toContainText("This invitation has expired");
  });
});
