import {
  button,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  link,
  openAs,
  PASSWORD,
  submitSignIn,
  test,
} from "./support/fixtures.ts";

test("signs up, signs out, signs in by keyboard and is granted access", async ({
  page,
  server,
}) => {
  await page.goto("/");
  await link(page, "Create an account").click();
  await expect(heading(page, "Create an account")).toBeVisible();
  await expectAccessible(page);
  await fill(page, { Username: "ann", Email: "ann@example.com", Password: PASSWORD });
  await button(page, "Create account").click();
  await expect(page.getByText("Access granted!")).toBeVisible();

  await button(page, "Sign out").click();
  await expect(page.getByText("You have signed out.")).toBeVisible();
  await expect(field(page, "Username or email")).toBeFocused();
  await page.keyboard.type("Ann@example.com ");
  await page.keyboard.press("Tab");
  await page.keyboard.type(`${PASSWORD}\n`);

  await expect(page.getByText("Access granted!")).toBeVisible();
  await expect(page.getByRole("region", { name: "Who you are" })).toContainText("ann@example.com");
  await expect(page.getByRole("row", { name: 'sub "ann"' })).toBeVisible();
  await expect(page.getByRole("timer")).toHaveText(/^Expires in 1[45]:\d\d/);
  const [, token] = /Bearer ([\w.-]+)/.exec(await page.getByText(/^curl /).innerText());
  expect((await server.as(token).get("/protected")).text).toBe("Access granted!");
  await expectAccessible(page);
});

test("a wrong password is announced in place, and a throttle shows the wait", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(401, 429);
  await server.signUp("ann");
  await page.goto("/login");
  await submitSignIn(page, "ann", "wrong");

  await expect(page.getByRole("alert")).toHaveText("Wrong username or password.");
  await expect(field(page, "Username or email")).toHaveValue("ann");
  await expect(field(page, "Password")).toBeFocused();
  await expect(field(page, "Password")).toHaveAccessibleDescription("Wrong username or password.");
  await button(page, "Show what is typed").click();
  await expect(page.getByRole("textbox", { name: "Password" })).toHaveAttribute("type", "text");
  await expectAccessible(page);

  for (let failure = 2; failure <= 10; failure++) await server.login("ann", "wrong");
  await button(page, "Sign in").click();
  await expect(page.getByRole("timer")).toHaveText(/try again in 1[45] minutes/);
});

test("the password is masked, is marked for password managers, and can be pasted", async ({
  page,
}) => {
  await page.goto("/login");
  const [name, password] = [field(page, "Username or email"), field(page, "Password")];
  await expect(password).toHaveAttribute("type", "password");
  await expect(password).toHaveAttribute("autocomplete", "current-password");
  await name.fill("pasted text");
  for (const key of ["a", "c"]) await name.press(`ControlOrMeta+${key}`);
  await password.press("ControlOrMeta+v");
  await expect(password).toHaveValue("pasted text");
});

test("sign-up shows each refusal beside its field", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(400, 409);
  await server.signUp("ann");
  await page.goto("/register");
  await fill(page, { Username: "ann", Password: "password123" });
  await button(page, "Create account").click();
  await expect(field(page, "Password")).toHaveAccessibleDescription(/too common/);
  await fill(page, { Password: PASSWORD });
  await button(page, "Create account").click();
  await expect(field(page, "Username")).toHaveAccessibleDescription(/taken/);
  await expect(field(page, "Username")).toBeFocused();
});

test("sign-in returns to the page that was asked for, on this origin only", async ({
  page,
  server,
}) => {
  await server.signUp("ann");
  await page.goto("/account");
  await submitSignIn(page, "ann");
  await expect(heading(page, "Account")).toBeVisible();

  await button(page, "Sign out").click();
  await openAs(page, "ann", "//127.0.0.1:1/elsewhere");
  await expect(page).toHaveURL(`${server.url}/`);
});

test("a proxy's redirect to sign-in leads back out of the app", async ({ page, server }) => {
  await server.signUp("ann");
  await page.goto("/login?return=/protected?a=1&role=user");
  await submitSignIn(page, "ann");
  await expect(page).toHaveURL(`${server.url}/protected?a=1&role=user`);
  await expect(page.locator("body")).toHaveText("Access granted!");
});

