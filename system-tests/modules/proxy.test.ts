import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:https";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { parseEnv } from "node:util";
import { chromium, expect as expectOf } from "@playwright/test";
import { describe, expect, onTestFinished, test } from "vitest";
import { findBrowser } from "../../e2e/support/browser.ts";
import { createUser } from "../../server/auth/accounts/create.ts";
import { freePort } from "../../server/runtime/free-port.ts";
import { startApp } from "../../server/testing/app.ts";
import { PASSWORD } from "../../server/testing/client.ts";
import { runCaddy } from "../support/caddy.ts";
import { makeCertificates } from "../support/certificates.ts";
import { startEchoApp } from "../support/guarded-app.ts";
import { runNginx } from "../support/nginx.ts";
import { blocksOf } from "../support/pages.ts";
import { runTraefik } from "../support/traefik.ts";

// The recipes as shipped, over TLS and with their own host names. Only ports and certificates differ.

const [AUTH, WIKI, STATS] = ["auth.example.com", "wiki.example.org", "stats.example.net"];
const SETTINGS = parseEnv(readFileSync("deploy/proxied-apps.env", "utf8"));
const SOON = { timeout: 30_000 };
const certificates = makeCertificates();
const [certFile, keyFile] = ["crt", "key"].map((end) =>
  join(certificates.folder, `by-name.${end}`),
);

const PROXIES = {
  async Caddy(port, localized) {
    const options = `https_port ${port}\nhttp_port ${await freePort()}\ndefault_bind 127.0.0.1\nlocal_certs\nskip_install_trust\nauto_https disable_redirects`;
    await runCaddy(options, localized("deploy/caddy/Caddyfile"));
  },
  nginx: (port, localized) =>
    runNginx(
      localized("deploy/nginx/apps.conf")
        .replaceAll("listen 443", `listen 127.0.0.1:${port}`)
        .replaceAll("/etc/ssl/gatehouse/fullchain.pem", certFile)
        .replaceAll("/etc/ssl/gatehouse/privkey.pem", keyFile),
    ),
  Traefik: (port, localized) =>
    runTraefik(port, localized("deploy/traefik/apps.yaml"), { certFile, keyFile }),
};

test("the guide shows the settings and the lines that are run here", () => {
  const shown = (language) => blocksOf("docs/proxied-apps.md", language)[0];
  expect(SETTINGS).toMatchObject(parseEnv(shown("ini")));
  expect(readFileSync("deploy/caddy/Caddyfile", "utf8")).toContain(shown("caddyfile"));
});

