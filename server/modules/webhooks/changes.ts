import type { PauseReason } from "../../../shared/modules/webhooks/schemas.ts";
import { audit, type Call, retryAllNow } from "../../index.ts";
import { saveEndpoint } from "./endpoints.ts";
import { askForRelease, topicOf } from "./lanes.ts";
import type { Endpoint } from "./tables.ts";

// Each of these is called in a transaction that has locked the endpoint.

/** With the URL's origin alone, since some receivers keep a token in its path or query. */
export function auditChange(
  tx: Call,
  event: string,
  { id, url }: Endpoint,
  why?: string,
): Promise<void> {
  const { origin } = new URL(url);
  return audit(tx, event, undefined, why ? `${origin}: ${why}` : origin, { webhook: { id } });
}

const WHY: Record<PauseReason, string | undefined> = {
  admin: undefined,
  failing: "every try failed for a day",
  gone: "it answered 410 Gone",
};

export async function pause(tx: Call, endpoint: Endpoint, reason: PauseReason): Promise<Endpoint> {
  if (endpoint.pause_reason) return endpoint;
  await auditChange(tx, "webhook_paused", endpoint, WHY[reason]);
  // So that what waits for a retry shows as held now, and not hours from now.
  await retryAllNow(tx, topicOf(endpoint.id));
  return saveEndpoint(tx.db, endpoint, { pause_reason: reason });
}

export async function resume(tx: Call, endpoint: Endpoint): Promise<Endpoint> {
  if (!endpoint.pause_reason) return endpoint;
  await auditChange(tx, "webhook_resumed", endpoint);
  await askForRelease(tx, endpoint.id);
  await retryAllNow(tx, topicOf(endpoint.id));
  return saveEndpoint(tx.db, endpoint, { pause_reason: null, failing_since: null });
}
