import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { AxeBuilder } from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { PASSWORD } from "../../server/testing/client.ts";
import { spawnServer } from "../../server/testing/process.ts";
import { SECRET } from "../../server/testing/settings.ts";

export { expect, PASSWORD };

/** Each test has its own server, and fails on a console error. */
export const test = base.extend({
  settings: [{}, { option: true }],
  flags: [[], { option: true }],

  server: async ({ settings, flags }, use) => {
    const DATA_DIR = mkdtempSync(join(tmpdir(), "gatehouse-e2e-"));
    const server = await spawnServer({ DATA_DIR, JWT_SECRET: SECRET, ...settings }, ...flags);
    const setupLink = async () => {
      await expect.poll(() => server.output.stderr).toContain("/setup#");
      return /http\S+\/setup#token=(\S+)/.exec(server.output.stderr);
    };
    await use({
      ...server,
      setupLink: async () => (await setupLink())[0],
      async signUpAdmin(username = "root") {
        await server.post("/api/v1/auth/setup", {
          token: (await setupLink())[1],
          username,
          password: PASSWORD,
        });
        return server.signIn(username);
      },
    });
    await server.stop("SIGKILL");
    rmSync(DATA_DIR, { recursive: true, force: true });
  },

  // This is 127.0.0.1, while PUBLIC_URL says localhost.
  baseURL: ({ server }, use) => use(server.url),

  /** A test names the console errors that it provokes, as patterns. */
  expectLogged: [
    async ({ context }, use) => {
      const errors = [];
      const expected = [];
      context.on("weberror", (error) => errors.push(error.error().message));
      context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      await use((...patterns) => expected.push(...patterns));
      expect(errors.filter((text) => !expected.some((pattern) => pattern.test(text)))).toEqual([]);
    },
    { auto: true },
  ],

  /** The browser itself logs each failed request. */
  expectFailedRequests: ({ expectLogged }, use) =>
    use((...statuses) =>
      expectLogged(new RegExp(`^Failed to load resource.*(${statuses.join("|")})`)),
    ),
});

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const link = (scope, name) => scope.getByRole("link", { name, exact: true });
export const heading = (scope, name) => scope.getByRole("heading", { name, exact: true });
export const field = (scope, label) =>
  scope
    .getByLabel(label, { exact: true })
    .or(scope.getByLabel(`${label} *`, { exact: true }))
    .and(scope.locator("input, textarea, select"));
export const dialog = (page, name) => page.getByRole("dialog", { name, exact: true });

export async function fill(scope, values) {
  for (const [label, value] of Object.entries(values)) await field(scope, label).fill(value);
}

export async function pickFirst(scope, label) {
  const picker = scope.getByRole("combobox", { name: label, exact: true });
  // Escape must close the list alone, and leave the drawer and what was typed in it.
  await picker.press("ArrowDown");
  await expect(picker).toHaveAttribute("aria-expanded", "true");
  await picker.press("Escape");
  await picker.click();
  await scope
    .getByRole("listbox", { name: label, exact: true })
    .getByRole("option")
    .first()
    .click();
}

export async function submitSignIn(page, username, password = PASSWORD) {
  await fill(page, { "Username or email": username, Password: password });
  await button(page, "Sign in").click();
}

/** Opens a page that needs a session, by way of the sign-in page. */
export async function openAs(page, username, path = "/") {
  await page.goto(`/login?next=${encodeURIComponent(path)}`);
  await submitSignIn(page, username);
  await expect(button(page, "Sign out")).toBeVisible();
}

/** Clicks a destructive button, and then the same word in the question that it raises. */
export async function confirm(page, scope, label, question) {
  await button(scope, label).click();
  await button(dialog(page, question), label).click();
}

/** The browser's access token, as someone who had copied it would hold it. */
export async function copyOfToken(page, server) {
  const { value } = (await page.context().cookies()).find(
    ({ name }) => name === "gatehouse_access",
  );
  return server.as(value);
}

/** Runs axe in both colour schemes. */
export async function expectAccessible(page) {
  for (const colorScheme of ["dark", "light"]) {
    await page.emulateMedia({ colorScheme });
    await expect(page.locator("html")).toHaveAttribute("data-mantine-color-scheme", colorScheme);
    await page.evaluate(() => {
      for (const animation of document.getAnimations())
        if (animation instanceof CSSTransition) animation.finish();
    });
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    const found = violations.flatMap(({ id, nodes }) =>
      nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
    );
    expect(found, `in ${colorScheme}`).toEqual([]);
  }
}
