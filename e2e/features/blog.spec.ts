import {
  button,
  confirm,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  link,
  openAs,
  submitSignIn,
  test,
} from "../support/fixtures.ts";

const CONTENT = '**Bold** <img src=x onerror="alert(1)"> [bad](javascript:alert(1)) [good](/blog)';

test("writes, previews and publishes a post, which a visitor reads and comments on", async ({
  page,
  server,
}) => {
  await server.signUp("ann");
  await server.signUp("bob");
  await page.goto("/blog");
  await link(page, "Write a post").click();
  await submitSignIn(page, "ann");
  await fill(page, { Title: "Привет мир", Tags: "news, web", Content: CONTENT });

  const preview = page.getByRole("region", { name: "Preview" });
  await expect(preview).toContainText('Bold <img src=x onerror="alert(1)"> bad good');
  await expect(preview.getByRole("strong")).toHaveText("Bold");
  await expect(preview.getByRole("link")).toHaveText(["good"]);
  await expectAccessible(page);
  await button(page, "Save draft").click();
  await expect(page.getByText("Draft", { exact: true })).toBeVisible();
  await confirm(page, page, "Publish", "Publish this post?");
  await expect(button(page, "Unpublish")).toBeVisible();

  await button(page, "Sign out").click();
  await expect(link(page, "Sign in to comment")).toBeVisible();
  await link(page, "web").click();
  await expect(button(page, "Stop filtering by web")).toBeVisible();
  await expect(link(page, "Привет мир")).toBeVisible();
  await expectAccessible(page);
  await link(page, "Привет мир").click();
  await link(page, "Sign in to comment").click();
  await submitSignIn(page, "bob");
  await fill(page, { "Your comment": "<i>Nice</i>" });
  await button(page, "Comment").click();
  await expect(page.getByRole("listitem")).toContainText("<i>Nice</i>");
  await expect(link(page, "Edit")).toHaveCount(0);
  await expectAccessible(page);
});

test("edits, deletes and restores a post", async ({ page, server }) => {
  await (await server.signUp("ann")).post("/api/v1/posts", { title: "First" });
  await openAs(page, "ann", "/blog/posts/first");
  await link(page, "Edit").click();
  await fill(page, { Title: "Second" });
  await button(page, "Save").click();
  await expect(heading(page, "Second")).toBeVisible();

  await confirm(page, page, "Delete", "Delete this post?");
  await field(page, "Show").selectOption("Deleted");
  await confirm(page, page, "Restore", "Restore this post?");
  await expect(page.getByText("No posts match.")).toBeVisible();
  await field(page, "Show").selectOption("My posts");
  await expect(link(page, "Second")).toBeVisible();
});

test("unsaved text outlasts a look at another page and an ended session, for its writer alone", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  const ann = await server.signUp("ann");
  await server.signUp("bob");
  await openAs(page, "ann", "/blog/write");
  await fill(page, { Title: "Unsaved" });
  await link(page, "Blog").click();
  await link(page, "Write a post").click();
  await expect(field(page, "Title")).toHaveValue("Unsaved");

  await ann.delete("/api/v1/sessions/others");
  await button(page, "Save draft").click();
  await submitSignIn(page, "bob");
  await expect(field(page, "Title")).toHaveValue("");

  await link(page, "Blog").click();
  await button(page, "Sign out").click();
  await link(page, "Write a post").click();
  await submitSignIn(page, "ann");
  await expect(field(page, "Title")).toHaveValue("Unsaved");
  await button(page, "Save draft").click();
  await expect(heading(page, "Unsaved")).toBeVisible();
  await link(page, "Blog").click();
  await link(page, "Write a post").click();
  await expect(field(page, "Title")).toHaveValue("");
});
