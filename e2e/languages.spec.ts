import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import {
  button,
  expect,
  expectAccessible,
  field,
  heading,
  openAs,
  PASSWORD,
} from "./support/fixtures.ts";
import { APP_NAME, test } from "./support/operator.ts";
import { CUSTOMER, tour, wordsOn } from "./support/tour.ts";

const merge = (one, other) =>
  Object.entries(other).reduce(
    (all, [key, value]) => Object.assign(all, { [key]: all[key] ? merge(all[key], value) : value }),
    one,
  );

/** The core's catalogue and every module's, as one. */
const read = (code, reviver) =>
  readdirSync("shared", { recursive: true })
    .filter((path) => basename(path) === `${code}.json`)
    .map((path) => JSON.parse(readFileSync(join("shared", path)), reviver))
    .reduce(merge);

const more = { REQUIRE_VERIFIED_EMAIL: "true" };
const REFUSALS = [400, 401, 403, 404, 429];

test.describe("in German, on a phone", () => {
  test.use({ more, locale: "de-AT", viewport: { width: 375, height: 700 } });

  test("every page fits, is accessible, and bears the operator's name as text", async ({
    page,
    server,
    mailbox,
    app,
    expectFailedRequests,
  }) => {
    // Axe looks at each of some twenty pages twice.
    test.setTimeout(600_000);
    expectFailedRequests(...REFUSALS);
    await tour({ page, server, mailbox, app }, read("de"), async (step) => {
      await expect(page.locator("html")).toHaveAttribute("lang", "de");
      expect(await page.title(), step).toContain(` · ${APP_NAME}`);
      expect(await wordsOn(page), step).toContain(APP_NAME);
      expect(await page.content(), step).not.toMatch(/gatehouse|<b>Jerry|user-[0-9a-f]{16}/i);
      expect(await page.evaluate(() => document.documentElement.scrollWidth), step).toBe(375);
      await expectAccessible(page);
    });
    await expect(page.getByRole("timer")).toHaveText(/^Sie können es in 1[45] Minuten erneut/);
  });
});

test.describe("in a language that LOCALES_DIR adds", () => {
  const bracketed = read("en", (_key, text) => (typeof text === "string" ? `⟦${text}⟧` : text));
  test.use({ more, locale: "eo", catalogues: { eo: bracketed } });

  test("no page shows a word that the catalogue does not hold", async ({
    page,
    server,
    mailbox,
    app,
    expectFailedRequests,
  }) => {
    test.slow();
    expectFailedRequests(...REFUSALS);
    const { languages } = (await server.get("/api/v1/site")).body;
    const names = [...Object.values(CUSTOMER), APP_NAME, ...languages.map(({ name }) => name)];
    const outside = (words) =>
      names.reduce((rest, name) => rest.replaceAll(name, ""), words.replace(/⟦.*⟧/s, ""));

    await tour({ page, server, mailbox, app }, bracketed, async (step) => {
      const strays = (await wordsOn(page)).filter((words) => /\p{L}/u.test(outside(words)));
      expect(strays, step).toEqual([]);
    });
  });
});

test.describe("for a browser in a language that has no catalogue", () => {
  const catalogues = { fr: { signIn: { title: "Bienvenue chez {{app}}" } } };
  test.use({ locale: "ja", more: { LOCALE: "fr" }, catalogues });

  test("LOCALE decides, with the operator's own words", async ({ page }) => {
    await page.goto("/login");
    await expect(heading(page, `Bienvenue chez ${APP_NAME}`)).toBeVisible();
    await expect(button(page, "Se connecter")).toBeVisible();
    await expect(page.locator("html")).toHaveAttribute("lang", "fr");
  });

  test("both kinds of call send the page's language, for mail", async ({ page }) => {
    const sent = {};
    page.on("request", (request) => {
      sent[new URL(request.url()).pathname] = request.headers()["accept-language"];
    });
    await page.goto("/forgot-password");
    await field(page, "Adresse e-mail").fill("ann@example.com");
    await button(page, "Envoyer le lien").click();
    await expect(page.getByText("un lien vient d’y être envoyé")).toBeVisible();
    await page.goto("/register");
    await field(page, "Adresse e-mail").fill("ann@example.com");
    await field(page, "Mot de passe").fill(PASSWORD);
    await button(page, "Créer le compte").click();
    await expect(heading(page, "The app")).toBeVisible();
    expect(sent).toMatchObject({
      "/trpc/auth.forgotPassword": "fr",
      "/trpc/auth.register": "fr",
    });
  });
});

test("the user's setting comes before the browser's, for words and dates", async ({
  page,
  server,
}) => {
  const ann = await server.signUp("ann");
  const fetched = [];
  page.on("request", (request) => fetched.push(...(/\w+(?=\.json$)/.exec(request.url()) ?? [])));
  await openAs(page, "ann", "/account");
  expect(fetched).toEqual(["en"]);

  await field(page, "Language").selectOption("Español");
  await button(page, "Save").click();
  await expect(heading(page, "Cuenta")).toBeVisible();
  expect((await ann.get("/api/v1/users/me")).body.locale).toBe("es");
  await page.reload();
  await expect(page.locator("html")).toHaveAttribute("lang", "es");
  await expect(page.getByText(/último uso: \d+ [a-z]+ \d{4}/).first()).toBeVisible();

  await button(page.getByRole("banner"), "Cerrar sesión").click();
  await expect(heading(page, "Sign in")).toBeVisible();
});

test("when the catalogue cannot be fetched, the page speaks English", async ({
  page,
  expectLogged,
}) => {
  expectLogged(/ERR_FAILED/);
  await page.route("**/locales/*", (route) => route.abort());
  await page.goto("/login");
  await expect(page.getByText(`Welcome back to ${APP_NAME}.`)).toBeVisible();
});
