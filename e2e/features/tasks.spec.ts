import {
  button,
  confirm,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  link,
  openAs,
  test,
} from "../support/fixtures.ts";

test("adds, ticks off, edits and deletes a task", async ({ page, server }) => {
  const ann = await server.signUp("ann");
  await openAs(page, "ann");
  await link(page, "Tasks").click();
  await expect(page.getByText("No tasks yet.")).toBeVisible();
  for (const title of ["Buy <b>milk</b>", "Call home"]) {
    await field(page, "New task").fill(title);
    await page.keyboard.press("Enter");
    await expect(page.getByRole("checkbox", { name: title })).toBeVisible();
  }

  await page.getByRole("checkbox", { name: "Buy <b>milk</b>" }).check();
  await expect.poll(async () => (await ann.get("/api/v1/tasks?done=true")).body.total).toBe(1);
  await expectAccessible(page);
  await field(page, "Show").selectOption("To do");
  await expect(page.getByRole("checkbox")).toHaveCount(1);

  await button(page, "Edit Call home").click();
  await fill(page, { Description: "Before six" });
  // It asks, and Playwright declines.
  await page.keyboard.press("Escape");
  await button(page, "Save").click();
  await expect(page.getByRole("listitem")).toContainText("Before six");

  await button(page, "Edit Call home").click();
  const drawer = dialog(page, "Edit task");
  await button(drawer, "Delete").click();
  await button(dialog(page, "Delete this task?"), "Cancel").press("Escape");
  await expect(dialog(page, "Delete this task?")).toBeHidden();
  await confirm(page, drawer, "Delete", "Delete this task?");
  await expect(page.getByText("No tasks match.")).toBeVisible();
  await expect(page.getByRole("main")).toBeFocused();
});

test("quick add keeps what is typed during its request, and what was refused", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests("net::ERR");
  await server.signUp("ann");
  await openAs(page, "ann", "/tasks");
  const entry = field(page, "New task");
  async function addThenType(title, next, answer) {
    await page.route(
      "**/trpc/tasks.create*",
      (route) => entry.pressSequentially(next).then(() => route[answer]()),
      { times: 1 },
    );
    await entry.fill(title);
    await entry.press("Enter");
  }

  await addThenType("milk", "bread", "continue");
  await expect(page.getByRole("checkbox", { name: "milk" })).toBeVisible();
  await expect(entry).toHaveValue("bread");
  await expect(button(page, "Add")).toBeEnabled();
  await addThenType("eggs", "jam", "abort");
  await expect(entry).toHaveValue("eggs jam");
});

test.describe("with FEATURES=none", () => {
  test.use({ settings: { FEATURES: "none" } });

  test("there is no page and no link", async ({ page, server, expectFailedRequests }) => {
    expectFailedRequests(404);
    await server.signUp("ann");
    await openAs(page, "ann", "/tasks");
    await expect(page.getByText("Page not found")).toBeVisible();
    await expect(link(page, "Tasks")).toHaveCount(0);
  });
});
