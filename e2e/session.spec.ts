import { button, expect, heading, link, openAs, submitSignIn, test } from "./support/fixtures.ts";

const REFRESH = "**/trpc/auth.refresh";
const granted = (page) => expect(page.getByText("Access granted!")).toBeVisible();
const shownToken = (page) => page.getByText(/^curl /).innerText();
const sessionCount = async (user) => (await user.get("/api/v1/sessions")).body.total;

function countRequests(scope, part) {
  const urls = [];
  scope.on("request", (request) => request.url().includes(part) && urls.push(request.url()));
  return urls;
}

async function anotherTab(context, path = "/") {
  const tab = await context.newPage();
  await tab.goto(path);
  return tab;
}

test("the session survives a reload, with no flash of sign-in and no secret within a script's reach", async ({
  page,
  server,
}) => {
  await server.signUp("ann");
  await openAs(page, "ann");
  const visited = new Set();
  page.on("framenavigated", (frame) => visited.add(new URL(frame.url()).pathname));
  await page.reload();
  await granted(page);
  expect([...visited]).toEqual(["/"]);
  expect(
    await page.evaluate(() => [document.cookie, localStorage.length, sessionStorage.length]),
  ).toEqual(["", 0, 0]);
});

test("signing in or out in one tab does so in all", async ({ page, context, server }) => {
  const ann = await server.signUp("ann");
  const other = await anotherTab(context);
  await expect(heading(other, "Sign in")).toBeVisible();
  await openAs(page, "ann");
  await granted(other);

  await button(other, "Sign out").click();
  await expect(page.getByText("You have signed out.")).toBeVisible();
  await expect.poll(() => sessionCount(ann)).toBe(1);
});

