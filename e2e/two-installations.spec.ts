import { spawnServer } from "../server/testing/process.ts";
import { button, expect, heading, submitSignIn, test } from "./support/fixtures.ts";

test("two installations on one host do not sign each other out", async ({
  context,
  page,
  server,
}) => {
  const other = await spawnServer({ DATA_DIR: server.env.DATA_DIR }, "--demo");
  async function expectAt({ url }, state) {
    await page.goto(`${url}/account`);
    await expect(heading(page, state)).toBeVisible();
  }

  try {
    await server.signUp("ann");
    for (const each of [server, other]) {
      await expectAt(each, "Sign in");
      await submitSignIn(page, "ann");
      await expect(heading(page, "Account")).toBeVisible();
    }
    await context.clearCookies({ name: /access/ });
    await expectAt(other, "Account");
    await expectAt(server, "Account");

    await button(page, "Sign out").click();
    await expect.poll(async () => (await context.cookies()).length).toBe(2);
    await expectAt(server, "Sign in");
    await expectAt(other, "Account");
  } finally {
    // The page may still be loading from it.
    await page.close();
    await other.stop("SIGKILL");
  }
});
