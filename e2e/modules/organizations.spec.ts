import { openMailbox } from "../../server/testing/mailbox.ts";
import {
  test as base,
  button,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  heading,
  link,
  openAs,
  PASSWORD,
  submitSignIn,
} from "../support/fixtures.ts";

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  mailbox: async ({}, use) => {
    const mailbox = await openMailbox();
    await use(mailbox);
    await mailbox.close();
  },
  settings: ({ mailbox }, use) => use({ ORGANIZATIONS: "true", SMTP_URL: mailbox.SMTP_URL }),
});

test("an owner invites a newcomer, hands over and leaves", async ({
  page,
  server,
  mailbox,
  expectFailedRequests,
}) => {
  expectFailedRequests(400, 409);
  const row = (text) => page.getByRole("main").getByRole("listitem").filter({ hasText: text });
  async function invite(email) {
    await button(page, "Invite").click();
    await fill(dialog(page, "Invite to Acme"), { Email: email, "Other roles": "billing" });
    await button(page, "Send invitation").click();
    await expect(row(email)).toContainText("billing");
    return `/accept-invitation#token=${(await mailbox.next(email, /organisation/)).token}`;
  }

  const ann = await server.signUp("ann");
  await server.signUp("cat", { email: "cat@example.com" });
  await ann.post("/api/v1/organizations", { name: "Aardvark" });
  await openAs(page, "ann", "/organizations");
  await button(page, "New organisation").click();
  await field(page, "Name").fill("Acme");
  await button(page, "Create").click();
  await expect(heading(page, "Acme")).toBeVisible();
  const [bobsLink, catsLink] = [await invite("bob@example.com"), await invite("cat@example.com")];

  await button(page, "Leave").click();
  await button(page.getByRole("dialog"), "Leave").click();
  await expect(page.getByRole("dialog")).toContainText("An organisation needs an owner");

  await page.goto(bobsLink);
  await expect(page.getByText("You are signed in as ann")).toBeVisible();
  await button(page, "Sign out").click();
  await fill(page, { Name: "Bob", Password: PASSWORD });
  await expectAccessible(page);
  await button(page, "Create account and join").click();
  await link(page, "Continue").click();
  await expect(row("Bob (you)")).toContainText("Member");
  await expect(button(page, "Invite")).toBeHidden();
  await button(page, "Sign out").click();

  await page.goto(catsLink);
  await link(page, "Sign in").click();
  await submitSignIn(page, "cat");
  await button(page, "Accept invitation").click();
  await expect(page.getByText("You are now a member of Acme.")).toBeVisible();
  await page.reload();
  await expect(page.getByText("This invitation has expired or was already used")).toBeVisible();
  await page.goto("/organizations");
  await button(page, "Sign out").click();

  // The browser remembers ann's choice, which is not her first organisation.
  await openAs(page, "ann", "/organizations");
  await expect(button(page, "Acme: Switch organisation")).toBeVisible();
  await link(page, "Acme").click();
  await button(page, "Roles of cat@example.com").click();
  await page.getByRole("checkbox", { name: "Admin" }).check();
  await button(page, "Save").click();
  await expect(row("cat@example.com")).toContainText("Admin");
  await expect(page.getByRole("dialog")).toBeHidden();
  await expectAccessible(page);

  await button(page, "Acme: Switch organisation").click();
  await page.getByRole("menuitem", { name: "Aardvark" }).click();
  await expect(heading(page, "Aardvark")).toBeVisible();
  await page.goBack();
  await expect(button(page, "Acme: Switch organisation")).toBeVisible();
  await button(page, "Hand over to Bob").click();
  await button(page.getByRole("dialog"), "Hand over").click();
  await expect(row("ann (you)")).toContainText("Admin");
  await button(page, "Leave").click();
  await button(page.getByRole("dialog"), "Leave").click();
  await expect(page.getByRole("main").getByRole("listitem")).toHaveText([/Aardvark/]);
});
