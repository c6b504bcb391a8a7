import type { Command } from "commander";
import { type ConfigOption, configOption, loadExtensions } from "./config-file.ts";
import { showProgress } from "./terminal.ts";
import { withServices } from "./with-services.ts";

export function exportCommand(users: Command): void {
  users
    .command("export <file>")
    .description("write every account to a new file, with its password hash and second factor")
    .addOption(configOption())
    .action(run);
}

async function run(file: string, options: ConfigOption): Promise<void> {
  return withServices(
    async (services) => {
      const { exportUsers } = await import("../transfer/export-users.ts");
      const { users, withTotp } = await exportUsers(services, file, (done) =>
        showProgress(`Exporting: ${done} accounts`),
      ).finally(() => showProgress(""));

      console.log(`Exported ${users} ${users === 1 ? "account" : "accounts"} to ${file}.`);
      console.log(
        "It holds password hashes and TOTP secrets. Delete it once it has been imported.",
      );
      if (withTotp > 0)
        console.log(
          `Recovery codes cannot be exported. Accounts that will need new ones: ${withTotp}.`,
        );
    },
    { extensions: await loadExtensions(options) },
  );
}
