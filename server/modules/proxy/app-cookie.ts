import { parse, serialize } from "cookie";
import {
  type Call,
  type CheckRequest,
  CredentialCache,
  DAY,
  type Found,
  findSession,
  isHttps,
  isSameToken,
  keepAlive,
  type LiveSession,
  lockAccount,
  MINUTE,
  moduleState,
  SECOND,
  type Services,
  type SessionsTable,
  sessionMac,
  startChild,
  transaction,
} from "../../index.ts";
import type { App } from "./apps.ts";
import { REMEMBERED_MS, type Visitor, visitorOf } from "./visitor.ts";

const KIND = "proxy";
/** Browsers keep none for longer. */
const LONGEST_COOKIE_SECONDS = (400 * DAY) / SECOND;
const KEEP_ALIVE_MS = 10 * MINUTE;

export interface CookieHolder extends Visitor, LiveSession {}

const cacheOf = moduleState(
  ({ clock, follower, revocations }) =>
    new CredentialCache<CookieHolder | undefined>({
      clock,
      follower,
      revocations: revocations.list,
    }),
);

/** Gives a sign-in a session at that app, and returns its `Set-Cookie`. Tabs all get the same one. */
export async function openApp(
  call: Call,
  app: App,
  { userId, parentId }: { userId: number; parentId: number },
): Promise<string> {
  const { session } = await transaction(call, async (tx) => {
    await lockAccount(tx.db, userId);
    const latest = await tx.db
      .selectFrom("sessions")
      .select("id")
      .where((eb) => eb.and({ parent_id: parentId, kind: KIND, holder: app.origin }))
      .orderBy("created_at", "desc")
      .executeTakeFirst();
    const existing = latest && (await findSession(tx, latest.id));
    return existing ?? startChild(tx, { kind: KIND, holder: app.origin, userId, parentId });
  });
  const seconds = Math.min(call.config.sessionMaxSeconds, LONGEST_COOKIE_SECONDS);
  return setCookie(app, sealed(call, session.id, proofOf(call, session)), seconds);
}

export function setCookie({ cookieName, origin }: App, value: string, maxAge: number): string {
  const attributes = { httpOnly: true, sameSite: "lax", path: "/", maxAge } as const;
  return serialize(cookieName, value, { ...attributes, secure: isHttps(origin) });
}

/** Undefined unless the request has a live cookie of this very app. */
export async function cookieHolder(
  services: Services,
  app: App,
  { cookie }: CheckRequest["headers"],
): Promise<CookieHolder | undefined> {
  const value = typeof cookie === "string" && parse(cookie)[app.cookieName];
  if (!value) return undefined;
  const holder = await cacheOf(services).check(value, () => lookUp(services, value));
  return holder?.session.holder === app.origin ? holder : undefined;
}

/** It takes the session's stored salt, so APP_SECRET alone makes no cookie. */
function proofOf({ secrets }: Call, session: SessionsTable): string {
  return sessionMac(secrets, session, "app cookie", session.holder ?? "");
}

/**
 * `SESSION.PROOF.SEAL`. The seal is checked without the database, so a made-up cookie costs no query,
 * and there is no limit on those that a stranger could use up for everyone.
 */
function sealed({ secrets }: Call, sessionId: number, proof: string): string {
  return `${sessionId}.${proof}.${secrets.mac("app cookie's seal", sessionId, proof)}`;
}

async function lookUp(
  services: Services,
  value: string,
): Promise<Found<CookieHolder | undefined> | undefined> {
  const { clock, config, revocations } = services;
  const [id, proof = ""] = value.split(".", 2);
  const sessionId = Number(id);
  if (!isSameToken(value, sealed(services, sessionId, proof))) return undefined;
  if (revocations.list.has(sessionId)) return undefined;

  // Often enough that a session in use never goes idle, however short SESSION_IDLE_TTL is.
  const quarterIdleMs = (config.sessionIdleSeconds * SECOND) / 4;
  const until = clock() + Math.min(REMEMBERED_MS, quarterIdleMs);
  const live = await findSession(services, sessionId);
  // A refusal is remembered too, for the tab that was left open and goes on asking.
  if (live?.session.kind !== KIND || !isSameToken(proof, proofOf(services, live.session)))
    return { value: undefined, sessionId, until };

  const { session, account } = live;
  if (clock() - session.last_used_at.getTime() >= Math.min(KEEP_ALIVE_MS, quarterIdleMs))
    await keepAlive(services, sessionId);
  const holder = { ...live, ...visitorOf(account, account.roles, "cookie") };
  return { value: holder, sessionId, until: Math.min(until, session.expires_at.getTime()) };
}
