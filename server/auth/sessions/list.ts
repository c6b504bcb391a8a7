import type { Page } from "../../../shared/paging.ts";
import type { SessionQuery } from "../../../shared/sessions.ts";
import { readPage } from "../../db/records/paging.ts";
import type { SessionsTable } from "../../db/tables.ts";
import { getAccount } from "../accounts/store.ts";
import { now, type SignedInCall } from "../call.ts";

/** A user's live sessions. Unless a sort is asked for, the caller's own comes first. */
export async function listSessions(
  call: SignedInCall,
  userId: number,
  query: SessionQuery,
): Promise<Page<SessionsTable & { current: boolean }>> {
  const { db, user } = call;
  await getAccount(db, userId);
  const live = db
    .selectFrom("sessions")
    .selectAll()
    .where("user_id", "=", userId)
    .where("kind", "is", null)
    .where("expires_at", ">", now(call));
  const sessions = query.sort ? live : live.orderBy((eb) => eb("id", "=", user.sessionId), "desc");
  // A session's id is random, so it cannot stand in for its age.
  const page = await readPage(db, sessions, query, { columns: { created_at: "created_at" } });
  return {
    ...page,
    data: page.data.map((row) => ({ ...row, current: row.id === user.sessionId })),
  };
}
