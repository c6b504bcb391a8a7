import { expect, test } from "./support/fixtures.ts";

test("Swagger works from this server alone, and tries a call with a pasted token", async ({
  page,
  server,
}) => {
  const { token } = await server.signUp("ann");
  const origins = new Set();
  page.on(
    "request",
    (request) => request.url().startsWith("http") && origins.add(new URL(request.url()).origin),
  );
  await page.goto("/swagger");

  await page.getByRole("button", { name: "Authorize", exact: true }).click();
  await page.getByLabel("auth-bearer-value").fill(token);
  await page.getByRole("button", { name: "Apply credentials" }).first().click();
  await page.getByRole("button", { name: "Close" }).first().click();
  await page.getByText("Check a token").click();
  await page.getByRole("button", { name: "Execute" }).click();
  await expect(page.getByText("Access granted!")).toBeVisible();
  expect([...origins]).toEqual([server.url]);
});
