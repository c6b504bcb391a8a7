#!/usr/bin/env node
import { Command } from "commander";
import { addModelCommand } from "./commands/add-model.ts";
import { dbCommand } from "./commands/db.ts";
import { doctorCommand } from "./commands/doctor/command.ts";
import { keysCommand } from "./commands/keys.ts";
import { newCommand } from "./commands/new.ts";
import { serveCommand } from "./commands/serve.ts";
import { printable, printTable } from "./commands/terminal.ts";
import { usersCommand } from "./commands/users.ts";
import { withServices } from "./commands/with-services.ts";
import { CAPABILITIES } from "./composition.ts";
import { codeOf, messageOf } from "./runtime/messages.ts";
import { manifest } from "./runtime/package-root.ts";

const { description, version } = manifest();
const program = new Command("gatehouse")
  .description(description)
  .version(version)
  .enablePositionalOptions();

serveCommand(program);
usersCommand(program);
keysCommand(program);
dbCommand(program);
doctorCommand(program);
newCommand(program);
addModelCommand(program);
for (const [, module] of CAPABILITIES)
  module.commands?.(program, { withServices, printTable, printable });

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
