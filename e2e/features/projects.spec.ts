import {
  button,
  expect,
  expectAccessible,
  field,
  fill,
  link,
  openAs,
  submitSignIn,
  test,
} from "../support/fixtures.ts";

test("an admin writes a project, and a user can only read it", async ({ page, server }) => {
  await server.signUpAdmin();
  await server.signUp("ann");
  await openAs(page, "root", "/projects");
  await button(page, "New project").click();
  await fill(page, { Name: "Launch" });
  await button(page, "Save").click();
  await button(page, "Launch").click();
  await field(page, "Status").selectOption("Active");
  await button(page, "Save").click();
  await expect(page.getByRole("row", { name: /Launch/ })).toContainText("Active");

  await button(page, "Sign out").click();
  await submitSignIn(page, "ann");
  await link(page, "Projects").click();
  await expect(page.getByRole("cell", { name: "Launch" })).toBeVisible();
  await expect(button(page, "Launch").or(button(page, "New project"))).toHaveCount(0);
  await expectAccessible(page);
});
