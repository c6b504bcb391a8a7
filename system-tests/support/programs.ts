import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect, onTestFinished } from "vitest";
import { createClient } from "../../server/testing/client.ts";
import { cleanEnv } from "./shell.ts";

/** Runs a shell command that serves on `port`, until the test ends. It resolves once that answers. */
export async function startProgram(cwd: string, command: string, port: number, env = {}) {
  // In a process group of its own, since npm passes no signal on to what it runs.
  const child = spawn("bash", ["-ec", command], {
    cwd,
    env: { ...cleanEnv, ...env },
    detached: true,
  });
  let [output, hasEnded] = ["", false];
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (text) => {
      output += text;
    });
  const ended = once(child, "close").finally(() => {
    hasEnded = true;
  });
  function stop(signal = "SIGKILL") {
    if (!hasEnded) process.kill(-child.pid, signal);
    return ended;
  }
  onTestFinished(async () => void (await stop()));

  const url = `http://localhost:${port}`;
  const client = createClient(url);
  const isSettled = async () => hasEnded || Boolean(await client.get("/").catch(() => false));
  await expect.poll(isSettled, { timeout: 120_000 }).toBe(true);
  if (hasEnded) throw new Error(`${command} ended:\n${output}`);
  return { ...client, url, stop, output: () => output };
}
