import { createHmac } from "node:crypto";
import { WEBHOOK_LIMITS } from "../../../shared/modules/webhooks/limits.ts";
import { type Call, fetchOutside, messageOf, now, SECOND } from "../../index.ts";
import { bodyPlace, type DeliveryRow, type Endpoint, secretPlace } from "./tables.ts";

export const SECRET_PREFIX = "whsec_";

export type Outcome = Pick<
  DeliveryRow,
  "last_tried_at" | "reply_status" | "reply" | "error" | "duration_ms"
>;

export function isSuccess({ reply_status }: Outcome): boolean {
  return reply_status !== null && reply_status >= 200 && reply_status < 300;
}

export function bodyOf({ secrets }: Call, delivery: DeliveryRow): string {
  return secrets.open(bodyPlace(delivery), delivery.sealed_body);
}

/** One try. A receiver's failure is an outcome, and no error. */
export async function send(
  call: Call,
  endpoint: Endpoint,
  delivery: DeliveryRow,
): Promise<Outcome> {
  const body = bodyOf(call, delivery);
  const headers = signedHeaders(call, endpoint, String(delivery.event_id), body);
  const [last_tried_at, startedAt] = [now(call), performance.now()];
  const answer = await post(endpoint.url, headers, body);
  return { ...answer, last_tried_at, duration_ms: Math.round(performance.now() - startedAt) };
}

async function post(
  url: string,
  headers: Record<string, string>,
  body: string,
): Promise<Pick<Outcome, "reply_status" | "reply" | "error">> {
  try {
    const response = await fetchOutside(url, {
      chosenBy: "admin",
      method: "POST",
      headers,
      body,
      timeoutMs: WEBHOOK_LIMITS.timeoutSeconds * SECOND,
      maxBytes: WEBHOOK_LIMITS.replyBytes,
      truncates: true,
    });
    return { reply_status: response.status, reply: storable(await response.text()), error: null };
  } catch (error) {
    return { reply_status: null, reply: null, error: storable(messageOf(error)) };
  }
}

/** PostgreSQL has no room for U+0000. */
function storable(text: string): string {
  return text.slice(0, WEBHOOK_LIMITS.replyBytes).replaceAll("\0", "\uFFFD");
}

/** Standard Webhooks 1.0. The time is that of this try, since receivers refuse an old one as a replay. */
function signedHeaders(
  call: Call,
  endpoint: Endpoint,
  id: string,
  body: string,
): Record<string, string> {
  const { sealed_secret, sealed_previous, previous_secret_until: until } = endpoint;
  const timestamp = String(Math.floor(call.clock() / SECOND));
  const overlaps = sealed_previous && until && now(call) < until;
  const signatures = (overlaps ? [sealed_secret, sealed_previous] : [sealed_secret]).map(
    (sealed) => {
      const secret = call.secrets.open(secretPlace(endpoint), sealed);
      const key = Buffer.from(secret.slice(SECRET_PREFIX.length), "base64");
      return `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
    },
  );
  return {
    "content-type": "application/json",
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": signatures.join(" "),
  };
}