test("the way back survives a detour through sign-up", async ({ page, server }) => {
  await page.goto("/login?return=/protected");
  await link(page, "Create an account").click();
  await fill(page, { Username: "ann", Password: PASSWORD });
  await button(page, "Create account").click();
  await expect(page).toHaveURL(`${server.url}/protected`);
});

test("an escaped way back arrives", async ({ page, server }) => {
  await server.signUp("ann");
  await page.goto("/login?return=%2Faccount%3Fa%3D1");
  await submitSignIn(page, "ann");
  await expect(page).toHaveURL(`${server.url}/account?a=1`);
  await expect(heading(page, "Account")).toBeVisible();
});

for (const name of ["return", "next"]) {
  test(`a fragment beside ${name} arrives, through both forms`, async ({ page, server }) => {
    await page.goto(`/login?${name}=/protected?a=1#/cards/43`);
    await link(page, "Create an account").click();
    await link(page, "Sign in").click();
    await link(page, "Create an account").click();
    await fill(page, { Username: "ann", Password: PASSWORD });
    await button(page, "Create account").click();
    await expect(page).toHaveURL(`${server.url}/protected?a=1#/cards/43`);
    await expect(page.locator("body")).toHaveText("Access granted!");
  });
}

test("a page that needs a session keeps its query and fragment", async ({ page, server }) => {
  await server.signUp("ann");
  await page.goto("/account?a=1#devices");
  await submitSignIn(page, "ann");
  await expect(page).toHaveURL(`${server.url}/account?a=1#devices`);
});

test.describe("in German", () => {
  test.use({ locale: "de" });

  test("the sign-in page transfers at most 220 KB, and nothing that it does not use", async ({
    page,
  }) => {
    const requests = [];
    page.on("request", (request) => requests.push(request));
    await page.goto("/", { waitUntil: "networkidle" });
    await expect(heading(page, "Anmelden")).toBeVisible();

    const sizes = await Promise.all(requests.map((request) => request.sizes()));
    const bytes = sizes.reduce(
      (sum, size) => sum + size.responseHeadersSize + size.responseBodySize,
      0,
    );
    expect(bytes).toBeGreaterThan(50_000);
    expect(bytes).toBeLessThanOrEqual(220_000);

    const files = requests.map((request) => request.url().split("/").at(-1));
    expect(files.filter((file) => /-pages?-|chart|shell|\.json$/i.test(file)).sort()).toEqual([
      "de.json",
    ]);
  });
});

test("the first visit says that set-up is waiting, until there is an admin", async ({
  page,
  server,
}) => {
  await page.goto("/");
  await expect(page.getByRole("status")).toContainText(/Set-up is waiting.*terminal or log/);
  await page.goto(await server.setupLink());
  await fill(page, { Username: "root", Password: PASSWORD });
  await expectAccessible(page);
  await button(page, "Create admin").click();
  await button(page, "Sign out").click();
  await expect(page.getByRole("status")).toHaveText("You have signed out.");
  await page.reload();
  await expect(heading(page, "Sign in")).toBeVisible();
  await expect(page.getByText("Set-up is waiting")).toBeHidden();
});

test("sign-up says what is optional, and a person is shown by email, then by name", async ({
  page,
}) => {
  await page.goto("/register?next=/account");
  for (const label of ["Name", "Email", "Username"]) {
    await expect(field(page, label)).toHaveAccessibleDescription(/^Optional/);
  }
  await fill(page, { Email: "ann@example.com", Password: PASSWORD });
  await button(page, "Create account").click();
  await expect(page.getByRole("banner")).toContainText("ann@example.com");
  await fill(page, { Name: "Ann Lee" });
  await button(page, "Save").click();
  await expect(page.getByRole("banner")).toContainText("Ann Lee");
  await expect(page.locator("body")).not.toContainText("user-");
});

test.describe("the demo", () => {
  test.use({ flags: ["--demo"] });

  test("says what it is, and lets anyone in", async ({ page }) => {
    await page.goto("/");
    await expect(page.getByText("This is a demo.")).toBeVisible();
    await expectAccessible(page);
    await submitSignIn(page, "testuser", "password123");
    await expect(page.getByText("Access granted!")).toBeVisible();
  });
});
