import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../server/runtime/free-port.ts";
import { accountsAt, createClient } from "../server/testing/client.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { cleanEnv, copyCheckout, sh } from "./support/shell.ts";

const SOURCES = {
  tarball: async (folder) =>
    `${folder}/${(await sh(".", `npm pack --silent --pack-destination ${folder}`)).trim()}`,
  async "git URL"(folder) {
    await copyCheckout(folder);
    return `git+file://${folder}`;
  },
};

const VERIFY = `
import { createVerifier } from "gatehouse/verify";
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
