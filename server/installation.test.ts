import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { startApp } from "./testing/app.ts";
import { PASSWORD } from "./testing/client.ts";
import { runCli, spawnServer } from "./testing/process.ts";
import { SECRET } from "./testing/settings.ts";
import { freshStorage, scratchFolder } from "./testing/storage.ts";

const PATH = "/run/secrets/gatehouse_jwt_secret";

test("a path for a secret stops a new installation at every try, and only warns one in use", async () => {
  const env = await freshStorage();
  const mistaken = { ...env, JWT_SECRET: PATH };
  await expect(startApp(mistaken)).rejects.toThrow("JWT_SECRET_FILE");
  await expect(startApp(mistaken)).rejects.toThrow("JWT_SECRET_FILE");
  expect(readdirSync(env.DATA_DIR)).toEqual([]);
  expect((await runCli(["db", "migrate"], env)).status).toBe(0);
  await expect(startApp(mistaken)).rejects.toThrow("JWT_SECRET_FILE");

  // The same secret, given in a way that raises no doubt.
  const JWT_SECRET_FILE = join(scratchFolder(), "secret");
  writeFileSync(JWT_SECRET_FILE, PATH);
  const ann = await (await startApp({ ...env, JWT_SECRET: "", JWT_SECRET_FILE })).signUp("ann");
  const app = await startApp(mistaken);
  expect(app.logged.join()).toMatch(/"level":40[^\n]*JWT_SECRET_FILE/);
  expect((await app.as(ann.token).get("/protected")).status).toBe(200);
});

test("a line of .env that would leave registration open stops the first start", async () => {
  const env = await freshStorage();
  writeFileSync(join(env.DATA_DIR, ".env"), "set REGISTRATION=closed\n");
  await expect(spawnServer(env)).rejects.toThrow("Line 1 of .env does not set REGISTRATION");
});

test.each([
  "users list",
  "users disable ann",
  "users end-sessions --all",
  "keys list",
  "keys rotate",
  "keys revoke some-key",
])("`%s` refuses where there is no database, and makes none", async (line) => {
  const env = await freshStorage();
  const place = env.DATABASE_URL ? new URL(env.DATABASE_URL).pathname : env.DATA_DIR;
  expect(await runCli(line.split(" "), env)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(place),
  });
  expect(readdirSync(env.DATA_DIR)).toEqual([]);
});

test.each(["db migrate", "users create --username ann --password-stdin"])(
  "`%s` says where it made a database, once",
  async (line) => {
    const env = await freshStorage();
    const run = async () => (await runCli(line.split(" "), env, PASSWORD)).stderr;
    expect(await run()).toMatch(/one was made at .*gatehouse/);
    expect(await run()).not.toMatch(/was made/);
  },
);

test("the server says where it made a database, takes 0 from PORT_FILE, and lets --port outrank it", async () => {
  const env = { ...(await freshStorage()), JWT_SECRET: SECRET, PORT: "" };
  const PORT_FILE = join(env.DATA_DIR, "port");
  writeFileSync(PORT_FILE, "0\r\n");
  const first = await spawnServer({ ...env, PORT_FILE });
  const { stdout, stderr } = await first.stop();
  expect(stdout).toMatch(/one was made at .*gatehouse/);
  expect(stderr).toContain(`http://localhost:${new URL(first.url).port}/setup`);

  writeFileSync(PORT_FILE, "not read");
  const second = await spawnServer({ ...env, PORT_FILE }, "--port", "0");
  expect((await second.stop()).stdout).not.toMatch(/was made/);
});
