import type { ClientMetadata } from "../../../../shared/modules/oauth/clients.ts";
import {
  type Call,
  ConstraintError,
  countUse,
  DAY,
  fetchOutside,
  HOUR,
  type Limit,
  MINUTE,
  messageOf,
  networkOf,
  now,
  SECOND,
  transaction,
} from "../../../index.ts";
import { OAuthError } from "../protocol/errors.ts";
import { isReservedAudience } from "../settings.ts";
import { auditClient } from "./manage.ts";
import { parseObject, strangersMetadata } from "./registration.ts";
import {
  acceptsDocuments,
  type Client,
  describedBy,
  findClient,
  insertClient,
  isPublic,
  saveClient,
} from "./store.ts";

// Client ID metadata documents: the client's id is the URL of its description.

const LIMITS: Limit[] = [
  { failures: 60, windowMs: HOUR, per: ["network"] },
  // Or many browsers could be turned on one server.
  { failures: 60, windowMs: MINUTE, per: ["subject"] },
];

type Resolving = Call<"patienceMs" | "log">;

/** As `findClient`, but fetches a document that is new or stale. Throws if there is no such client. */
export async function resolveClient(
  call: Resolving,
  clientId: string,
  fetch: typeof fetchOutside = fetchOutside,
): Promise<Client> {
  const known = await findClient(call, clientId);
  if (known && !(known.stale_at && known.stale_at <= now(call))) return known;
  if (!acceptsDocuments(call.config) || !clientId.startsWith("https://"))
    throw unknown("There is no client with this client_id.");
  if (!isDocumentUrl(clientId) || isReservedAudience(call.config, clientId))
    throw unknown("This URL cannot be a client_id.");

  const use = { kind: "oauth_document", network: networkOf(call.address) };
  const subject = call.secrets.mac("oauth document host", new URL(clientId).hostname);
  await countUse(call, { ...use, subject }, LIMITS, "Too many unknown clients. Try again later.");
  const response = await download(call, clientId, fetch);
  const metadata = readDocument(call, clientId, await response.text());
  const stale_at = now(call, lifetimeOf(response));
  if (!known) return remember(call, clientId, metadata, stale_at);
  await saveClient(call.db, known.id, { ...describedBy(clientId, metadata), stale_at });
  return { ...known, ...metadata, stale_at };
}

/** In its one plain spelling, so that the host which people are shown is the host that was asked. */
function isDocumentUrl(text: string): boolean {
  if (text.length > 255 || !URL.canParse(text)) return false;
  const { origin, pathname, search } = new URL(text);
  return pathname !== "/" && text === origin + pathname + search;
}

async function download(
  { log }: Resolving,
  url: string,
  fetch: typeof fetchOutside,
): Promise<Response> {
  try {
    const response = await fetch(url, {
      chosenBy: "stranger",
      headers: { accept: "application/json" },
      timeoutMs: 5 * SECOND,
      maxBytes: 16 * 1024,
    });
    if (response.status !== 200) throw new Error(`It answered ${response.status}.`);
    return response;
  } catch (error) {
    // Only in the log: the reason would tell a stranger which names exist on this network.
    log.info(
      { host: new URL(url).host, reason: messageOf(error) },
      "Cannot fetch a client's document",
    );
    throw unknown("The document at this client_id cannot be fetched from a public address.");
  }
}

function readDocument({ config }: Call, url: string, text: string): ClientMetadata {
  const document = parseObject(text);
  if (document.client_id !== url) throw unknown("The document names another client_id.");
  const client_name = new URL(url).host.slice(0, 100);
  const defaults = { client_name, token_endpoint_auth_method: "none" } as const;
  const metadata = strangersMetadata(config, defaults, document);
  if (isPublic(metadata) && !("client_secret" in document)) return metadata;
  throw unknown("A document is public, so its client can have no secret.");
}

function lifetimeOf({ headers }: Response): number {
  const rule = headers.get("cache-control") ?? "";
  const maxAge = /no-store|no-cache/i.test(rule) ? "0" : /max-age=(\d+)/i.exec(rule)?.[1];
  return maxAge ? Math.min(Math.max(Number(maxAge) * SECOND, MINUTE), DAY) : HOUR;
}

async function remember(
  call: Call,
  client_id: string,
  metadata: ClientMetadata,
  stale_at: Date,
): Promise<Client> {
  try {
    return await transaction(call, async (tx) => {
      const own = { client_id, source: "document", secret_hash: null, stale_at } as const;
      const client = await insertClient(tx, own, metadata);
      await auditClient(tx, "oauth_client_created", client);
      return client;
    });
  } catch (error) {
    // Another request was first.
    const stored = error instanceof ConstraintError && (await findClient(call, client_id));
    if (!stored) throw error;
    return stored;
  }
}

function unknown(description: string): OAuthError {
  return new OAuthError("invalid_client", description);
}
