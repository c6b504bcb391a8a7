import type { Command } from "commander";
import { parseInput } from "../../shared/input.ts";
import { newUser, roles, type User, type UserChanges, user } from "../../shared/users.ts";
import { createUser } from "../auth/accounts/create.ts";
import { updateUser } from "../auth/accounts/manage.ts";
import { type Account, everyAccount, findAccount } from "../auth/accounts/store.ts";
import type { Services } from "../auth/call.ts";
import { setPassword } from "../auth/passwords/change.ts";
import { hasPasswords } from "../auth/passwords/rules.ts";
import { endDevices, endEveryonesSessions } from "../auth/sessions/end.ts";
import { resetTotp } from "../auth/totp/manage.ts";
import { exportCommand } from "./export.ts";
import { importCommand } from "./import.ts";
import { printable, printTable, readPassword } from "./terminal.ts";
import { withServices } from "./with-services.ts";

interface CreateOptions {
  username?: string;
  email?: string;
  name?: string;
  role?: string[];
  service?: boolean;
  passwordStdin?: boolean;
}

const STDIN_HELP = "read the password from standard input instead of asking";

export function usersCommand(program: Command): void {
  const users = program
    .command("users")
    .description("manage accounts, while the server runs or not");

  users
    .command("create")
    .description("create an account")
    .option("--username <username>")
    .option("--email <address>")
    .option("--name <name>", "the name to show")
    .option("--role <role...>", "roles besides `user`")
    .option("--service", "an account for a program, which has no password and cannot sign in")
    .option("--password-stdin", STDIN_HELP)
    .action(create);

  users
    .command("list")
    .description("list the accounts, oldest first")
    .option("--json", "print JSON")
    .action(list);

  users
    .command("disable <user>")
    .description("end an account's sessions and refuse its sign-ins")
    .action((name: string) => change(name, { disabled: true }, "Disabled"));

  users
    .command("enable <user>")
    .description("let a disabled account sign in again")
    .action((name: string) => change(name, { disabled: false }, "Enabled"));

  users
    .command("set-roles <user> <roles...>")
    .description("replace an account's roles, which ends its sessions")
    .action((name: string, given: string[]) =>
      change(name, { roles: parseInput(roles, splitRoles(given)) }, "Changed"),
    );

  users
    .command("reset-totp <user>")
    .description("remove an account's TOTP and recovery codes, which ends its sessions")
    .action((name: string) =>
      withAccount(name, async (services, { id, username }) => {
        await resetTotp(services, id);
        console.log(`${username} now has no TOTP. Any passkeys are kept.`);
      }),
    );

  importCommand(users);
  exportCommand(users);

  users
    .command("end-sessions [user]")
    .description("sign an account out everywhere")
    .option("--all", "sign every account out")
    .action(signOutEverywhere);

  users
    .command("set-password <user>")
    .description("replace an account's password, which ends its sessions")
    .option("--password-stdin", STDIN_HELP)
    .action((name: string, options: { passwordStdin?: boolean }) =>
      withAccount(name, async (services, account) => {
        await setPassword(services, account, await readPassword(options.passwordStdin));
        console.log(`Changed the password of ${account.username}.`);
      }),
    );
}

async function create({ role = [], passwordStdin, ...names }: CreateOptions): Promise<void> {
  if (!names.username && !names.email) throw new Error("Give --username, --email or both.");
  await withServices(
    async (services) => {
      const takesOne = passwordStdin || (hasPasswords(services.config) && !names.service);
      const password = takesOne ? await readPassword(passwordStdin) : undefined;
      const input = parseInput(newUser, { ...names, roles: splitRoles(role), password });
      report("Created", await createUser(services, input));
    },
    { ifMissing: "create" },
  );
}

function list({ json }: { json?: boolean }): Promise<void> {
  return withServices(async ({ db }) => {
    const rows: User[] = [];
    for await (const account of everyAccount(db)) rows.push(user.parse(account));
    if (json) console.log(JSON.stringify(rows, null, 2));
    else printTable(["id", "username", "email", "name", "roles", "disabled", "created_at"], rows);
  });
}

async function signOutEverywhere(
  name: string | undefined,
  { all }: { all?: boolean },
): Promise<void> {
  if (Boolean(name) === Boolean(all)) throw new Error("Name a user, or give --all.");
  if (name) await withAccount(name, (services, { id }) => endDevices(services, id));
  else await withServices(endEveryonesSessions);
  console.log(name ? `Signed out ${printable(name)} everywhere.` : "Signed out every user.");
}

function change(name: string, changes: Omit<UserChanges, "id">, done: string): Promise<void> {
  return withAccount(name, async (services, { id }) => {
    report(done, await updateUser(services, { id, ...changes }));
  });
}

function withAccount(
  name: string,
  work: (services: Services, account: Account) => Promise<void>,
): Promise<void> {
  return withServices(async (services) => {
    const account = await findAccount(services.db, name);
    if (!account) {
      throw new Error(`There is no user ${printable(name)}. \`gatehouse users list\` shows them.`);
    }
    await work(services, account);
  });
}

function splitRoles(given: string[]): string[] {
  return given.flatMap((text) => text.split(",")).filter(Boolean);
}

function report(done: string, account: Account): void {
  console.log(
    `${done} ${account.username} (id ${account.id}; roles: ${account.roles.join(", ")}).`,
  );
}
