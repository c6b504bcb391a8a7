import type { Command } from "commander";
import {
  type ClientMetadata,
  clientWithSecret,
  DEVICE_GRANT,
  newClient,
  someMetadata,
} from "../../../../shared/modules/oauth/clients.ts";
import { parseInput, type Services, type Terminal } from "../../../index.ts";
import {
  type ClientWithSecret,
  createClient,
  deleteClient,
  replaceSecret,
  updateClient,
} from "./manage.ts";
import { type Client, listClients, readClient } from "./store.ts";

interface Flags {
  clientId?: string;
  name?: string;
  redirectUri?: string[];
  grantType?: string[];
  public?: boolean;
  scope?: string;
  postLogoutRedirectUri?: string[];
  backchannelLogoutUri?: string;
  idTokenAlg?: string;
  trusted?: boolean;
  role?: string[];
  requirePkce?: boolean;
  json?: boolean;
}

export function clientsCommand(program: Command, terminal: Terminal): void {
  const clients = program.command("clients").description("manage the apps that use OAuth");
  const command = (name: string, description: string): Command =>
    clients.command(name).description(description).option("--json", "print JSON");
  const showing = ({ json }: Flags, work: (services: Services) => Promise<ClientWithSecret>) =>
    terminal.withServices(async (services) => show(terminal, await work(services), json));

  withFields(command("create <name>", "add a client, and print its secret once"))
    .option("--client-id <id>", "an id of your choice, in place of a random one")
    .action((name: string, flags: Flags) => {
      const fields = { ...fieldsOf({ ...flags, name }), client_id: flags.clientId };
      return showing(flags, (services) => createClient(services, parseInput(newClient, fields)));
    });

  command("list", "list the clients").action(({ json }: Flags) =>
    terminal.withServices(async (services) => {
      const rows = (await allClients(services)).map((client) => clientWithSecret.parse(client));
      if (json) console.log(JSON.stringify(rows, null, 2));
      else terminal.printTable(["client_id", "client_name", "source", "last_used_at"], rows);
    }),
  );

  command("show <client_id>", "print a client").action((clientId: string, flags: Flags) =>
    showing(flags, (services) => named(services, clientId)),
  );

  withFields(command("update <client_id>", "change a client; a list is replaced whole"))
    .option("--name <name>", "the name that people see")
    .option("--no-public", "give it a secret")
    .option("--no-trusted", "ask people for their consent")
    .option("--no-require-pkce", "take requests without PKCE")
    .action((clientId: string, flags: Flags) =>
      showing(flags, async (services) => {
        const { id } = await named(services, clientId);
        return updateClient(services, id, parseInput(someMetadata, fieldsOf(flags)));
      }),
    );

  command("replace-secret <client_id>", "print a new secret; the old one stops at once").action(
    (clientId: string, flags: Flags) =>
      showing(flags, async (services) =>
        replaceSecret(services, (await named(services, clientId)).id),
      ),
  );

  clients
    .command("delete <client_id>")
    .description("delete a client, and end its grants")
    .action((clientId: string) =>
      terminal.withServices(async (services) => {
        await deleteClient(services, (await named(services, clientId)).id);
        console.log(`Deleted ${clientId}.`);
      }),
    );
}

function withFields(command: Command): Command {
  // An empty value adds nothing, which is how a list is cleared.
  const list = (value: string, earlier: string[] = []) => (value ? [...earlier, value] : earlier);
  return command
    .option("--redirect-uri <uri>", "where people return to; repeat for more", list)
    .option(
      "--grant-type <type>",
      "authorization_code, refresh_token, client_credentials or device_code; repeat for more",
      list,
    )
    .option("--public", "it can keep no secret, as in a browser or on a device")
    .option("--scope <scopes>", "the scopes that it may ask for, with spaces between")
    .option(
      "--post-logout-redirect-uri <uri>",
      "where people go after signing out; repeat for more",
      list,
    )
    .option("--backchannel-logout-uri <url>", "where it is told that a grant has ended")
    .option("--id-token-alg <algorithm>", "RS256 or ES256")
    .option("--trusted", "show no consent page")
    .option("--role <role>", "admit only people with this role; repeat for more", list)
    .option("--require-pkce", "refuse requests without PKCE");
}

function fieldsOf(flags: Flags): Record<keyof ClientMetadata, unknown> {
  const method = flags.public ? "none" : "client_secret_basic";
  return {
    client_name: flags.name,
    redirect_uris: flags.redirectUri,
    grant_types: flags.grantType?.map((type) => (type === "device_code" ? DEVICE_GRANT : type)),
    token_endpoint_auth_method: flags.public === undefined ? undefined : method,
    scope: flags.scope,
    post_logout_redirect_uris: flags.postLogoutRedirectUri,
    backchannel_logout_uri: flags.backchannelLogoutUri === "" ? null : flags.backchannelLogoutUri,
    id_token_signed_response_alg: flags.idTokenAlg,
    trusted: flags.trusted,
    roles: flags.role,
    require_pkce: flags.requirePkce,
  };
}

async function named({ db }: Services, clientId: string): Promise<Client> {
  const client = await readClient(db, clientId);
  if (client) return client;
  throw new Error(`There is no client ${clientId}. \`gatehouse clients list\` shows them.`);
}

async function allClients({ db }: Services): Promise<Client[]> {
  for (const found: Client[] = []; ; ) {
    const { data } = await listClients(db, { sort: "id", limit: 100, offset: found.length });
    if (data.length === 0) return found;
    found.push(...data);
  }
}

function show({ printable }: Terminal, client: ClientWithSecret, json: boolean | undefined): void {
  const shown = clientWithSecret.parse(client);
  if (json) {
    console.log(JSON.stringify(shown, null, 2));
    return;
  }
  for (const [name, value] of Object.entries(shown)) {
    const text = printable([value].flat().join(" "));
    if (text) console.log(`${name}: ${text}`);
  }
  if (shown.client_secret) console.log("\nCopy the secret now. It cannot be shown again.");
}
