import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import {
  button,
  confirm,
  dialog,
  expect,
  expectAccessible,
  fill,
  link,
  openAs,
  test,
} from "../support/fixtures.ts";

async function takeSecret(form) {
  const secret = await form.getByRole("code").innerText();
  await button(form, "I have copied it").click();
  return secret;
}

test("an admin adds a webhook, learns that it is paused, resumes it, and replaces its secret", async ({
  page,
  server,
}) => {
  const requests = [];
  let status = 410;
  const receiver = createServer(async (request, response) => {
    requests.push([await text(request), request.headers]);
    response.writeHead(status).end("<b>from the receiver</b>");
  });
  await once(receiver.listen(0, "127.0.0.1").unref(), "listening");
  const lastType = (secret) => new Webhook(secret).verify(...requests.at(-1)).type;

  await server.signUpAdmin();
  await openAs(page, "root", "/admin/webhooks");
  await button(page, "New webhook").click();
  const form = dialog(page, "New webhook");
  await fill(form, {
    URL: `http://127.0.0.1:${receiver.address().port}/hooks`,
    Description: "Billing",
    Events: "user_cr",
  });
  await form.getByRole("option", { name: "user_created" }).click();
  await button(form, "Add webhook").click();
  const secret = await takeSecret(form);

  await server.signUp("ann");
  await expect.poll(() => server.output.stdout).toContain("Paused a webhook");
  await link(page, "Overview").click();
  await expect(page.getByText("it answered 410 Gone")).toBeVisible();
  await link(page, "Billing").click();
  await button(page, "user_created").click();
  const delivery = dialog(page, "user_created");
  await expect(delivery.getByText("<b>from the receiver</b>")).toBeVisible();
  await expectAccessible(page);

  status = 200;
  await button(delivery, "Send again").click();
  await expect(delivery.getByText("Delivered")).toBeVisible();
  expect(lastType(secret)).toBe("user_created");
  // The button lost the focus while it waited.
  await page.keyboard.press("Escape");
  await expect(delivery).toBeHidden();
  await button(page, "Resume").click();
  await expect(page.getByText("Active", { exact: true })).toBeVisible();

  await confirm(page, page, "Replace secret", "Replace the signing secret");
  const next = await takeSecret(dialog(page, "Replace the signing secret"));
  await button(page, "Send a test").click();
  await expect(dialog(page, "webhook_test").getByText("Delivered")).toBeVisible();
  expect([lastType(secret), lastType(next)]).toEqual(["webhook_test", "webhook_test"]);
  await button(dialog(page, "webhook_test"), "Close").click();

  await confirm(page, page, "Delete", "Delete this webhook?");
  await expect(page.getByText("No webhooks yet.")).toBeVisible();
  receiver.close();
});
