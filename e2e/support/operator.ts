import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openMailbox } from "../../server/testing/mailbox.ts";
import { test as base, expect } from "./fixtures.ts";

export const APP_NAME = "Tom & <b>Jerry</b>";

const LOGO = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">
<circle cx="16" cy="16" r="16" fill="#0b7a5a"/><path fill="#fff" d="M9 22 16 8l7 14z"/></svg>`;

/** A server as a company runs it: with a name, a logo, an app of its own, and mail. */
export const test = base.extend({
  /** Settings to add, or with `undefined` to take away. */
  more: [{}, { option: true }],
  /** The catalogues in LOCALES_DIR, by language. */
  catalogues: [{}, { option: true }],

  /** The URL of the operator's app. */
  app: async ({ playwright: _unused }, use) => {
    const app = createServer((_request, response) =>
      response.setHeader("content-type", "text/html").end("<h1>The app</h1>"),
    );
    await once(app.listen(0, "127.0.0.1"), "listening");
    await use(`http://localhost:${app.address().port}`);
    app.close().closeAllConnections();
  },

  mailbox: async ({ playwright: _unused }, use) => {
    const mailbox = await openMailbox();
    /** Waits for a mail to this address with a link to that page. */
    async function linkTo(to, path) {
      const find = () =>
        mailbox.received.findLast((mail) => mail.to === to && mail.link?.includes(path));
      await expect.poll(find).toBeDefined();
      return find().link;
    }
    await use({ ...mailbox, linkTo });
    await mailbox.close();
  },

  settings: async ({ app, mailbox, catalogues, more }, use) => {
    const folder = mkdtempSync(join(tmpdir(), "gatehouse-operator-"));
    writeFileSync(join(folder, "logo.svg"), LOGO);
    const LOCALES_DIR = mkdtempSync(join(folder, "locales-"));
    for (const [code, catalogue] of Object.entries(catalogues)) {
      writeFileSync(join(LOCALES_DIR, `${code}.json`), JSON.stringify(catalogue));
    }
    await use({
      APP_NAME,
      APP_LOGO: join(folder, "logo.svg"),
      APP_COLOR: "#0b7a5a",
      APP_URL: `${app}/start`,
      LOCALES_DIR,
      FEATURES: "none",
      SMTP_URL: mailbox.SMTP_URL,
      ...more,
    });
    rmSync(folder, { recursive: true, force: true });
  },

  // As in the mails' links, so that one cookie serves the whole journey.
  baseURL: ({ server }, use) => use(server.url.replace("127.0.0.1", "localhost")),
});
