import { setFlagsFromString } from "node:v8";
import { type Command, Option } from "commander";
import type { ImportOptions } from "../transfer/import-users.ts";
import { type ConfigOption, configOption, loadExtensions } from "./config-file.ts";
import { printable, showProgress } from "./terminal.ts";
import { withServices } from "./with-services.ts";

export function importCommand(users: Command): void {
  const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  users
    .command("import <file>")
    .description("import accounts and their password hashes from CSV or JSON")
    .option("--dry-run", "report what would happen, and change nothing")
    .option("--map <field=column>", "say what a column means; can be repeated", repeated)
    .option("--ignore <column>", "drop a column, whatever it holds; can be repeated", repeated)
    .option("--update", "apply a mended file to imported accounts that nobody has used or changed")
    .addOption(
      new Option("--unknown-hash <action>", "refuse such a row, or import it with no password")
        .choices(["refuse", "reset"])
        .default("refuse"),
    )
    .option("--firebase-hash-config <file>", "a Firebase project's password hash parameters")
    .option("--encoding <name>", "for a file that is not Unicode, such as windows-1252")
    .addOption(configOption())
    .action(run);
}

async function run(file: string, options: ImportOptions & ConfigOption): Promise<void> {
  // By default V8 lets spent batches pile up to four times the live heap before it collects them.
  setFlagsFromString("--heap-growing-percent=50");
  return withServices(
    async (services) => {
      // Loaded here, so that the other commands do not wait for the parsers.
      const { importUsers } = await import("../transfer/import-users.ts");
      const { explainStop, summarize } = await import("./import-summary.ts");
      try {
        const report = await importUsers(services, file, {
          ...options,
          onProgress,
          onProblem,
        }).finally(() => showProgress(""));
        console.log(summarize(report, options));
        if (report.tally.refused + report.tally.differs > 0) process.exitCode = 1;
      } catch (error) {
        console.error(`error: ${explainStop(error)}`);
        process.exitCode = 1;
      }
    },
    { ifMissing: options.dryRun ? "pretend" : "create", extensions: await loadExtensions(options) },
  );
}

function onProgress(rows: number, total?: number): void {
  showProgress(total ? `Importing: ${rows} of ${total} rows` : `Reading: ${rows} rows`);
}

function onProblem(row: number, reason: string): void {
  showProgress("");
  console.error(`row ${row}: ${printable(reason)}`);
}
