import { keyFields, keyWithOwner } from "../../../shared/modules/api-keys/schemas.ts";
import {
  type Account,
  findAccount,
  type Module,
  now,
  parseInput,
  parsers,
  SECOND,
  type Services,
  type Terminal,
  transaction,
} from "../../index.ts";
import { addKey, deleteKey, lockOwner } from "./manage.ts";
import { isOn } from "./settings.ts";
import { listKeys } from "./store.ts";

interface CreateOptions {
  name: string;
  role?: string[];
  expiresIn?: string;
}

export const commands: NonNullable<Module["commands"]> = (program, terminal) => {
  const keys = program
    .command("api-keys")
    .description("manage API keys, while the server runs or not");

  keys
    .command("create <user>")
    .description("make a key, and print it alone on standard output")
    .option("--name <name>", "what will use it", "Command line")
    .option("--role <role...>", "only these of the owner's roles")
    .option("--expires-in <duration>", "such as 12h or 90d")
    .action((user: string, options: CreateOptions) => create(terminal, user, options));

  keys
    .command("list [user]")
    .description("list the keys, oldest first")
    .option("--json", "print JSON")
    .action((user: string | undefined, { json }: { json?: boolean }) => list(terminal, user, json));

  keys
    .command("delete <id>")
    .description("delete a key, by the id that `list` shows")
    .action((id: string) => remove(terminal, id));
};

function create(terminal: Terminal, user: string, options: CreateOptions): Promise<void> {
  return terminal.withServices(async (services) => {
    if (!isOn(services.config)) throw new Error("API keys are turned off, by API_KEYS=none.");
    const { name, role, expiresIn } = options;
    const fields = parseInput(keyFields, {
      name,
      roles: role?.flatMap((text) => text.split(",")),
      expires_at:
        expiresIn === undefined ? null : now(services, lifetimeMs(expiresIn)).toISOString(),
    });
    const { id, username } = await ownerNamed(services, terminal, user);
    const made = await transaction(services, async (tx) =>
      addKey(tx, await lockOwner(tx, id), fields),
    );
    console.error(`Made key ${made.id} for ${username}. It will not be shown again.`);
    console.log(made.key);
  });
}

function lifetimeMs(text: string): number {
  try {
    return parsers.seconds("3650d")(text) * SECOND;
  } catch {
    throw new Error("--expires-in must be a duration of up to 3650d, such as 12h or 90d.");
  }
}

function list(terminal: Terminal, user: string | undefined, json = false): Promise<void> {
  return terminal.withServices(async (services) => {
    const user_id =
      user === undefined ? undefined : (await ownerNamed(services, terminal, user)).id;
    const keys = [];
    for (let page = 1, isFull = true; isFull; page++) {
      const { data, limit } = await listKeys(services, { user_id, sort: "id", page, limit: 100 });
      keys.push(...data.map((key) => keyWithOwner.parse(key)));
      isFull = data.length === limit;
    }
    if (json) return console.log(JSON.stringify(keys, null, 2));
    terminal.printTable(
      ["id", "owner", "name", "start", "roles", "expires_at", "last_used_at"],
      keys.map((key) => ({ ...key, owner: key.owner.username, roles: key.roles ?? "(all)" })),
    );
  });
}

function remove(terminal: Terminal, id: string): Promise<void> {
  // It is not quoted, since it may be the key itself.
  if (!/^[1-9]\d{0,14}$/.test(id))
    throw new Error("Give the key's id, which `gatehouse api-keys list` shows.");
  return terminal.withServices(async (services) => {
    const { name } = await deleteKey(services, { id: Number(id) });
    console.log(`Deleted key ${id} (${terminal.printable(name)}).`);
  });
}

async function ownerNamed({ db }: Services, terminal: Terminal, name: string): Promise<Account> {
  const owner = await findAccount(db, name);
  if (owner) return owner;
  throw new Error(
    `There is no user ${terminal.printable(name)}. \`gatehouse users list\` shows them.`,
  );
}
