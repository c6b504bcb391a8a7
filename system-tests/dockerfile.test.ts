import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../server/runtime/free-port.ts";
import { accountsAt, createClient } from "../server/testing/client.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { copyCheckout, sh } from "./support/shell.ts";

// The image's `node` user does not exist here, so `nobody` stands in for it.
const NOBODY = 65_534;

test("the Dockerfile's commands, run without Docker, give a working server that is not root", {
  timeout: 900_000,
}, async () => {
  const root = scratchFolder();
  chmodSync(root, 0o755);
  const image = { cwd: root, env: { PATH: process.env.PATH }, uid: 0, command: [], health: "" };
  const instructions = {
    WORKDIR: (path) => mkdirSync(Object.assign(image, { cwd: join(root, path) }).cwd),
    COPY: (args) =>
      args === ". ."
        ? copyCheckout(image.cwd)
        : sh(image.cwd, args.replace("--from=build ", `cp -a ${root}`)),
    RUN: (command) => sh(image.cwd, command.replace(/-([og]) node/g, `-$1 ${NOBODY}`)),
    USER: (name) => Object.assign(image, { uid: name === "node" ? NOBODY : 0 }),
    ENV: (pairs) =>
      Object.assign(image.env, Object.fromEntries(pairs.split(" ").map((pair) => pair.split("=")))),
    HEALTHCHECK: (args) => Object.assign(image, { health: args.replace("CMD ", "") }),
    ENTRYPOINT: (json) => image.command.push(...JSON.parse(json)),
    CMD: (json) => image.command.push(...JSON.parse(json)),
  };
  for (const [, name, args] of readFileSync("deploy/Dockerfile", "utf8").matchAll(
    /^([A-Z]+) (.*)$/gm,
  )) {
    if (!["FROM", "VOLUME", "EXPOSE"].includes(name)) await instructions[name](args);
  }
  await sh(root, "rm -rf build && test ! -e app/node_modules/vite");

  const env = { ...image.env, HOST: "127.0.0.1", PORT: String(await freePort()) };
  await expect(sh(image.cwd, image.health, env)).rejects.toThrow();
  expect(image.uid).toBe(NOBODY);
  const server = spawn(image.command[0], image.command.slice(1), {
    cwd: image.cwd,
    env,
    uid: image.uid,
    gid: image.uid,
    stdio: "ignore",
  });
  onTestFinished(async () => void (server.kill() && (await once(server, "exit"))));
  await expect.poll(() => sh(image.cwd, image.health, env), { timeout: 30_000 }).toBe("");

  const client = createClient(`http://127.0.0.1:${env.PORT}`);
  expect(await (await accountsAt(client).signUp("ann")).access()).toBe("ok");
  expect((await client.get("/login")).text).toContain('<div id="root">');
});
