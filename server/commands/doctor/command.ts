import type { Command } from "commander";
import { emailKey } from "../../../shared/names.ts";
import { SECOND } from "../../runtime/clock.ts";
import { readSources } from "../../settings/env-file.ts";
import { type ConfigOption, configOption, loadExtensions } from "../config-file.ts";
import { printable } from "../terminal.ts";

export function doctorCommand(program: Command): void {
  program
    .command("doctor")
    .description("check the settings, database, keys and mail, and change nothing")
    .option("--mail-to <address>", "also send a test mail to this address")
    .addOption(configOption())
    .action(doctor);
}

async function doctor({ mailTo, ...file }: ConfigOption & { mailTo?: string }): Promise<void> {
  if (mailTo !== undefined && !emailKey(mailTo)) {
    throw new Error("--mail-to must be one email address.");
  }
  const { examine } = await import("./examine.ts");
  const sources = { ...readSources(), extensions: await loadExtensions(file) };
  const counts = { ok: 0, warning: 0, fault: 0 };
  for await (const { title, findings } of examine(sources, mailTo)) {
    if (findings.length > 0) console.log(title);
    for (const { level, message } of findings) {
      console.log(`  ${level.padEnd(8)} ${printable(message)}`);
      counts[level]++;
    }
  }
  console.log(`\nFaults: ${counts.fault}. Warnings: ${counts.warning}.`);
  if (counts.fault > 0) process.exitCode = 1;
  // A check that ran out of time may still hold a connection open.
  setTimeout(() => process.exit(), SECOND).unref();
}
