import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { URI } from "otpauth";
import { expect, test } from "vitest";
import { createSetupLink } from "../auth/accounts/first-admin.ts";
import { loadConfig } from "../config.ts";
import { readSources } from "../settings/env-file.ts";
import { startApp } from "../testing/app.ts";
import { enableTotp } from "../testing/authenticator.ts";
import { scratchFolder } from "../testing/storage.ts";

const SVG =
  '<?xml version="1.0"?>\n<!-- a > b -->\n<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>';

function fileWith(content) {
  const path = join(scratchFolder(), "logo.png");
  writeFileSync(path, content);
  return path;
}

test("the name and logo are in the page before its script runs, in /site, and in the authenticator", async () => {
  const APP_NAME = "Tom & </title><b>$&: Jerry";
  const app = await startApp({
    APP_NAME,
    APP_LOGO: fileWith(SVG),
    APP_COLOR: "0AF",
    APP_URL: "https://app.example.com/home",
    LOCALE: "fr",
  });
  const site = (await app.get("/api/v1/site")).body;
  expect(site).toMatchObject({
    name: APP_NAME,
    is_branded: true,
    color: "#00aaff",
    app_url: "https://app.example.com/home",
    cors_origins: ["https://app.example.com"],
  });

  const { text } = await app.get("/login");
  for (const part of [
    "<title>Tom &#38; &#60;/title&#62;&#60;b&#62;$&#38;: Jerry</title>",
    '<html lang="fr"',
    `rel="icon" href="${site.logo}"`,
  ])
    expect(text).toContain(part);
  const { headers } = await app.get(`/${site.logo}`);
  expect([headers.get("content-type"), headers.get("content-security-policy")]).toEqual([
    "image/svg+xml",
    expect.stringMatching(/^sandbox; default-src 'none'/),
  ]);

  const { uri } = await enableTotp(await app.signUp(undefined, { email: "ann@example.com" }));
  expect(URI.parse(uri)).toMatchObject({
    issuer: APP_NAME.replace(":", ""),
    label: "ann@example.com",
  });
});

test.each([
  ["APP_NAME", () => "Two\nlines"],
  ["APP_COLOR", () => "red;x"],
  ["APP_URL", () => "javascript:alert(1)"],
  ["APP_LOGO", () => "https://example.com/logo.png"],
  ["APP_LOGO", () => "no-such-file.png"],
  ["APP_LOGO", () => scratchFolder()],
  ["APP_LOGO", () => fileWith("<html><svg></svg></html>")],
  ["APP_LOGO", () => fileWith(SVG.padEnd(1024 * 1024 + 1))],
])("a bad %s stops the start (%#)", (name, value) => {
  expect(() => loadConfig({ [name]: value() })).toThrow(new RegExp(`^${name} `));
});

test("a colour in .env needs no quotes", () => {
  const { env, envFile } = readSources(
    fileWith("APP_COLOR=#0b7285 # teal\r\nAPP_NAME=Larkspur\r\n"),
    {},
  );
  expect(loadConfig(env, { envFile })).toMatchObject({ appColor: "#0b7285", doubts: [] });
});

test("set-up is waiting while there is no admin, unless a server with users offers no link", async () => {
  const app = await startApp();
  const states = [];
  for (const step of [
    () => {},
    () => app.signUp("ann"),
    () => createSetupLink(app.services),
    () => app.signUpAdmin(),
  ]) {
    await step();
    states.push((await app.get("/api/v1/site")).body.setup_waiting);
  }
  expect(states).toEqual([true, false, true, false]);
});
