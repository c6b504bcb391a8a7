import { randomUUID } from "node:crypto";
import type { ClientMetadata, NewClient } from "../../../../shared/modules/oauth/clients.ts";
import type { OAUTH_EVENTS } from "../../../../shared/modules/oauth/events.ts";
import {
  audit,
  type Call,
  ConstraintError,
  fieldError,
  GatehouseError,
  hashToken,
  type Named,
  randomSessionId,
  randomToken,
  type Transaction,
  transaction,
} from "../../../index.ts";
import { endGrantsOf } from "../grants/grants.ts";
import { isReservedAudience } from "../settings.ts";
import { isNarrowed, settle } from "./rules.ts";
import {
  type Client,
  describedBy,
  getClient,
  insertClient,
  isPublic,
  saveClient,
} from "./store.ts";

/** The secret is here when it is new, and never again. */
export type ClientWithSecret = Client & { client_secret?: string };

export function createClient(call: Call, given: NewClient): Promise<ClientWithSecret> {
  return addClient(call, "admin", settle(call.config, "admin", given), given.client_id);
}

export async function addClient(
  call: Call,
  source: Client["source"],
  metadata: ClientMetadata,
  client_id: string = randomUUID(),
): Promise<ClientWithSecret> {
  if (isReservedAudience(call.config, client_id))
    throw fieldError("conflict", "client_id", "That is the audience of Gatehouse's own tokens.");
  const client_secret = isPublic(metadata) ? undefined : randomToken();
  const secret_hash = client_secret ? hashToken(client_secret) : null;
  return transaction(call, async (tx) => {
    const own = { client_id, source, secret_hash, stale_at: null };
    const client = await insertClient(tx, own, metadata).catch((error: unknown) => {
      if (!(error instanceof ConstraintError)) throw error;
      throw fieldError("conflict", "client_id", "Another client has this id.");
    });
    await auditClient(tx, "oauth_client_created", client);
    return { ...client, client_secret };
  });
}

export function updateClient(
  call: Call,
  id: number,
  changes: Partial<ClientMetadata>,
): Promise<ClientWithSecret> {
  return transaction(call, async (tx) => {
    const before = requireAdmins(await getClient(tx.db, id));
    const metadata = settle(tx.config, "admin", changes, before);
    if (isNarrowed(tx.config, before, metadata)) await withdrawAll(tx, before);
    await saveClient(tx.db, id, describedBy(before.client_id, metadata));
    const client = { ...before, ...metadata };
    await auditClient(tx, "oauth_client_changed", client);
    return isPublic(before) === isPublic(client) ? client : renewSecret(tx, client);
  });
}

/** People's grants go on, since they cannot be refreshed without the new secret. */
export function replaceSecret(call: Call, id: number): Promise<ClientWithSecret> {
  return transaction(call, async (tx) => {
    const client = requireAdmins(await getClient(tx.db, id));
    if (isPublic(client))
      throw new GatehouseError("conflict", { message: "A public client has no secret." });
    await endOwnTokens(tx, client);
    await auditClient(tx, "oauth_secret_replaced", client);
    return renewSecret(tx, client);
  });
}

export function deleteClient(call: Call, id: number): Promise<void> {
  return transaction(call, async (tx) => {
    const client = await getClient(tx.db, id);
    await withdrawAll(tx, client);
    await tx.db.deleteFrom("auth_oauth_clients").where("id", "=", id).execute();
    await auditClient(tx, "oauth_client_deleted", client);
  });
}

/** Revokes what a locked client was given by the client credentials grant. */
export async function endOwnTokens(tx: Transaction, client: Client): Promise<void> {
  tx.endedSessions.push(client.own_session_id);
  await saveClient(tx.db, client.id, { own_session_id: randomSessionId() });
}

async function withdrawAll(tx: Transaction, client: Client): Promise<void> {
  // First, and the codes with them: that waits for an exchange under way, whose grant is then found.
  await tx.db.deleteFrom("auth_oauth_consents").where("client", "=", client.id).execute();
  await tx.db.deleteFrom("auth_oauth_devices").where("client", "=", client.id).execute();
  await endGrantsOf(tx, client);
  await endOwnTokens(tx, client);
}

async function renewSecret(tx: Transaction, client: Client): Promise<ClientWithSecret> {
  const client_secret = isPublic(client) ? undefined : randomToken();
  await saveClient(tx.db, client.id, {
    secret_hash: client_secret ? hashToken(client_secret) : null,
  });
  return { ...client, client_secret };
}

function requireAdmins(client: Client): Client {
  if (client.source === "admin") return client;
  const message = "A client that registered itself can only be deleted.";
  throw new GatehouseError("conflict", { message });
}

export function auditClient(
  call: Call,
  event: keyof typeof OAUTH_EVENTS,
  { id, client_id, client_name, source }: Client,
  user?: Named,
): Promise<void> {
  const client = { id, client_id, client_name, source };
  return audit(call, event, user, `${client_name} (${client_id})`, { client });
}
