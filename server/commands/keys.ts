import type { Command } from "commander";
import type { Services } from "../auth/call.ts";
import { maintainSchedule, readSchedule, revokeKey, rotateKeys } from "../auth/keys/schedule.ts";
import { printTable } from "./terminal.ts";
import { withServices } from "./with-services.ts";

export function keysCommand(program: Command): void {
  const keys = program.command("keys").description("manage the generated signing keys");

  keys
    .command("list")
    .description("list the keys that are trusted")
    .option("--json", "print JSON")
    .action(({ json }: { json?: boolean }) =>
      withGeneratedKeys((services) => list(services, json)),
    );

  keys
    .command("rotate")
    .description("move to the next key, once it has been published for 15 minutes")
    .option("--now", "do not wait")
    .action(({ now = false }: { now?: boolean }) =>
      withGeneratedKeys(async (services) => {
        const { kid, signs_from } = await rotateKeys(services, now);
        console.log(`Key ${kid} signs from ${signs_from.toISOString()}.`);
      }),
    );

  keys
    .command("revoke <kid>")
    .description("stop trusting a key at once; sessions go on by refreshing")
    // A key's id may begin with a hyphen.
    .allowUnknownOption()
    .action((kid: string) =>
      withGeneratedKeys(async (services) => {
        await revokeKey(services, kid);
        console.log(`Revoked key ${kid}.`);
      }),
    );
}

async function list(services: Services, json: boolean | undefined): Promise<void> {
  await maintainSchedule(services);
  const rows = (await readSchedule(services)).map(({ kid, state, signs_from, created_at }) => ({
    kid,
    state,
    signs_from: signs_from.toISOString(),
    created_at: created_at.toISOString(),
  }));
  if (json) console.log(JSON.stringify(rows, null, 2));
  else printTable(["kid", "state", "signs_from", "created_at"], rows);
}

function withGeneratedKeys(work: (services: Services) => Promise<void>): Promise<void> {
  return withServices((services) => {
    const { jwtPrivateKey, jwtSecret } = services.config;
    if (!jwtPrivateKey && !jwtSecret) return work(services);
    const setting = jwtPrivateKey ? "JWT_PRIVATE_KEY" : "JWT_SECRET";
    throw new Error(
      `The key is set by ${setting}, not generated. To replace it, change that setting.`,
    );
  });
}
