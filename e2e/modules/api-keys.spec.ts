import {
  button,
  dialog,
  expect,
  expectAccessible,
  field,
  fill,
  link,
  openAs,
  PASSWORD,
  test,
} from "../support/fixtures.ts";

/** Fills the form in, and takes the key off the screen. */
async function makeKey(page, form, name) {
  await fill(form, { "Name of the key": name });
  await button(form, "Create key").click();
  await expect(form.getByText("Copy the key now")).toBeVisible();
  const key = await form.getByRole("code").innerText();
  await expectAccessible(page);
  await button(form, "I have copied it").click();
  await expect(page.getByText(key)).toHaveCount(0);
  return key;
}

test("an admin makes a narrowed key and a service account, and deletes both keys", async ({
  page,
  server,
}) => {
  await server.signUpAdmin();
  const rolesOf = async (key) =>
    (await server.as(key).get("/protected")).headers.get("x-auth-roles");
  await openAs(page, "root", "/api-keys");

  await button(page, "New key").click();
  await field(page, "admin").uncheck();
  const own = await makeKey(page, dialog(page, "New key"), "Nightly <b>backup</b>");
  expect(await rolesOf(own)).toBe("user");

  await link(page, "All API keys").click();
  await button(page, "New service account").click();
  const form = dialog(page, "New service account");
  await fill(form, { Username: "billing-robot" });
  await button(form, "Create account").click();
  const robots = await makeKey(page, form, "Invoices");
  expect((await server.as(robots).get("/api/v1/users/me")).body.service).toBe(true);
  await expectAccessible(page);

  for (const [place, name, key] of [
    ["billing-robot", "Invoices", robots],
    ["Account", "Nightly <b>backup</b>", own],
  ]) {
    await link(page, place).click();
    await button(page.getByRole("region", { name: "API keys" }), `Delete the key ${name}`).click();
    await button(dialog(page, `Delete the key ${name}?`), "Delete").click();
    await expect.poll(() => rolesOf(key)).toBeNull();
  }
});

test.describe("with API_KEYS=all", () => {
  test.use({ settings: { API_KEYS: "all" } });

  test("a customer's keys are listed in their language", async ({ page, server }) => {
    const ann = await server.signUp("ann");
    await ann.post("/api/v1/api-keys", { name: "Skript", password: PASSWORD });
    await openAs(page, "ann", "/api-keys");
    await ann.patch("/api/v1/users/me", { locale: "de" });
    await page.reload();
    await expect(link(page, "API-Schlüssel")).toBeVisible();
    await expect(page.getByText("Läuft nicht ab · Noch nicht verwendet")).toBeVisible();
    await expectAccessible(page);
  });
});
