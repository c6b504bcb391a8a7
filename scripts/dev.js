import { spawn } from "node:child_process";
import { ensureInstalled } from "./steps/install.js";
import { bin, root } from "./steps/run.js";

ensureInstalled({ tools: true });

// Vite serves the client and forwards the API, so links must point at Vite.
const env = { PUBLIC_URL: "http://localhost:5173", ...process.env };
const children = [
  [bin("tsx"), "watch", "--clear-screen=false", "server/cli.ts", "serve", ...process.argv.slice(2)],
  [bin("vite"), "--clearScreen=false"],
].map((args) => spawn(process.execPath, args, { cwd: root, env, stdio: ["ignore", 1, 2] }));

function stop() {
  for (const child of children) child.kill();
}
for (const child of children) child.on("exit", stop);
process.on("SIGINT", stop).on("SIGTERM", stop);
