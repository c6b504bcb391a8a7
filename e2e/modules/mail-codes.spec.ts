import { askForCode, nextCode } from "../../server/modules/mail-codes/testing/flows.ts";
import { enableTotp } from "../../server/testing/authenticator.ts";
import { signedIn } from "../../server/testing/client.ts";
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
  PASSWORD,
} from "../support/fixtures.ts";

const ANN = "ann@example.com";

const test = base.extend({
  mailbox: async ({ playwright: _unused }, use) => {
    const mailbox = await openMailbox();
    await use(mailbox);
    await mailbox.close();
  },
  settings: ({ mailbox }, use) =>
    use({ SMTP_URL: mailbox.SMTP_URL, SIGN_IN_METHODS: "password,mail" }),
});

test("a newcomer signs in with the first of two codes, and confirms a change with another", async ({
  page,
  mailbox,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  await page.goto("/login?next=/account");
  await fill(page, { "Username or email": ANN });
  await button(page, "Email me a code").click();
  await button(page, "Send code").click();
  const first = await nextCode(mailbox, ANN);
  await button(page, "Send another code").click();
  await nextCode(mailbox, ANN);
  const digits = field(page, "Code from the mail");
  await digits.fill("00000000");
  await digits.press("Enter");
  await expect(digits).toHaveAccessibleDescription(/The code is wrong/);
  await expectAccessible(page);
  await digits.fill(first.code);
  await digits.press("Enter");
  await expect(page).toHaveURL("/account");

  // That forgets the sign-in's own confirmation.
  await page.reload();
  await button(page, "Turn on").click();
  await button(page, "Continue").click();
  const asking = dialog(page, "Confirm that it is you");
  await button(asking, "Email me a code").click();
  await digits.fill((await nextCode(mailbox, ANN, /confirmation code/)).code);
  await button(asking, "Continue").click();
  await expect(page.getByRole("img", { name: "QR code of the key" })).toBeVisible();
});

test("a link outlasts a visit, asks for the TOTP code, and replaces another's session", async ({
  page,
  server,
  mailbox,
  expectFailedRequests,
}) => {
  expectFailedRequests(400, 401);
  const world = { app: server, mailbox };
  const { token } = await askForCode(world, ANN);
  const reply = await server.post("/api/v1/auth/code/verify", { token });
  const ann = signedIn(server, reply);
  const { confirmation } = reply.body;
  await ann.post("/api/v1/auth/password", { confirmation, new_password: PASSWORD });
  const totp = await enableTotp(ann, Date.now);

  await page.goto((await askForCode(world, "bob@example.com")).link);
  await button(page, "Sign in").click();
  await expect(button(page, "Sign out")).toBeVisible();

  const { link } = await askForCode(world, ANN, { return: "/account" });
  await page.goto(link);
  await expect(page.getByText(`as ${ANN}?`)).toBeVisible();
  await page.reload();
  await expect(page.getByRole("status")).toContainText("You are signed in as bob@example.com");
  await button(page, "Sign in").click();
  await fill(page, { Code: totp.code(1) });
  await button(page, "Sign in").click();
  await expect(page).toHaveURL(/\/account$/);
  await expect(page.getByRole("region", { name: "Ways to sign in" })).toContainText(ANN);

  await page.goto(link);
  await expect(heading(page, "This link no longer works")).toBeVisible();
});
