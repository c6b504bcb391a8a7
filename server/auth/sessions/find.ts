import type { SessionsTable } from "../../db/tables.ts";
import { accountsById } from "../accounts/store.ts";
import type { Call } from "../call.ts";
import { breaksPolicy } from "../gate/policy.ts";
import { isAuthentic, parseRefreshToken } from "./refresh-token.ts";
import { judgeUse, type Use } from "./reuse.ts";
import { isOver, type LiveSession } from "./start.ts";

export interface Presented extends LiveSession {
  use: Use;
}

/** Says whether a session is of the sort whose tokens this place takes. */
export type SessionTest = (session: SessionsTable) => boolean;

export const isSignIn: SessionTest = ({ kind }) => kind === null;

/** By the settings as they are now, which may be stricter than those that it began under. */
export function mayGoOn(call: Call, live: LiveSession): boolean {
  return !isOver(call, live.session) && !breaksPolicy(call.config, live);
}

/** Undefined if it has ended, or is over. */
export async function findSession(call: Call, id: number): Promise<LiveSession | undefined> {
  const sessions = call.db.selectFrom("sessions").selectAll();
  const session = await sessions.where("id", "=", id).executeTakeFirst();
  const account = session && (await accountsById(call.db, [session.user_id])).get(session.user_id);
  return account && mayGoOn(call, { session, account }) ? { session, account } : undefined;
}

/** It spends nothing and ends nothing. `use` says what a refresh would make of the token. */
export async function findByRefreshToken(
  call: Call,
  text: string,
  isExpected: SessionTest,
): Promise<Presented | undefined> {
  const token = parseRefreshToken(text);
  const live = token && (await findSession(call, token.sessionId));
  if (!live || !isExpected(live.session) || !isAuthentic(call.secrets, token, live.session))
    return undefined;
  return { ...live, use: judgeUse(live.session, token.counter, call.clock()) };
}
