import {
  button,
  confirm,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  link,
  openAs,
  PASSWORD,
  test,
} from "./support/fixtures.ts";

test("the printed link makes the first admin, once", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(400);
  const setupLink = await server.setupLink();
  await page.goto(setupLink);
  await fill(page, { Username: "root", Password: PASSWORD });
  await button(page, "Create admin").click();
  await expect(page.getByRole("row", { name: /root/ })).toContainText("admin");

  await button(page, "Sign out").click();
  await page.goto(setupLink);
  await expect(page.getByRole("alert")).toContainText("expired or was already used");
  await expectAccessible(page);
});

test("a user sees no console, and an unknown address says so", async ({
  expectFailedRequests,
  page,
  server,
}) => {
  await server.signUp("ann");
  await openAs(page, "ann", "/admin/users");
  await expect(heading(page, "Not allowed")).toBeVisible();
  await expect(link(page, "Users")).toHaveCount(0);
  expectFailedRequests(404);
  await page.goto("/nowhere");
  await expect(heading(page, "Page not found")).toBeVisible();
});

test("search, sort and page are kept in the URL", async ({ page, server }) => {
  await server.signUpAdmin();
  await Promise.all(Array.from({ length: 22 }, (_, n) => server.signUp(`user${10 + n}`)));
  await openAs(page, "root", "/admin/users");
  const names = page.getByRole("cell").getByRole("link");

  await button(page, "Username").click();
  await button(page, "Page 2").click();
  await expect(page).toHaveURL(/\?sort=username&page=2$/);
  await page.reload();
  await expect(names).toHaveText(["user29", "user30", "user31"]);
  await expectAccessible(page);

  await page.getByRole("searchbox").fill("USER3");
  await expect(names).toHaveText(["user30", "user31"]);
  await page.getByRole("searchbox").fill("nobody");
  await expect(page.getByText("No users match.")).toBeVisible();

  await page.goto("/admin/users?search=user31");
  await link(page, "user31").click();
  await link(page, "All users").click();
  await expect(page).toHaveURL("/admin/users?search=user31");
});

test("creates, promotes, signs out, disables and deletes a user, all of it audited", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(404, 409);
  await server.signUpAdmin();
  await openAs(page, "root", "/admin/users");
  const section = (name) => page.getByRole("region", { name, exact: true });
  const picker = page.getByRole("combobox", { name: "Roles" });

  await button(page, "New user").click();
  await fill(dialog(page, "New user"), { Username: "ann", Password: PASSWORD });
  await button(page, "Create").click();
  await link(page, "ann").click();
  await expect(section("Details")).toContainText("Last sign-inNone");

  await button(page, "Edit roles").press("Enter");
  await picker.pressSequentially("Editor");
  await expect(page.getByRole("option")).toHaveText(["New role: editor"]);
  await expectAccessible(page);
  await picker.press("Enter");
  await expect(picker).toHaveAttribute("aria-expanded", "false");
  await picker.press("Enter");
  await expect(button(page, "Edit roles")).toBeFocused();
  await expect(section("Roles")).toHaveText(/Editeditoruser$/);

  const ann = await server.signIn("ann");
  await page.reload();
  await expect(section("Details").locator("time")).toHaveCount(2);
  await confirm(page, page, "End sessions", "Sign ann out everywhere?");
  await expect(section("Devices")).toContainText("Not signed in anywhere.");
  expect(await ann.access()).toBe("token_revoked");
  await confirm(page, page, "Disable", "Disable ann?");
  await expect(section("Details")).toContainText("Disabled");
  await expect(section("Audit trail")).toContainText(/Account disabled.*by root/);

  await link(page, "root").first().click();
  await expect(heading(page, "root")).toBeVisible();
  await button(page, "Edit roles").click();
  await picker.click();
  await expect(page.getByRole("option")).toHaveText([/admin/, "editor", /user/]);
  await page.getByRole("option", { name: "admin" }).click();
  await button(page, "Save").click();
  await expect(picker).toHaveAccessibleDescription(/last enabled admin/);
  await button(page, "Cancel").click();

  await page.goBack();
  await expect(heading(page, "ann")).toBeVisible();
  await confirm(page, page, "Delete", "Delete ann?");
  await expect(page.getByRole("row")).toHaveText([/Name/, /root/]);
  await page.goto(`/admin/users/${ann.id}`);
  await expect(heading(page, "User not found")).toBeVisible();
  await expectAccessible(page);

  await link(page, "the audit log").click();
  await field(page, "Event").selectOption("Roles changed");
  await expect(page.getByRole("row")).toHaveText([
    /Time/,
    /user → editor, user.*ann.*root.*127\.0\.0\.1/,
  ]);
  await expectAccessible(page);
});
