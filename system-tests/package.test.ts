import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../server/runtime/free-port.ts";
import { accountsAt, createClient } from "../server/testing/client.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { cleanEnv, copyCheckout, sh } from "./support/shell.ts";
import { tarballs } from "./support/tarballs.ts";

const SOURCES = {
  tarball: async () => (await tarballs()).gatehouse,
  async "git URL"(folder) {
    await copyCheckout(folder);
    return `git+file://${folder}`;
  },
};

const VERIFY = `
import { createClient } from "gatehouse/client";
import { createVerifier } from "gatehouse/verify";
createClient({ url: process.env.GATEHOUSE_URL }).close();
console.log((await (await createVerifier()).verify(process.env.TOKEN)).sub);`;

test.each(Object.keys(SOURCES))(
  "installed from a %s, it does the main job",
  { timeout: 900_000 },
  async (kind) => {
    const project = scratchFolder();
    await sh(project, `npm init -y && npm install ${await SOURCES[kind](scratchFolder())}`);

    const port = String(await freePort());
    const server = spawn("node_modules/.bin/gatehouse", ["serve", "--port", port], {
      cwd: project,
      env: cleanEnv,
      stdio: "ignore",
    });
    onTestFinished(async () => void (server.kill() && (await once(server, "exit"))));
    const GATEHOUSE_URL = `http://127.0.0.1:${port}`;
    const client = createClient(GATEHOUSE_URL);
    await expect
      .poll(async () => (await client.get("/ready")).status, { timeout: 30_000 })
      .toBe(200);

    await accountsAt(client).signUp("ann");
    const ann = await accountsAt(client).signIn("ann");
    expect((await ann.get("/protected")).text).toBe("Access granted!");
    const [script] = /\/assets\/[^"]+\.js/.exec((await client.get("/login")).text);
    expect((await client.get(script)).status).toBe(200);

    // It is never closed, so this also shows that its polling keeps no process alive.
    expect(
      await sh(project, `node --input-type=module -e '${VERIFY}'`, {
        GATEHOUSE_URL,
        TOKEN: ann.token,
      }),
    ).toBe("ann\n");
    expect(await sh(project, "cat node_modules/gatehouse/dist/server/verify/index.d.ts")).toContain(
      "createVerifier",
    );
  },
);

test("a fresh copy, with no git history, packs without compiling or downloading SQLite", {
  timeout: 600_000,
}, async () => {
  const checkout = scratchFolder();
  await copyCheckout(checkout);
  await sh(checkout, "rm -rf .git && npm run pack");
  expect(readdirSync(join(checkout, "release"))).toHaveLength(3);
  expect(readdirSync(join(checkout, "node_modules/better-sqlite3"))).not.toContain("build");
});

test("`npm start` builds only when the source has changed, and then serves the change", {
  timeout: 300_000,
}, async () => {
  const checkout = scratchFolder();
  await copyCheckout(checkout);
  symlinkSync(resolve("node_modules"), join(checkout, "node_modules"));

  async function startOnce() {
    const PORT = String(await freePort());
    const npm = spawn("npm", ["start"], {
      cwd: checkout,
      env: { ...cleanEnv, PORT },
      stdio: ["ignore", "ignore", "pipe"],
      detached: true,
    });
    const output = text(npm.stderr);
    const page = () => createClient(`http://127.0.0.1:${PORT}`).get("/");
    try {
      await expect.poll(async () => (await page()).status, { timeout: 120_000 }).toBe(200);
      return { title: /<title>(.*)</.exec((await page()).text)[1], output };
    } finally {
      process.kill(-npm.pid, "SIGINT");
      await output;
    }
  }

  expect(await (await startOnce()).output).toContain("Building");
  expect(await (await startOnce()).output).not.toContain("Building");
  await sh(checkout, "sed -i 's/<title>.*</<title>Changed</' client/index.html");
  expect((await startOnce()).title).toBe("Changed");
});