test("an ended session leads to the sign-in page, with the reason", async ({
  page,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests(401);
  const ann = await server.signUp("ann");
  await openAs(page, "ann");
  await granted(page);
  await ann.delete("/api/v1/sessions/others");
  await link(page, "Account").click();
  await expect(page.getByText("Your session has ended")).toBeVisible();
  await submitSignIn(page, "ann");
  await expect(heading(page, "Account")).toBeVisible();
});

for (const locks of ["with", "without"]) {
  test(`tabs that refresh at once stay signed in, ${locks} Web Locks`, async ({
    page,
    context,
    server,
  }) => {
    if (locks === "without") await context.addInitScript(() => delete Navigator.prototype.locks);
    await server.signUp("ann");
    await openAs(page, "ann");
    const tabs = await Promise.all([1, 2, 3].map(() => anotherTab(context)));
    for (const tab of tabs) await granted(tab);
    await page.reload();
    await granted(page);
  });
}

test("a lost reply, a network error, a 429 and a 503 are all retried", async ({
  page,
  context,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests("net::ERR", 429, 503);
  await server.signUp("ann");
  await openAs(page, "ann");
  const { value } = (await context.cookies()).find(({ name }) => name === "gatehouse_refresh");
  const faults = [
    // The server advances the session, and the browser never hears of it.
    (route) => server.refresh(value).then(() => route.abort()),
    (route) => route.fulfill({ status: 429, body: "Slow down" }),
    (route) => route.fulfill({ status: 503, body: "<h1>Unavailable</h1>" }),
  ];
  await page.route(REFRESH, (route) => (faults.shift() ?? (() => route.continue()))(route));

  await page.reload();
  await expect(page.getByText("Cannot reach the server. Trying again.")).toBeVisible();
  await granted(page);
  expect(faults).toEqual([]);
});

for (const hours of [2, -2]) {
  test(`a device clock that is ${hours} hours off has no effect`, async ({ page, server }) => {
    await server.signUp("ann");
    await page.clock.install({ time: Date.now() + hours * 3_600_000 });
    const refreshes = countRequests(page, "auth.refresh");
    await openAs(page, "ann");
    await expect(page.getByRole("timer")).toHaveText(/in 1[45]:/);
    const first = await shownToken(page);

    await page.clock.fastForward("11:00");
    await expect(page.getByRole("timer")).toHaveText(/in [34]:/);
    expect(refreshes).toHaveLength(0);
    await page.clock.fastForward("02:00");
    await expect.poll(() => shownToken(page)).not.toBe(first);
    expect(refreshes).toHaveLength(1);
  });
}

test("a refused token in a mixed batch causes one refresh, and only the failed call is repeated", async ({
  page,
  server,
}) => {
  await server.signUp("ann");
  await page.route(
    "**/trpc/protected,users.me?*",
    async (route) => {
      const response = await route.fetch();
      const expired = { message: "Expired", code: -32001, data: { reason: "token_expired" } };
      await route.fulfill({ status: 207, json: [{ error: expired }, (await response.json())[1]] });
    },
    { times: 1 },
  );
  const calls = countRequests(page, "/trpc/");
  await openAs(page, "ann");
  await granted(page);
  const names = calls.map((url) => new URL(url).pathname.slice("/trpc/".length));
  expect(names).toEqual(["site", "login", "protected,users.me", "auth.refresh", "protected"]);
});

test.describe("with short-lived tokens", () => {
  test.use({ settings: { ACCESS_TOKEN_TTL: "4" } });

  test("a token that expired while the device slept is replaced on its next use", async ({
    page,
    server,
    expectFailedRequests,
  }) => {
    expectFailedRequests(401);
    await server.signUp("ann");
    // As in sleep, the timer for the refresh never fires.
    await page.addInitScript(() => {
      const real = setTimeout;
      window.setTimeout = (run, ms, ...rest) => (ms === 3200 ? 0 : real(run, ms, ...rest));
    });
    await openAs(page, "ann");
    await granted(page);
    await expect(page.getByText(/^Expired\./)).toBeVisible();

    const refreshes = countRequests(page, "auth.refresh");
    await link(page, "Account").click();
    await expect(page.getByText("This device")).toBeVisible();
    expect(refreshes).toHaveLength(1);
  });
});

test("a reply that was pending for one user never shows to the next, in any tab", async ({
  page,
  context,
  server,
}) => {
  await server.signUp("ann", { email: "ann@example.com" });
  await server.signUp("bob", { email: "bob@example.com" });
  await openAs(page, "ann");
  await expect(page.getByRole("cell", { name: "ann@example.com" })).toBeVisible();

  const other = await context.newPage();
  let hold = () => {};
  const held = new Promise((resolve) => {
    hold = resolve;
  });
  await other.route(
    "**/trpc/*users.me*",
    async (route) => hold({ route, response: await route.fetch() }),
    { times: 1 },
  );
  await other.goto("/");
  const { route, response } = await held;
  expect(await response.text()).toContain("ann@example.com");

  await button(page, "Sign out").click();
  await submitSignIn(page, "bob");
  await expect(other.getByRole("cell", { name: "bob@example.com" })).toBeVisible();
  await route.fulfill({ response });
  for (const tab of [page, other]) {
    await button(tab, "Call again").click();
    await expect(tab.getByRole("cell", { name: "bob@example.com" })).toBeVisible();
    await expect(tab.getByText("ann@example.com")).toHaveCount(0);
  }
});

test("a sign-out made offline holds, and ends the session after a reload online", async ({
  page,
  context,
  server,
  expectFailedRequests,
}) => {
  expectFailedRequests("net::ERR");
  const ann = await server.signUp("ann");
  await openAs(page, "ann");
  // From a reload, so that the sign-in page has not been shown before.
  await page.reload();
  await granted(page);
  await page.waitForLoadState("networkidle");

  await context.setOffline(true);
  await expect(page.getByText("You are offline.")).toBeVisible();
  await button(page, "Sign out").click();
  await expect(page.getByText("You have signed out.")).toBeVisible();
  await page.close();
  expect(await sessionCount(ann)).toBe(2);

  await context.setOffline(false);
  await expect(heading(await anotherTab(context), "Sign in")).toBeVisible();
  expect(await sessionCount(ann)).toBe(1);
  expect(await context.cookies()).toEqual([]);
});

test("a sign-out that the server heard, on a page that was left at once, is not sent again", async ({
  page,
  context,
  server,
}) => {
  await server.signUp("ann");
  await openAs(page, "ann");
  await granted(page);
  const logouts = countRequests(page, "auth.logout");
  // The reply's cookies arrive, and the page never reads its body.
  await page.route("**/trpc/auth.logout", (route) => route.fetch(), { times: 1 });
  await button(page, "Sign out").click();
  await expect.poll(() => context.cookies()).toEqual([]);

  await openAs(page, "ann");
  await granted(page);
  expect(logouts).toHaveLength(1);
});

test("signing out ends the session though its cookies are gone", async ({
  page,
  context,
  server,
}) => {
  const ann = await server.signUp("ann");
  await openAs(page, "ann");
  await granted(page);
  await context.clearCookies();
  await button(page, "Sign out").click();
  await expect.poll(() => sessionCount(ann)).toBe(1);
});
