import type { ExportedJWKSCache, ServerMetadata } from "openid-client";
import { HOUR, moduleState } from "../../index.ts";
import type { Provider } from "./dialects/dialect.ts";
import { fetchFor, type Installation } from "./wire.ts";

/** What a provider publishes about itself. */
export interface Published {
  metadata: ServerMetadata;
  keys?: ExportedJWKSCache;
}

interface Entry {
  published: Promise<Published>;
  until: number;
}

const entriesOf = moduleState<Map<Provider, Entry>, Installation>(() => new Map());

/** Asked on first use and never at the start, which a provider that is down must not stop. */
export function discover(installation: Installation, provider: Provider): Promise<Published> {
  const entries = entriesOf(installation);
  const known = entries.get(provider);
  if (known && installation.clock() < known.until) return known.published;
  const published = fetchMetadata(installation, provider).then((metadata) => ({ metadata }));
  entries.set(provider, { published, until: installation.clock() + HOUR });
  published.catch(() => entries.delete(provider));
  return published;
}

async function fetchMetadata(
  installation: Installation,
  { clientId, dialect: { server, isAlias } }: Provider,
): Promise<ServerMetadata> {
  if (typeof server !== "string") return server;
  const client = await import("openid-client");
  // Given the document's own URL, the library leaves the issuer for us to compare, and to name.
  const url = new URL(`${server.replace(/\/$/, "")}/.well-known/openid-configuration`);
  const configuration = await client.discovery(url, clientId, undefined, undefined, {
    [client.customFetch]: fetchFor(installation),
    execute: url.protocol === "http:" ? [client.allowInsecureRequests] : [],
  });
  const metadata: ServerMetadata = configuration.serverMetadata() as ServerMetadata;
  if (metadata.issuer === server || isAlias?.(metadata.issuer, "{tenantid}")) return metadata;
  throw new Error(`Its issuer is ${metadata.issuer}, and the settings say ${server}.`);
}
