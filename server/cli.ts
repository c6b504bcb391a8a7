#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { keysCommand } from "./commands/keys.ts";
import { serveCommand } from "./commands/serve.ts";
import { usersCommand } from "./commands/users.ts";
import { codeOf, messageOf } from "./runtime/messages.ts";
import { packageRoot } from "./runtime/package-root.ts";

const manifest: { version: string; description: string } = JSON.parse(
  readFileSync(join(packageRoot(), "package.json"), "utf8"),
);
const program = new Command("gatehouse")
  .description(manifest.description)
  .version(manifest.version)
  .enablePositionalOptions();

serveCommand(program);
usersCommand(program);
keysCommand(program);

// `gatehouse users list | head` closes the pipe early, which is no failure.
process.stdout.on("error", (error) => {
  if (codeOf(error) !== "EPIPE") throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  console.error(process.env.LOG_LEVEL === "debug" ? error : `error: ${messageOf(error)}`);
  process.exitCode = 1;
}
