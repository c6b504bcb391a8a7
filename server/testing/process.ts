import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { packageRoot } from "../runtime/package-root.ts";
import { accountsAt, createClient } from "./client.ts";

export const CLI = join(packageRoot(), "dist", "server", "cli.js");

/** Runs the built command in DATA_DIR, where it sees neither the checkout's `.env` nor the shell's settings. */
export function spawnCli(args: string[], env: Record<string, string>, program = [CLI]) {
  const { PATH, SystemRoot } = process.env;
  const child = spawn(process.execPath, [...program, ...args], {
    cwd: env.DATA_DIR,
    env: { PATH, SystemRoot, ...env },
  });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  const exited = once(child, "close").then(([status]) => ({ status, ...output }));
  return { child, output, exited };
}

export function runCli(args: string[], env: Record<string, string>, input: string | Buffer = "") {
  const { child, exited } = spawnCli(args, env);
  // A command that fails early closes its input unread.
  child.stdin.on("error", () => {}).end(input);
  return exited;
}

/** Starts `gatehouse serve` as its own process. The caller stops it. */
export function spawnServer(env: Record<string, string>, ...flags: string[]) {
  return spawnServerWith([CLI], env, flags);
}

/** The same, with Node's arguments for some other copy of the command. */
export async function spawnServerWith(program: string[], env: Record<string, string>, flags = []) {
  const { child, output, exited } = spawnCli(["serve", ...flags], { PORT: "0", ...env }, program);
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on("data", function onData() {
      const listening = /Listening on (http[^"]+)/.exec(output.stdout)?.[1];
      if (!listening) return;
      child.stdout.off("data", onData);
      resolve(listening);
    });
    exited.then(({ stderr }) => reject(new Error(`The server exited: ${stderr}`)), reject);
  });
  const client = createClient(url);
  return {
    ...client,
    ...accountsAt(client),
    url,
    env,
    child,
    output,
    stop(signal: NodeJS.Signals = "SIGTERM") {
      child.kill(signal);
      return exited;
    },
  };
}
