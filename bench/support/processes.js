import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../../dist/server/runtime/free-port.js";
import { root } from "../../scripts/steps/run.js";

export const CLI = join(root, "dist/server/cli.js");
export const [SERVER_CORE, LOAD_CORE] = ["0", "1"];

const leftovers = [];

export function cleanUp() {
  for (const undo of leftovers.splice(0).reverse()) undo();
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "gatehouse-bench-"));
  leftovers.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function spawnOn(core, command, args, options) {
  const child = spawn("taskset", ["-c", core, command, ...args], options);
  leftovers.push(() => child.kill("SIGKILL"));
  return child;
}

/** Starts a server on one core, and waits until it answers. Its log is written, and thrown away. */
async function start(args, env, cwd, core = SERVER_CORE) {
  const PORT = String(await freePort());
  const startedAt = performance.now();
  const child = spawnOn(core, process.execPath, args, {
    cwd,
    env: { PATH: process.env.PATH, PORT, ...env },
    stdio: "ignore",
  });
  const url = `http://127.0.0.1:${PORT}`;
  while (!(await fetch(`${url}/ready`).catch(() => undefined))) {
    if (child.exitCode !== null || performance.now() - startedAt > 120_000)
      throw new Error(`${args.join(" ")} did not start.`);
    await sleep(10);
  }
  return { url, child, startMs: performance.now() - startedAt };
}

export function startGatehouse(env, core) {
  return start([CLI, "serve"], env, env.DATA_DIR, core);
}

export function startPeer(name, env = {}) {
  const preload = ["--import", join(import.meta.dirname, "steady-speed.js")];
  return start([...preload, join(root, "bench/peers", `${name}.js`)], {
    NODE_ENV: "production",
    ...env,
  });
}

/** `VmRSS` is the resident size now, and `VmHWM` its peak. */
export function megabytes({ pid }, field) {
  return (
    (Number(
      new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0,
    ) *
      1024) /
    1e6
  );
}
