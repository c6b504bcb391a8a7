import { randomInt } from "node:crypto";
import { DEVICE_GRANT } from "../../../../shared/modules/oauth/clients.ts";
import { OAUTH_PAGES } from "../../../../shared/modules/oauth/pages.ts";
import {
  type Call,
  type Context,
  countUse,
  hashToken,
  type Limit,
  MINUTE,
  networkOf,
  now,
  type PlainReply,
  type PlainRequest,
  randomToken,
  SECOND,
} from "../../../index.ts";
import { authenticateClient, requireGrantType } from "../clients/authenticate.ts";
import type { Client } from "../clients/store.ts";
import { ownUrl } from "../endpoints.ts";
import { requestedAccess } from "../grants/access.ts";
import { OAuthError } from "../protocol/errors.ts";
import { parametersOf } from "../protocol/parameters.ts";

// The device's side of RFC 8628. The person's is in device-approval.ts.

const LIFETIME_MS = 10 * MINUTE;
const INTERVAL_MS = 5 * SECOND;
/** A poll that was sent on time may still arrive sooner than the last one did. */
const JITTER_MS = SECOND;
const STARTS: Limit[] = [{ failures: 30, windowMs: LIFETIME_MS, per: ["network"] }];

/** No vowels, so no words, and nothing that looks like a digit (section 6.1). */
const LETTERS = "BCDFGHJKLMNPQRSTVWXZ";

export async function startDevice(ctx: Context, request: PlainRequest): Promise<PlainReply> {
  const parameters = parametersOf(ctx, request).refuseRepeats();
  const client = await authenticateClient(ctx, parameters);
  requireGrantType(client, DEVICE_GRANT);
  const { scopes, resource } = requestedAccess(ctx.config, client, parameters);
  const network = networkOf(ctx.address);
  const use = { kind: "oauth_device", subject: network, network };
  await countUse(ctx, use, STARTS, "Too many device codes. Try again later.");

  const device_code = randomToken();
  const letters = Array.from({ length: 8 }, () => LETTERS[randomInt(LETTERS.length)]);
  const user_code = spellUserCode(letters.join(""));
  await ctx.db
    .insertInto("auth_oauth_devices")
    .values({
      code_hash: hashToken(device_code),
      user_code_mac: userCodeMac(ctx, user_code),
      client: client.id,
      scope: scopes.join(" "),
      resource,
      is_denied: false,
      polled_at: null,
      expires_at: now(ctx, LIFETIME_MS),
    })
    .execute();
  return {
    body: {
      device_code,
      user_code,
      verification_uri: ownUrl(ctx.config, OAUTH_PAGES.device),
      verification_uri_complete: ownUrl(ctx.config, OAUTH_PAGES.device, { user_code }),
      expires_in: LIFETIME_MS / SECOND,
      interval: INTERVAL_MS / SECOND,
    },
  };
}

/** As in BCDF-GHJK, however it was typed. */
export function spellUserCode(typed: string): string {
  const letters = typed.toUpperCase().replace(/[^A-Z]/g, "");
  return `${letters.slice(0, 4)}-${letters.slice(4)}`;
}

/** Keyed, since a plain hash of so short a code could be reversed. */
export function userCodeMac({ secrets }: Call, typed: string): string {
  return secrets.mac("oauth user code", spellUserCode(typed));
}

/** Throws what the device must be told, unless it has been approved or is not known. */
export async function pollDevice(call: Call, client: Client, code: string): Promise<void> {
  const code_hash = hashToken(code);
  const device = await call.db
    .selectFrom("auth_oauth_devices")
    .selectAll()
    .where((eb) => eb.and({ code_hash, client: client.id }))
    .executeTakeFirst();
  if (!device) return;
  if (device.is_denied) throw new OAuthError("access_denied", "The user said no.");
  if (device.expires_at <= now(call))
    throw new OAuthError("expired_token", "The code has expired.");
  if (device.polled_at && device.polled_at > now(call, JITTER_MS - INTERVAL_MS))
    throw new OAuthError("slow_down", "Wait longer between requests.");

  const polled = call.db.updateTable("auth_oauth_devices").set({ polled_at: now(call) });
  await polled.where("code_hash", "=", code_hash).execute();
  throw new OAuthError("authorization_pending", "The user has not decided yet.");
}
