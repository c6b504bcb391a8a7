import { spawn } from "node:child_process";
import { once } from "node:events";
import { openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { freePort } from "../server/runtime/free-port.ts";
import { createClient } from "../server/testing/client.ts";
import { CLI, runCli } from "../server/testing/process.ts";
import { startServer } from "../server/testing/server.ts";
import { scratchFolder } from "../server/testing/storage.ts";
import { sh } from "./support/shell.ts";

/** A real file system of 8 MB. Mounting one needs root. */
async function smallDisk() {
  const folder = scratchFolder();
  await sh(".", `mount -t tmpfs -o size=8m gatehouse-test ${folder}`);
  onTestFinished(async () => void (await sh(".", `umount --lazy ${folder}`)));
  return folder;
}

test("a full disk is a clear 503 that damages nothing, and passes once there is room", async () => {
  const DATA_DIR = await smallDisk();
  const node = await startServer({ DATA_DIR });
  const ann = await node.signUp("ann");
  await ann.post("/api/v1/tasks", { title: "Before" });
  const ballast = join(DATA_DIR, "ballast");
  expect(() => writeFileSync(ballast, Buffer.alloc(8e6 + 5e5))).toThrow(/ENOSPC/);

  for (const reply of [
    await ann.post("/api/v1/tasks", { title: "Lost" }),
    await node.login("ann"),
    await ann.post("/api/v1/auth/logout"),
  ]) {
    expect(reply).toMatchObject({ status: 503, body: { error: expect.stringContaining("full") } });
  }
  expect([await ann.access(), (await ann.get("/api/v1/tasks")).body.total]).toEqual(["ok", 1]);

  rmSync(ballast);
  await ann.post("/api/v1/tasks", { title: "After" });
  await node.stop("SIGKILL");
  const file = new Database(join(DATA_DIR, "gatehouse.db"));
  expect(file.pragma("integrity_check", { simple: true })).toBe("ok");
  expect(file.prepare("select title from tasks").pluck().all()).toEqual(["Before", "After"]);
  file.close();
});

test("a read-only disk stops the start with one line, and damages nothing", async () => {
  const DATA_DIR = await smallDisk();
  const first = await startServer({ DATA_DIR });
  await first.signUp("ann");
  await first.stop();

  await sh(".", `mount -o remount,ro ${DATA_DIR}`);
  expect(await runCli(["serve"], first.env)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: .*read-only.*\n$/),
  });
  await sh(".", `mount -o remount,rw ${DATA_DIR}`);
  expect((await (await startServer(first.env)).login("ann")).status).toBe(200);
});

test("a log that cannot be written does not stop the server", async () => {
  const port = String(await freePort());
  const full = openSync("/dev/full", "w");
  const child = spawn(process.execPath, [CLI, "serve", "--port", port], {
    cwd: scratchFolder(),
    env: {},
    stdio: ["ignore", full, "ignore"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const client = createClient(`http://127.0.0.1:${port}`);
  await expect
    .poll(async () => (await client.get("/protected")).status, { timeout: 10_000 })
    .toBe(401);
  expect((await client.get("/ready")).status).toBe(200);
  child.kill();
  expect(await once(child, "exit")).toEqual([0, null]);
});
