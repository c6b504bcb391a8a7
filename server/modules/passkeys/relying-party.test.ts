import { expect, test } from "vitest";
import { allModules, checkModules, compose } from "../../composition.ts";
import { loadConfig } from "../../config.ts";
import { startApp } from "../../testing/app.ts";
import { addPasskey, signInWith } from "./testing/flows.ts";

const configOf = (env) => loadConfig(env, { modules: allModules() });

// biome-ignore format: a table
test.each([
  ["https://auth.example.com/base", "", true, "ok", /belong to auth.example.com/],
  ["http://app.localhost:3000", "", true, "ok", /belong to app.localhost/],
  ["http://127.0.0.1:8080", "", false, "ok", /IP address/],
  ["https://[2001:db8::1]", "", false, "ok", /IP address/],
  ["http://intranet.example.com", "", false, "ok", /not https/],
  ["http://intranet.example.com", "password,passkey", false, "warning", /not https/],
])("at %s with SIGN_IN_METHODS=%s, being on is %s", (PUBLIC_URL, SIGN_IN_METHODS, isOn, level, why) => {
  const config = configOf({ PUBLIC_URL, SIGN_IN_METHODS });
  const { modules } = compose(config);
  expect(modules.enabled.some(([name]) => name === "passkeys")).toBe(isOn);
  const findings = checkModules(config, modules).filter(({ message }) => /^Passkeys/.test(message));
  expect(findings).toEqual([{ level, message: expect.stringMatching(why) }]);
});

test.each(["com", "ample.com", "other.example.com", "https://example.com"])(
  "PASSKEY_RP_ID=%s is refused for auth.example.com",
  (PASSKEY_RP_ID) => {
    const env = { PUBLIC_URL: "https://auth.example.com", PASSKEY_RP_ID };
    expect(() => configOf(env)).toThrow(/PASSKEY_RP_ID must be the host/);
  },
);

test("a passkey works on the listed origins that its RP ID covers, and under no other RP ID", async () => {
  const [own, shop] = ["https://auth.example.com", "https://shop.example.com"];
  const unfit = ["http://plain.example.com", "https://notexample.com"];
  const app = await startApp({
    PUBLIC_URL: own,
    APP_URL: `${shop}/home`,
    CORS_ORIGINS: unfit.join(),
    PASSKEY_RP_ID: "example.com",
  });
  const { modules } = (await app.get("/api/v1/site")).body;
  expect(modules.passkeys).toEqual({ rp_id: "example.com", origins: [own, shop] });

  const ann = await app.signUp("ann");
  const passkey = await addPasskey(ann, { origin: shop });
  const statuses = [];
  for (const origin of [own, shop, "https://blog.example.com", ...unfit])
    statuses.push((await signInWith(app, passkey, { origin })).status);
  expect(statuses).toEqual([200, 200, 401, 401, 401]);

  const moved = (await startApp({ ...app.env, PASSKEY_RP_ID: "" })).as(ann.token);
  const { data } = (await moved.get("/api/v1/users/me/sign-in-methods")).body;
  expect(data).toMatchObject([{ kind: "password" }, { kind: "passkey", is_usable: false }]);
  expect((await signInWith(moved, passkey, { origin: own })).code).toBe("passkey_invalid");
});
