import { randomUUID } from "node:crypto";
import type { Algorithm } from "../../../../shared/modules/oauth/clients.ts";
import {
  type Courier,
  DAY,
  enqueue,
  fetchOutside,
  now,
  SECOND,
  type Services,
  type SessionsTable,
  type Transaction,
} from "../../../index.ts";
import { type Client, readClient } from "../clients/store.ts";
import { isGrant } from "../grants/grants.ts";
import { findSubject } from "../grants/subjects.ts";
import { wordsOf } from "../protocol/parameters.ts";
import { sign } from "../tokens/jwt.ts";

// OpenID Connect Back-Channel Logout.

const TOPIC = "oauth logout";
const EVENT = "http://schemas.openid.net/event/backchannel-logout";

/** It holds all that is needed, since by then the client or the account may be gone. */
interface Notice {
  url: string;
  chosenBy: "admin" | "stranger";
  alg: Algorithm;
  claims: { aud: string; sub: string | undefined; sid: string };
}

class Refused extends Error {}

export async function announceEnds(tx: Transaction, sessions: SessionsTable[]): Promise<void> {
  // The demo must reach no network.
  if (tx.config.demo) return;
  const clients = new Map<string, Client | undefined>();
  for (const { id, user_id, holder, scope } of sessions.filter(isGrant)) {
    if (!holder || !wordsOf(scope).includes("openid")) continue;
    if (!clients.has(holder)) clients.set(holder, await readClient(tx.db, holder));
    const client = clients.get(holder);
    if (!client?.backchannel_logout_uri) continue;
    const notice: Notice = {
      url: client.backchannel_logout_uri,
      chosenBy: client.source === "admin" ? "admin" : "stranger",
      alg: client.id_token_signed_response_alg,
      claims: { aud: holder, sub: await findSubject(tx.db, user_id), sid: String(id) },
    };
    await enqueue(tx, `${TOPIC}/${client.id}`, notice, now(tx, DAY));
  }
}

export function logoutCourier(services: Services): Courier<Notice> {
  return {
    topic: TOPIC,
    noun: "a back-channel logout",
    // One for each client, so that a slow one holds up no other.
    hasLanes: true,
    atATime: 4,
    deliver: (notice) => send(services, notice),
    isFinal: (error) => error instanceof Refused,
  };
}

async function send(services: Services, { url, chosenBy, alg, claims }: Notice): Promise<void> {
  // Signed anew for each try, so that it is never stale.
  const logout_token = await sign(
    services,
    { typ: "logout+jwt", alg, seconds: 120 },
    { ...claims, jti: randomUUID(), events: { [EVENT]: {} } },
  );
  const { ok, status } = await fetchOutside(url, {
    chosenBy,
    method: "POST",
    headers: { "content-type": "application/x-www-form-urlencoded" },
    body: String(new URLSearchParams({ logout_token })),
    timeoutMs: 5 * SECOND,
    maxBytes: 1024,
    truncates: true,
  });
  if (ok) return;
  const message = `The client ${claims.aud} answered ${status}.`;
  // 400 is how a client says that it will not act on the token (section 2.8).
  throw status === 400 ? new Refused(message) : new Error(message);
}
