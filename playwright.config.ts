import { defineConfig } from "@playwright/test";
import { findBrowser } from "./e2e/support/browser.ts";

/** These walk through many pages or origins. `npm test` leaves them to CI, to stay quick. */
const TOURS = [
  "account.spec.ts",
  "branding.spec.ts",
  "client.spec.ts",
  "recovery.spec.ts",
  "languages.spec.ts",
  "admin-service.spec.ts",
  "features/*.spec.ts",
  "modules/*.spec.ts",
];

export default defineConfig({
  testDir: "e2e",
  projects: [
    { name: "quick", testIgnore: TOURS },
    { name: "tours", testMatch: TOURS },
  ],
  fullyParallel: true,
  workers: "100%",
  forbidOnly: Boolean(process.env.CI),
  reporter: "list",
  timeout: 90_000,
  expect: { timeout: 15_000 },
  use: {
    launchOptions: await findBrowser(),
    contextOptions: { reducedMotion: "reduce" },
    locale: "en-GB",
    screenshot: "only-on-failure",
  },
});
