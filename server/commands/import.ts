import type { Command } from "commander";
import type { Tally } from "../auth/import/import-users.ts";
import { printable, showProgress } from "./terminal.ts";
import { withServices } from "./with-services.ts";

interface Options {
  dryRun?: boolean;
  encoding?: string;
}

export function importCommand(users: Command): void {
  users
    .command("import <file>")
    .description("import accounts and their password hashes from CSV or JSON")
    .option("--dry-run", "report what would happen, and change nothing")
    .option("--encoding <name>", "for a file that is not Unicode, such as windows-1252")
    .action(run);
}

function run(file: string, options: Options): Promise<void> {
  return withServices(
    async (services) => {
      const { importUsers } = await import("../auth/import/import-users.ts");
      const tally = await importUsers(services, file, {
        ...options,
        onProgress: (soFar) =>
          showProgress(`${soFar.imported + soFar.importedBefore + soFar.refused} rows`),
        onRefusal(row, reason) {
          showProgress("");
          console.error(`row ${row}: ${printable(reason)}`);
        },
      }).finally(() => showProgress(""));

      console.log(summarize(tally, options));
      if (tally.refused > 0) process.exitCode = 1;
    },
    { ifMissing: options.dryRun ? "pretend" : "create" },
  );
}

function summarize(
  { imported, withoutPassword, importedBefore, refused }: Tally,
  { dryRun }: Options,
): string {
  return [
    `${dryRun ? "Would import" : "Imported"} ${imported} ${imported === 1 ? "account" : "accounts"}.`,
    withoutPassword > 0 && `With no password until it is reset: ${withoutPassword}.`,
    importedBefore > 0 && `Imported by an earlier run: ${importedBefore}.`,
    refused > 0 && `Refused: ${refused}. Mend those rows and run it again.`,
  ]
    .filter(Boolean)
    .join(" ");
}
