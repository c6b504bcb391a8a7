import {
  type Call,
  endSessions,
  HOUR,
  hasCode,
  hashToken,
  type LiveSession,
  lockAccount,
  now,
  Tickets,
  type Transaction,
  transaction,
} from "../../../index.ts";
import { auditClient } from "../clients/manage.ts";
import { admits } from "../clients/rules.ts";
import { type Client, saveClient } from "../clients/store.ts";
import { OAuthError } from "../protocol/errors.ts";
import type { Access } from "./access.ts";
import { type Grant, startGrant } from "./grants.ts";

/** What a code stands for. */
export interface Approval extends Access {
  /** The browser's session. */
  sessionId: number;
  /** Absent if it is a device that was approved. */
  redirect?: { uri: string; isUriImplied: boolean; challenge?: string; nonce?: string };
}

/** Each code has one. It is void once all the user's sessions are ended, or all their others. */
const vouchers = new Tickets<true>("oauth code", HOUR);

export function invalidGrant(description: string): OAuthError {
  return new OAuthError("invalid_grant", description);
}

/** It hangs on the consent, and is gone if that is withdrawn. */
export async function storeCode(
  tx: Transaction,
  userId: number,
  row: { code_hash: string; consent_id: number; expires_at: Date },
  approval: Approval,
): Promise<void> {
  const voucher = await vouchers.issue(tx, true, userId);
  const values = { ...row, approval: JSON.stringify({ ...approval, voucher }), grant_id: null };
  await tx.db.insertInto("auth_oauth_codes").values(values).execute();
}

/** Runs `work` for a signed-in browser with the account locked, and notes that the client is in use. */
export async function approving<Result>(
  call: Call,
  client: Client,
  { account }: LiveSession,
  work: (tx: Transaction) => Promise<Result>,
): Promise<Result> {
  // Seldom, and outside the transaction, or all of an app's sign-ins would wait for one row.
  if (!client.last_used_at || client.last_used_at < now(call, -HOUR))
    await saveClient(call.db, client.id, { last_used_at: now(call) });
  return transaction({ ...call, user: account }, async (tx) => {
    await lockAccount(tx.db, account.id);
    return work(tx);
  });
}

/**
 * Spends a code. `check` throws unless the request may have it, and comes first: or else anyone who
 * has seen a used code could end its grant.
 */
export async function exchangeCode(
  call: Call,
  client: Client,
  code: string,
  check: (approval: Approval) => Access,
): Promise<{ grant: Grant; nonce: string | undefined }> {
  const code_hash = hashToken(code);
  const found = await call.db
    .selectFrom("auth_oauth_codes")
    .innerJoin("auth_oauth_consents", "auth_oauth_consents.id", "consent_id")
    .select(["approval", "user_id"])
    .where("code_hash", "=", code_hash)
    .where("client", "=", client.id)
    .executeTakeFirst();
  if (!found) throw invalidGrant("The code is not valid.");
  const approval = JSON.parse(found.approval) as Approval & { voucher: string };
  const access = check(approval);
  const { redirect, sessionId: parentId } = approval;

  // The refusal comes after the commit, which must keep the ending of a replayed code's grant.
  const grant = await transaction(call, async (tx) => {
    const account = await lockAccount(tx.db, found.user_id);
    const codes = tx.db.selectFrom("auth_oauth_codes").select(["grant_id", "expires_at"]);
    const row = await codes.where("code_hash", "=", code_hash).forUpdate().executeTakeFirst();
    if (!account || !row) return undefined;
    if (row.grant_id) {
      // A device's code never passes through a browser, and two of its polls may well cross.
      if (redirect) await endSessions(tx, account.id, { only: row.grant_id });
      if (tx.endedSessions.length > 0)
        await auditClient(tx, "oauth_code_replayed", client, account);
      return undefined;
    }
    if (row.expires_at <= now(tx) || !admits(client, account)) return undefined;
    if (!(await vouchers.spend(tx, approval.voucher))) return undefined;

    const isDetached = !redirect || access.scopes.includes("offline_access");
    const grant = await startGrant(tx, client, access, {
      userId: account.id,
      parentId,
      isDetached,
    });
    const spent = tx.db.updateTable("auth_oauth_codes").set({ grant_id: grant.session.id });
    await spent.where("code_hash", "=", code_hash).execute();
    return grant;
  }).catch((error: unknown) => {
    throw hasCode(error, "token_revoked") ? invalidGrant("The user has signed out.") : error;
  });
  if (!grant) throw invalidGrant("The code has expired, or has been used.");
  return { grant, nonce: redirect?.nonce };
}
