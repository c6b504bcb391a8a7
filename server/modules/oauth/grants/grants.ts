import {
  type Call,
  endHeldBy,
  endSessions,
  type LiveSession,
  type SessionsTable,
  startChild,
  type Transaction,
} from "../../../index.ts";
import type { Client } from "../clients/store.ts";
import { wordsOf } from "../protocol/parameters.ts";
import type { Access } from "./access.ts";
import { subjectFor } from "./subjects.ts";

/** A grant is a session of this kind, whose holder is the client's id. */
export const GRANT_KIND = "oauth";

/** For one person and one client. An app that renews by redirect makes a new grant each time. */
const MAX_GRANTS = 100;

export interface Grant extends LiveSession, Access {
  subject: string;
}

export function isGrant({ kind }: SessionsTable): boolean {
  return kind === GRANT_KIND;
}

export function isGrantOf({ client_id }: Client): (session: SessionsTable) => boolean {
  return (session) => isGrant(session) && session.holder === client_id;
}

export interface Origin {
  userId: number;
  /** The browser's session, which gave the approval. */
  parentId: number;
  isDetached: boolean;
}

export async function startGrant(
  tx: Transaction,
  { client_id: holder }: Client,
  { scopes, resource }: Access,
  origin: Origin,
): Promise<Grant> {
  const live = await startChild(tx, {
    ...origin,
    kind: GRANT_KIND,
    holder,
    scope: scopes.join(" "),
  });
  if (resource) {
    const row = { session_id: live.session.id, resource };
    await tx.db.insertInto("auth_oauth_resources").values(row).execute();
  }
  const surplus = await tx.db
    .selectFrom("sessions")
    .select("id")
    .where((eb) => eb.and({ user_id: origin.userId, kind: GRANT_KIND, holder }))
    .where("id", "!=", live.session.id)
    .orderBy("last_used_at", "desc")
    .offset(MAX_GRANTS - 1)
    .limit(MAX_GRANTS)
    .execute();
  for (const { id } of surplus) await endSessions(tx, origin.userId, { only: id });
  return { ...live, scopes, resource, subject: await subjectFor(tx, origin.userId) };
}

/** Undefined if the session has ended since it was read. */
export async function grantOf({ db }: Call, live: LiveSession): Promise<Grant | undefined> {
  const row = await db
    .selectFrom("sessions")
    .innerJoin("auth_oauth_subjects", "auth_oauth_subjects.user_id", "sessions.user_id")
    .leftJoin("auth_oauth_resources", "auth_oauth_resources.session_id", "sessions.id")
    .select(["subject", "resource"])
    .where("sessions.id", "=", live.session.id)
    .executeTakeFirst();
  return row && { ...live, ...row, scopes: wordsOf(live.session.scope) };
}

/** Those that one person gave, or everyone's. */
export async function endGrantsOf(tx: Transaction, client: Client, userId?: number): Promise<void> {
  await endHeldBy(tx, { kind: GRANT_KIND, holder: client.client_id, userId });
}
