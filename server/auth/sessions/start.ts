import { randomBytes } from "node:crypto";
import { searchText } from "../../db/records/paging.ts";
import type { SessionsTable } from "../../db/tables.ts";
import { SECOND } from "../../runtime/clock.ts";
import type { Account } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, now, type Transaction } from "../call.ts";
import { rememberNetwork } from "../known-networks.ts";
import { newSalt } from "./refresh-token.ts";

export interface LiveSession {
  session: SessionsTable;
  account: Account;
}

/** The gate's last step. The account must be locked, or new in this transaction. */
export async function startSession(
  tx: Transaction,
  account: Account,
  amr: string[] = [],
): Promise<LiveSession> {
  // Its username is about to be in a token, and so must never become free again.
  const changes = { last_sign_in_at: now(tx), ...(account.expires_at && { expires_at: null }) };
  // Not by `saveAccount`, which would rewrite every index of the table.
  await tx.db.updateTable("users").set(changes).where("id", "=", account.id).execute();
  const live = await insertSession(tx, { ...account, ...changes }, changes.last_sign_in_at, {
    amr: amr.join(" ") || null,
  });
  await rememberNetwork(tx, account.id);
  const how = amr.includes("pwd") ? undefined : amr.join(", ") || undefined;
  await audit({ ...tx, user: account }, "signed_in", account, how);
  return live;
}

/** `created_at` is the time of the sign-in, from which the session's longest life is counted. */
export async function insertSession(
  tx: Transaction,
  account: Account,
  created_at: Date,
  more: Partial<SessionsTable> = {},
): Promise<LiveSession> {
  const id = randomSessionId();
  const session: SessionsTable = {
    id,
    user_id: account.id,
    kind: null,
    holder: null,
    scope: null,
    parent_id: null,
    amr: null,
    auth_time: null,
    counter: 0,
    repeats: 0,
    late_counter: null,
    spent_at: null,
    oldest_tolerated: null,
    sealed_salt: newSalt(tx.secrets, id),
    created_at,
    ...usedNow(tx, { created_at, ...more }),
    ...more,
  };
  await tx.db.insertInto("sessions").values(session).execute();
  return { session, account };
}

type Use = "address" | "user_agent" | "search_text" | "last_used_at" | "expires_at";

type Origin = Pick<SessionsTable, "created_at"> & Partial<SessionsTable>;

/** What a sign-in or a refresh records: the device, and a new idle deadline. */
export function usedNow(call: Call, session: Origin): Pick<SessionsTable, Use> {
  const user_agent = call.userAgent?.slice(0, 255) ?? null;
  const last_used_at = now(call);
  return {
    address: call.address ?? null,
    user_agent,
    search_text: searchText(call.address, user_agent),
    last_used_at,
    expires_at: deadlineOf(call, { ...session, last_used_at }),
  };
}

/** By the lifetimes that it was given, or by the present ones if those are lower. */
export function isOver(call: Call, session: SessionsTable): boolean {
  return (
    Math.min(session.expires_at.getTime(), deadlineOf(call, session).getTime()) <= call.clock()
  );
}

export function deadlineOf({ config }: Call, session: Origin & { last_used_at: Date }): Date {
  // A child cannot outlast the sign-in that it depends on.
  const began = (session.parent_id && session.auth_time) || session.created_at;
  const idleEnd = session.last_used_at.getTime() + config.sessionIdleSeconds * SECOND;
  return new Date(Math.min(idleEnd, began.getTime() + config.sessionMaxSeconds * SECOND));
}

/** The claims that say how and when the user signed in. */
export function signInClaims(session: SessionsTable): { amr?: string[]; auth_time: number } {
  const auth_time = Math.floor((session.auth_time ?? session.created_at).getTime() / SECOND);
  return { amr: session.amr?.split(" "), auth_time };
}

/**
 * 53 bits, the most that JSON carries exactly. Counting up would show the number of sign-ins in the
 * public revocation list, and give ids out again after a backup is restored.
 */
export function randomSessionId(): number {
  return Number(randomBytes(8).readBigUInt64BE() >> 11n) || 1;
}
