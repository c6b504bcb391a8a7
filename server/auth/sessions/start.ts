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

/** Signs an account in. It must be locked, or new in this transaction. */
export async function startSession(tx: Transaction, account: Account): Promise<LiveSession> {
  // Its username is about to be in a token, and so must never become free again.
  const changes = { last_sign_in_at: now(tx), ...(account.expires_at && { expires_at: null }) };
  // Not by `saveAccount`, which would rewrite every index of the table.
  await tx.db.updateTable("users").set(changes).where("id", "=", account.id).execute();
  const live = await insertSession(tx, { ...account, ...changes }, changes.last_sign_in_at);
  await rememberNetwork(tx, account.id);
  await audit({ ...tx, user: account }, "signed_in", account);
  return live;
}

/** `created_at` is the time of the sign-in, from which the session's longest life is counted. */
export async function insertSession(
  tx: Transaction,
  account: Account,
  created_at: Date,
): Promise<LiveSession> {
  const id = randomSessionId();
  const session: SessionsTable = {
    id,
    user_id: account.id,
    counter: 0,
    repeats: 0,
    late_counter: null,
    spent_at: null,
    oldest_tolerated: null,
    sealed_salt: newSalt(tx.secrets, id),
    created_at,
    ...usedNow(tx, created_at),
  };
  await tx.db.insertInto("sessions").values(session).execute();
  return { session, account };
}

type Use = "address" | "user_agent" | "search_text" | "last_used_at" | "expires_at";

/** What a sign-in or a refresh records: the device, and a new idle deadline. */
export function usedNow(call: Call, createdAt: Date): Pick<SessionsTable, Use> {
  const user_agent = call.userAgent?.slice(0, 255) ?? null;
  const last_used_at = now(call);
  return {
    address: call.address ?? null,
    user_agent,
    search_text: searchText(call.address, user_agent),
    last_used_at,
    expires_at: deadlineOf(call, { created_at: createdAt, last_used_at }),
  };
}

/** By the lifetimes that it was given, or by the present ones if those are lower. */
export function isOver(call: Call, session: SessionsTable): boolean {
  return (
    Math.min(session.expires_at.getTime(), deadlineOf(call, session).getTime()) <= call.clock()
  );
}

function deadlineOf(
  { config }: Call,
  { created_at, last_used_at }: Pick<SessionsTable, "created_at" | "last_used_at">,
): Date {
  const idleEnd = last_used_at.getTime() + config.sessionIdleSeconds * SECOND;
  return new Date(Math.min(idleEnd, created_at.getTime() + config.sessionMaxSeconds * SECOND));
}

/**
 * 53 bits, the most that JSON carries exactly. Counting up would show the number of sign-ins in the
 * public revocation list, and give ids out again after a backup is restored.
 */
function randomSessionId(): number {
  return Number(randomBytes(8).readBigUInt64BE() >> 11n) || 1;
}
