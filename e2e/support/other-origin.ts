import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { build } from "vite";
import { test as base, expect } from "./fixtures.ts";

const PAGE = `<!doctype html><link rel="icon" href="data:,"><div id="root"></div>
<script type="module" src="/app.js"></script>`;

/**
 * Serves other-app.tsx on a port of its own. As `app.sameSite` it is on Gatehouse's site, and as
 * `app.otherSite` it is not. CORS_ORIGINS lists both.
 */
export const test = base.extend({
  appScript: [
    async ({ playwright: _unused }, use) => {
      const [{ output }] = await build({
        configFile: false,
        logLevel: "error",
        // StrictMode does its work only in React's development build.
        define: { "process.env.NODE_ENV": '"development"' },
        build: {
          write: false,
          minify: false,
          lib: { entry: join(import.meta.dirname, "other-app.tsx"), formats: ["es"] },
        },
      });
      await use(output[0].code);
    },
    { scope: "worker" },
  ],

  app: async ({ appScript }, use) => {
    const server = createServer(({ url }, response) => {
      const [type, body] = url === "/app.js" ? ["javascript", appScript] : ["html", PAGE];
      response.writeHead(200, { "content-type": `text/${type}` }).end(body);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    const { port } = server.address();
    await use({ sameSite: `http://127.0.0.1:${port}`, otherSite: `http://localhost:${port}` });
    server.close().closeAllConnections();
  },

  settings: ({ app }, use) => use({ CORS_ORIGINS: `${app.sameSite},${app.otherSite}` }),

  openApp: ({ context, server, app }, use) =>
    use(async (url = app.sameSite, options = {}) => {
      const tab = await context.newPage();
      await tab.addInitScript((given) => Object.assign(window, { options: given }), {
        url: server.url,
        ...options,
      });
      await tab.goto(url);
      await expect(tab.getByRole("status")).toBeVisible();
      return tab;
    }),
});

/** Waits for the username, or the status if there is none. */
export const shows = (tab, text) => expect(tab.getByRole("status")).toHaveText(text);

/** Calls a method of the app's client. It gives the code of a failure, and otherwise "ok". */
export const call = (tab, method, input) =>
  tab.evaluate(
    ([name, argument]) =>
      auth[name](argument).then(
        () => "ok",
        ({ code }) => code,
      ),
    [method, input],
  );

/** Playwright keeps every page visible and focused, so this says what a browser would. */
export const show = (tab) =>
  tab.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
