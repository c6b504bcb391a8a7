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
  await fill(page, { Username: "second", Password: PASSWORD });
  await button(page, "Create admin").click();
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
  const names = page.getByRole("cell").getByRole("button");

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
});

test("creates, promotes, signs out, disables and deletes a user, all of it audited", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(409);
  await server.signUpAdmin();
  await openAs(page, "root", "/admin/users");
  const [row, drawer] = [page.getByRole("row", { name: /ann/ }), dialog(page, "ann")];

  await button(page, "New user").click();
  await fill(dialog(page, "New user"), { Username: "ann", Password: PASSWORD });
  await button(page, "Create").click();
  await button(page, "ann").click();
  await fill(drawer, { Roles: "user, Editor" });
  await expectAccessible(page);
  await button(drawer, "Save").click();
  await expect(row).toContainText("editor");
  await expect(button(page, "ann")).toBeFocused();

  const ann = await server.signIn("ann");
  await button(page, "ann").click();
  await confirm(page, drawer, "End sessions", "Sign ann out everywhere?");
  await expect(drawer).toContainText("Not signed in anywhere.");
  expect(await ann.access()).toBe("token_revoked");
  await confirm(page, drawer, "Disable", "Disable ann?");
  await expect(row).toContainText("Disabled");
  await button(page, "ann").click();
  await confirm(page, drawer, "Delete", "Delete ann?");
  await expect(row).toHaveCount(0);

  await button(page, "root").click();
  await fill(dialog(page, "root"), { Roles: "user" });
  await button(page, "Save").click();
  await expect(field(page, "Roles")).toHaveAccessibleDescription(/last enabled admin/);
  await button(page, "Cancel").click();

  await link(page, "Audit log").click();
  await field(page, "Event").selectOption("Roles changed");
  await expect(page.getByRole("row")).toHaveText([
    /Time/,
    /user → editor, user.*ann.*root.*127\.0\.0\.1/,
  ]);
  await expectAccessible(page);
});