describe.each(Object.keys(PROXIES))("behind %s", (name) => {
  // Traefik can take out a whole header, but not one cookie.
  const filtersHeaders = name !== "Traefik";

  async function start(edit = (site) => site) {
    const gatehouse = await startApp(SETTINGS);
    const servers = { 8080: gatehouse, 3000: await startEchoApp(), 3001: await startEchoApp() };
    const port = await freePort();
    await PROXIES[name](port, (file) =>
      edit(readFileSync(file, "utf8")).replace(
        /127\.0\.0\.1:(8080|3000|3001)/g,
        (_address, shipped) => new URL(servers[shipped].url).host,
      ),
    );

    async function ask(host, path, headers = {}, method = "GET") {
      const target = { host: "127.0.0.1", port, servername: host, rejectUnauthorized: false };
      const sent = request({
        ...target,
        path,
        method,
        headers: { host, ...headers },
        agent: false,
      });
      const [reply] = await once(sent.end(), "response");
      return { status: reply.statusCode, text: await text(reply) };
    }
    // Traefik listens before it has read its routes, and Caddy before it has each certificate.
    await expect.poll(() => ask(AUTH, "/health"), SOON).toMatchObject({ status: 200 });
    for (const host of [WIKI, STATS]) await expect.poll(() => ask(host, "/"), SOON).toBeDefined();

    const add = (username, fields) =>
      createUser(gatehouse.services, { username, password: PASSWORD, ...fields });
    const ann = await add("ann", { name: "Ann Ó", roles: ["analyst"] });
    await add("bob");
    return { gatehouse, port, ask, ann, wiki: servers[3000].server };
  }

  test("a browser signs in once, uses both apps, signs out, and is banned", async () => {
    const { gatehouse, port, ask, ann } = await start();
    const args = [`--host-resolver-rules=MAP * 127.0.0.1:${port}`, "--no-proxy-server"];
    const browser = await chromium.launch({ ...(await findBrowser()), args });
    onTestFinished(() => browser.close());
    const context = await browser.newContext({ ignoreHTTPSErrors: true, locale: "en-GB" });
    const [wiki, stats] = [await context.newPage(), await context.newPage()];
    const seenBy = async (page) => JSON.parse(await page.locator("pre").innerText());
    const fetched = (page) => page.evaluate(async () => (await fetch("/data")).status);
    async function signIn(page, username, wanted) {
      await page.getByLabel("Username or email").fill(username);
      await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
      await page.getByRole("button", { name: "Sign in", exact: true }).click();
      await page.waitForURL((url) => url.href === wanted);
    }

    const wanted = `https://${WIKI}/a%2Fb?q=%22x%22+y&role=admin#/cards/43`;
    await context.addCookies([{ name: "own", value: "1", url: `https://${WIKI}` }]);
    await wiki.goto(wanted);
    await signIn(wiki, "ann", wanted);
    const seen = await seenBy(wiki);
    expect(seen).toMatchObject({ "remote-user": "ann", "remote-name": "Ann %C3%93" });
    expect(seen["remote-email"] ?? "").toBe("");
    expect(seen.cookie).toMatch(
      filtersHeaders ? /^own=1;?$/ : /^own=1(; __Host-gatehouse_(app|visit)[^;]+)+$/,
    );

    const long = `https://${STATS}/d?${"%7B".repeat(1500)}`;
    await stats.goto(long);
    expect([stats.url(), (await seenBy(stats))["remote-groups"]]).toEqual([long, "analyst,user"]);

    await stats.evaluate(async () => {
      window.socket = new WebSocket("/live");
      await new Promise((resolve) => socket.addEventListener("open", resolve));
    });
    gatehouse.clock.advance(2 * 3_600_000);
    const posted = wiki.waitForResponse((response) => response.url().endsWith("/save"));
    await wiki.evaluate(() => {
      const form = Object.assign(document.createElement("form"), {
        method: "post",
        action: "/save",
      });
      document.body.appendChild(form).submit();
    });
    expect([(await posted).status(), (await posted).request().method()]).toEqual([200, "POST"]);
    const said = await stats.evaluate(() => {
      socket.send("hello");
      return new Promise((resolve) =>
        socket.addEventListener("message", ({ data }) => resolve(data)),
      );
    });
    expect(said).toBe("ann said hello");

    const held = await context.cookies(`https://${WIKI}`);
    const cookie = held.map(({ name, value }) => `${name}=${value}`).join("; ");
    const handshake = {
      connection: "upgrade",
      upgrade: "websocket",
      "sec-websocket-version": "13",
    };
    const foreign = { cookie, origin: `https://${STATS}` };
    expect([
      (await ask(WIKI, "/save", foreign, "POST")).status,
      (await ask(WIKI, "/live", { ...foreign, ...handshake })).status,
      (await ask(STATS, "/", { cookie })).status,
      (await ask(STATS, `https://${STATS}/`, { cookie, host: WIKI })).status,
    ]).toEqual([403, 403, 401, 401]);
    const own = await ask(WIKI, "/", { cookie, authorization: "Bearer the app's own" });
    expect([own.status, own.text.includes("the app's own")]).toEqual([200, filtersHeaders]);

    await wiki.goto(`https://${WIKI}/.gatehouse/logout`);
    expect([await fetched(stats), (await ask(WIKI, "/", { cookie })).status]).toEqual([401, 401]);

    await signIn(wiki, "bob", `https://${WIKI}/`);
    expect((await stats.goto(`https://${STATS}/`)).status()).toBe(403);
    await expectOf(stats.getByText("You are signed in as bob.")).toBeVisible();
    await stats.getByRole("link", { name: "Sign in as someone else" }).click();
    await signIn(stats, "ann", `https://${STATS}/`);
    await wiki.reload();
    expect([await fetched(wiki), await fetched(stats)]).toEqual([200, 200]);

    await (await gatehouse.signUpAdmin()).patch(`/api/v1/users/${ann.id}`, { disabled: true });
    expect([await fetched(wiki), await fetched(stats)]).toEqual([401, 401]);
  });

  test("a script passes with its token, which the app never sees, nor a forged header", async () => {
    const { gatehouse, ask, wiki } = await start();
    const authorization = `Bearer ${(await gatehouse.signIn("bob")).token}`;
    const names = `Remote-User Remote-Email Remote-Name Remote-Groups Remote_Email Remote.Email
      X-Auth-Subject X-Auth-User-Id X-Auth-Roles X-Auth-Via X_Auth_Roles X-Auth-User_Id
      X-Forwarded-Host X-Forwarded-For X_Forwarded_For Forwarded`;
    const forged = Object.fromEntries(names.split(/\s+/).map((header) => [header, "FORGED"]));
    const { text: seen } = await ask(WIKI, "/", { ...forged, authorization }, "POST");
    expect(JSON.parse(seen)).toMatchObject({ "remote-user": "bob", "x-auth-subject": "bob" });
    expect(seen).not.toMatch(/FORGED|Bearer|\{http/);

    const seenWith = async (headers) =>
      JSON.parse((await ask(WIKI, "/", { ...headers, authorization })).text);
    const cookie = "gatehouse_a=1; a=1; __Host-gatehouse_visit_b-c=2; b=2; gatehouse_c=3";
    expect((await seenWith({ cookie })).cookie).toBe(filtersHeaders ? "a=1; b=2;" : cookie);
    // A proxy drops the headers that this one names.
    expect(await seenWith({ connection: "Remote-User, Remote-Groups" })).toMatchObject({
      "remote-user": "bob",
      "remote-groups": "user",
    });

    // After an upgrade to HTTP/2, further requests would reach the app unchecked.
    const upgrades = [];
    wiki.prependListener("upgrade", ({ headers }) => upgrades.push(headers.upgrade));
    for (const upgrade of ["h2c", "h2c, websocket", ["h2c", "websocket"], ["websocket", "h2c"]])
      await ask(WIKI, "/", { authorization, upgrade, connection: "Upgrade, HTTP2-Settings" });
    expect(upgrades.join()).not.toContain("h2c");

    const elsewhere = { authorization, "x-forwarded-host": WIKI, "x-forwarded-uri": "/" };
    expect([
      (await ask(STATS, "/?role=user", elsewhere)).status,
      (await ask(WIKI, "/", forged)).status,
      (await ask(WIKI, "/", { accept: "text/html" }, "POST")).status,
      (await ask(WIKI, "/", { accept: "text/html" })).status,
    ]).toEqual([403, 401, 401, 302]);

    await gatehouse.close();
    expect((await ask(WIKI, "/", { authorization })).status).toBeGreaterThanOrEqual(500);
  });

  test("a mistyped check lets nobody in", async () => {
    const { ask } = await start((site) =>
      site
        .replace("/forward-auth/admin,analyst", "/health")
        .replace("/forward-auth", "/forward-aut"),
    );
    const page = { accept: "text/html" };
    expect([(await ask(WIKI, "/", page)).status, (await ask(STATS, "/", page)).status]).toEqual([
      404, 404,
    ]);
  });
});
