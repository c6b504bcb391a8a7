import { enableTotp } from "../server/testing/authenticator.ts";
import { openMailbox } from "../server/testing/mailbox.ts";
import { GENERATED_KEYS } from "../server/testing/settings.ts";
import {
  test as base,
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
} from "./support/fixtures.ts";

const TOM = { name: "Tom & <b>Jerry</b>", email: "tom@example.com" };

const test = base.extend({
  mailbox: async ({ playwright: _unused }, use) => {
    const mailbox = await openMailbox();
    await use(mailbox);
    await mailbox.close();
  },
  // A colour that is too pale to read on white.
  settings: ({ mailbox }, use) =>
    use({ ...GENERATED_KEYS, APP_COLOR: "#ffe066", SMTP_URL: mailbox.SMTP_URL }),
});
test.use({ viewport: { width: 375, height: 700 } });

const section = (page, name) => page.getByRole("region", { name, exact: true });

async function expectFitAndAccessible(page) {
  const overflowing = await page.evaluate(() =>
    [document.documentElement, ...document.querySelectorAll(".mantine-Card-root")]
      .filter((element) => element.scrollWidth > element.clientWidth)
      .map((element) => element.textContent),
  );
  expect(overflowing).toEqual([]);
  await expectAccessible(page);
}

test("the overview charts activity, and the keys show their state", async ({ page, server }) => {
  await server.signUpAdmin();
  await server.signUp("ann");
  await server.login("ann", "wrong");
  await openAs(page, "root", "/admin");
  await expect(page.getByRole("definition")).toHaveText(["2", "4", "0", "0"]);
  await expect(page.getByRole("heading", { level: 3 })).toHaveText([
    "Sign-ups 2",
    "Sign-ins 4",
    "Failed sign-ins 1",
  ]);
  await expect(page.getByRole("img", { name: /^Failed sign-ins by day.*: 1\.$/ })).toBeVisible();

  await field(page, "Period").selectOption("Last 7 days");
  await page.getByText("Show as a table").press("Enter");
  await expect(page.getByRole("rowheader")).toHaveCount(7);
  await expectFitAndAccessible(page);

  await button(page, "Menu").click();
  await link(page, "Signing keys").click();
  const [signing, next] = (await server.get("/.well-known/jwks.json")).body.keys;
  await expect(section(page, "Current key")).toContainText(signing.kid);
  await expect(section(page, "Next key")).toContainText(next.kid);
  await expectFitAndAccessible(page);
});

test("an admin verifies, resets and annotates a user, whose name stays text", async ({
  page,
  server,
  mailbox,
  expectFailedRequests,
}) => {
  expectFailedRequests(400);
  const root = await server.signUpAdmin();
  const tom = await server.signUp("tom", { ...TOM, profile: { bio: TOM.name } });
  await enableTotp(tom);
  await openAs(page, "root", "/admin/users");
  await expect(link(page, TOM.name)).toBeVisible();
  await expectFitAndAccessible(page);
  await link(page, TOM.name).click();
  await expect(heading(page, TOM.name)).toBeVisible();
  await expect(section(page, "Details")).toContainText(`ID${tom.id}`);
  await expect(section(page, "Profile")).toContainText(TOM.name);
  await expect(section(page, "Audit trail")).toContainText("Two-step sign-in turned on");
  await expectFitAndAccessible(page);

  await confirm(page, page, "Mark as verified", `Mark ${TOM.email} as verified?`);
  await expect(page.getByText("Verified", { exact: true })).toBeVisible();
  await confirm(page, page, "Send reset", `Send a reset link to ${TOM.email}?`);
  await mailbox.next(TOM.email, /^Reset/);
  await confirm(page, page, "Reset two-step", `Remove the second factor of ${TOM.name}?`);
  await expect(section(page, "Sign-in")).toContainText("Off");

  await button(page, "Edit metadata").click();
  for (const [text, fault] of [
    ['{"plan": pro}', /not valid JSON/],
    ["[1]", /Must be an object/],
    ['{"crm": 12345678901234567890}', /"crm" is too long/],
    [JSON.stringify({ note: "x".repeat(9000) }), /at most 8 KiB/],
  ]) {
    await fill(page, { Metadata: text });
    await button(page, "Save").click();
    await expect(field(page, "Metadata")).toHaveAccessibleDescription(fault);
  }
  await fill(page, { Metadata: '{"plan": "pro"}' });
  await button(page, "Save").click();
  await expect(section(page, "Metadata").locator("pre")).toContainText('"plan": "pro"');

  await button(page, "Edit details").click();
  await fill(dialog(page, "Edit details"), { Name: "", "External ID": "crm-7" });
  await button(page, "Save").click();
  await expect(heading(page, TOM.email)).toBeVisible();
  expect((await root.get(`/api/v1/users/${tom.id}`)).body).toMatchObject({
    email_verified: true,
    totp_enabled: false,
    metadata: { plan: "pro" },
    external_id: "crm-7",
  });

  await link(page, "See this user in the audit log").click();
  await expect(page.getByRole("row", { name: /Account created/ })).toContainText(TOM.email);
  await expectFitAndAccessible(page);
});

test("an invitation is listed and revoked, and its stuck mail is explained and retried", async ({
  page,
  server,
  mailbox,
}) => {
  const root = await server.signUpAdmin();
  mailbox.refuseWith = 550;
  await server.signUp("gone", { email: "gone@example.com" });
  await expect.poll(() => mailbox.refusals).toBe(1);
  mailbox.refuseWith = 451;

  await openAs(page, "root", "/admin/users");
  await button(page, "Invite").click();
  await fill(dialog(page, "Invite someone"), { Email: TOM.email });
  await button(page, "Send invitation").click();
  await expect(page.getByRole("row", { name: TOM.email })).toBeVisible();
  await expectFitAndAccessible(page);

  await page.goto("/admin/mail");
  await expect(section(page, "Failed")).toContainText(/gone@example.com.*Verify.*550 Refused/);
  await expect(section(page, "Waiting")).toContainText(/tom@example.com.*451 Refused/);
  await expectFitAndAccessible(page);
  const retried = page.waitForResponse((reply) => reply.url().includes("admin.mail.retry"));
  await button(page, `Retry now: ${TOM.email}`).click();
  expect((await retried).status()).toBe(200);
  mailbox.refuseWith = undefined;
  // However long the pause has grown by now.
  for (const { id } of (await root.get("/api/v1/admin/mail/waiting")).body.data)
    await root.post(`/api/v1/admin/mail/waiting/${id}/retry`);
  await expect(section(page, "Waiting")).toContainText("No mail is waiting.");

  await page.goto("/admin/invitations");
  await button(page, `Revoke the invitation of ${TOM.email}`).click();
  await button(page, "Revoke").click();
  await expect(page.getByText("No open invitations yet.")).toBeVisible();
});
