import { button, expect, fill, openAs, PASSWORD, test } from "./support/fixtures.ts";

test("a password change ends a copy of this session, and signs no tab out", async ({
  page,
  context,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  await server.signUp("ann");
  await openAs(page, "ann", "/account");
  const other = await context.newPage();
  await other.goto("/");
  await expect(other.getByText("Access granted!")).toBeVisible();
  const visited = [];
  other.on("framenavigated", (frame) => visited.push(frame.url()));
  const copy = (await context.cookies()).find(({ name }) => name === "gatehouse_refresh").value;

  // The server has ended the old session, and the new one's cookie has not yet arrived.
  const refused = other.waitForResponse((response) => response.status() === 401);
  await page.route("**/trpc/auth.changePassword", async (route) => {
    const request = route.request();
    const reply = await server.send("POST", "/trpc/auth.changePassword", {
      headers: await request.allHeaders(),
      body: request.postData(),
    });
    await button(other, "Call again").click();
    await refused;
    const waitingForTurn = () =>
      other.evaluate(async () => (await navigator.locks.query()).pending);
    await expect.poll(waitingForTurn).toHaveLength(1);
    const headers = { "set-cookie": reply.headers.getSetCookie().join("\n") };
    await route.fulfill({ headers, json: reply.body });
  });
  const repeated = other.waitForResponse(
    (reply) => reply.url().includes("protected") && reply.ok(),
  );
  await fill(page, { "Current password": PASSWORD, "New password": "a new long password" });
  await button(page, "Change password").click();

  await repeated;
  await expect(page.getByText("Password changed.")).toBeVisible();
  await expect(page.getByRole("region", { name: "Devices" }).getByRole("listitem")).toHaveCount(1);
  expect(visited).toEqual([]);
  expect((await server.refresh(copy)).code).toBe("refresh_invalid");
  await other.reload();
  await expect(other.getByText("Access granted!")).toBeVisible();
});
