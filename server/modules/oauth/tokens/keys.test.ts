import { decodeProtectedHeader } from "jose";
import { expect, test } from "vitest";
import { finishSecretChange } from "../../../auth/secrets/reseal.ts";
import { generationOf } from "../../../auth/secrets/secrets.ts";
import { DAY, HOUR, MINUTE } from "../../../runtime/clock.ts";
import { startApp } from "../../../testing/app.ts";
import { times } from "../../../testing/client.ts";
import { runCli } from "../../../testing/process.ts";
import { oauth } from "../module.ts";
import { startProvider } from "../testing/provider.ts";
import { maintainKeys } from "./keys.ts";

const feedOf = async (app) => (await app.get("/api/v1/revocations")).body;
const kidsIn = async (app) => (await feedOf(app)).provider.keys.map(({ kid }) => kid);
const kidOf = (token: string) => decodeProtectedHeader(token).kid;
const tokenFor = async (client) =>
  (await client.post("token", { grant_type: "client_credentials" })).body.access_token;

test("no key is made until one is needed, and every node's feed has it before its first token", async () => {
  const provider = await startProvider({}, { lendsKeys: false });
  const [client, other] = [await provider.addClient(), await provider.node()];
  await provider.get("/.well-known/openid-configuration");
  await provider.userinfo("a.b.c");
  await maintainKeys(provider.services);
  const stored = () => provider.db.selectFrom("auth_oauth_keys").select("kid").execute();
  expect([await stored(), (await feedOf(other)).provider]).toEqual([
    [],
    { issuer: provider.issuer, keys: [] },
  ]);

  const [token] = await times(3, () => tokenFor(client));
  expect(await kidsIn(other)).toEqual([kidOf(token), expect.any(String)]);
  expect(await stored()).toHaveLength(4);
  // A released verifier would drop its JWT_SECRET for any key here, and trust it with any token.
  expect((await feedOf(other)).keys).toEqual([]);
  expect((await other.get("/.well-known/jwks.json")).body.keys).toEqual([]);
});

test("the keys rotate by themselves, and last through a change of APP_SECRET", async () => {
  const [before, after] = ["first", "second"].map(
    (word) => `${word} secret of thirty-two characters or more`,
  );
  const provider = await startProvider({ APP_SECRET: before });
  const client = await provider.addClient();
  await tokenFor(client);
  const [first, second] = await kidsIn(provider);
  provider.clock.advance(29 * DAY - MINUTE);
  const old = await tokenFor(client);
  provider.clock.advance(2 * MINUTE);
  expect([kidOf(old), kidOf(await tokenFor(client)), await client.isActive(old)]).toEqual([
    first,
    second,
    true,
  ]);

  const renewed = await provider.node({ APP_SECRET: after, APP_SECRET_PREVIOUS: before });
  provider.clock.advance(2 * HOUR);
  await maintainKeys(renewed.services);
  await finishSecretChange(renewed.services, oauth.sealed);
  provider.clock.advance(MINUTE);
  expect(await kidsIn(renewed)).toEqual([second, expect.not.stringContaining(first)]);
  const rows = await provider.db.selectFrom("auth_oauth_keys").selectAll().execute();
  expect(new Set(rows.map((row) => generationOf(row.sealed_private_key)))).toEqual(new Set([1]));
});

test("gatehouse keys and gatehouse doctor reach them, even beside JWT_SECRET", async () => {
  const provider = await startProvider();
  const client = await provider.addClient();
  const token = await tokenFor(client);
  const run = (line) => runCli(line.split(" "), provider.env);
  const listed = JSON.parse((await run("keys list --module oauth --json")).stdout);
  expect(listed.map(({ algorithm, state }) => `${algorithm} ${state}`)).toEqual([
    "RS256 signing",
    "RS256 next",
    "ES256 signing",
    "ES256 next",
  ]);

  await run(`keys revoke ${kidOf(token)}`);
  await expect.poll(() => client.isActive(token), { timeout: 5000 }).toBe(false);
  expect(kidOf(await tokenFor(client))).toBe(listed[1].kid);

  const { kid } = listed[3];
  await provider.db
    .updateTable("auth_oauth_keys")
    .set({ sealed_private_key: "damaged" })
    .where("kid", "=", kid)
    .execute();
  expect((await run("doctor")).stdout).toContain(`Key ${kid} is damaged`);
});

test.for([
  [{ OAUTH_RESOURCES: "notes" }, "OAUTH_RESOURCES must list URLs"],
  [
    { OAUTH_RESOURCES: "https://api.example/", JWT_AUDIENCE: "https://api.example" },
    "must not list JWT_AUDIENCE",
  ],
  [{ OAUTH_SCOPES: 'a"b' }, "OAUTH_SCOPES must list scopes"],
])("%o stops the start", async ([settings, message]) => {
  await expect(startApp(settings)).rejects.toThrow(message);
});
