import { expect, test } from "vitest";
import { loadConfig } from "../../config.ts";
import { providers } from "./module.ts";
import { settingsFor } from "./testing/stand-in.ts";

const load = (env, demo = false) => loadConfig(env, { modules: [providers], demo });
const GOOGLE = settingsFor("GOOGLE");

test.each([
  [{ PROVIDER_GOOGLE_DOMAIN: "a.example" }, "PROVIDER_GOOGLE_DOMAIN would have no effect"],
  [{ PROVIDER_GOOGLE_ALLOWED_DOMAINS: "a.example" }, "no effect"],
  [{ PROVIDER_GOGLE_DOMAINS: "a.example" }, "no effect"],
  [{ PROVIDERS_GOOGLE_DOMAINS_FILE: "/run/domains" }, "no effect"],
  [{ provider_google_domains: "a.example" }, "no effect"],
  [{ PROVIDER_GOOGLE_TENANTS: "consumers" }, "no effect"],
  [{ PROVIDER_GOOGLE_ISSUER: "https://a.example" }, "no effect"],
  [{ PROVIDER_GOOGLE_DOMAINS: "," }, "must list whole domains"],
  [{ PROVIDER_GOOGLE_DOMAINS: "*.a.example" }, "must list whole domains"],
  [settingsFor("MICROSOFT", { TENANTS: "common" }), "must list tenant IDs"],
  [settingsFor("CORP", { ISSUER: "http://id.example" }), "must be https"],
  [settingsFor("CORP", { ISSUER: "https://a.example/.well-known/openid-configuration" }), "alone"],
  [settingsFor("CORP", { ISSUER: "https://accounts.google.com" }), "have the same issuer"],
])("%o is refused", (env, message) => {
  expect(() => load({ ...GOOGLE, ...env })).toThrow(message);
});

test("other programs' variables stop nothing, and a provider that lacks a setting is off", () => {
  const config = load({
    PROVIDER_URL: "https://a.example",
    PROVIDER_AUTH0_DOMAIN: "a.example",
    PROVIDER_STRIPE_CLIENT_ID: "1",
    PROVIDER_STRIPE_CLIENT_SECRET_FILE: "/not/readable",
    ...settingsFor("MICROSOFT"),
  });
  expect(providers.isOn(config)).toBe(false);
  expect(config.doubts).toEqual([
    { message: expect.stringContaining("lacks PROVIDER_MICROSOFT_TENANTS"), stopsNew: false },
    { message: expect.stringContaining("lacks PROVIDER_STRIPE_ISSUER"), stopsNew: false },
  ]);
});

test("one name may begin another, and the demo has no provider", () => {
  const env = {
    ...settingsFor("CORP", { ISSUER: "https://a.example", LABEL: "Head office" }),
    ...settingsFor("CORP_EU", { ISSUER: "https://b.example", DOMAINS: "b.example" }),
    PROVIDER_URL: "https://c.example",
  };
  expect(providers.describe(load(env)).providers).toMatchObject([
    { name: "corp", label: "Head office" },
    { name: "corp_eu", label: "Corp eu" },
  ]);
  expect(providers.isOn(load(env, true))).toBe(false);
});
