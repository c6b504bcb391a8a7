import type { SessionsTable } from "../../db/tables.ts";
import { isSameToken, randomToken } from "../secrets/random-tokens.ts";
import type { SealedColumn } from "../secrets/reseal.ts";
import type { Secrets } from "../secrets/secrets.ts";

export const SEALED_SALTS: SealedColumn = {
  table: "sessions",
  key: "id",
  column: "sealed_salt",
  place: ({ id }) => `session ${id}`,
};

export interface PresentedToken {
  text: string;
  sessionId: number;
  counter: number;
}

/**
 * An access token shows all else that goes into the MAC, so without a salt the secret alone would
 * make refresh tokens. It is sealed so that a secret that has been replaced is of no use either.
 */
export function newSalt(secrets: Secrets, id: number): string {
  return secrets.seal(SEALED_SALTS.place({ id }), randomToken());
}

/** A MAC that holds for this session alone. */
export function sessionMac(
  secrets: Secrets,
  { id, user_id, sealed_salt }: SessionsTable,
  purpose: string,
  part: string | number,
): string {
  const salt = sealed_salt ? [secrets.open(SEALED_SALTS.place({ id }), sealed_salt)] : [];
  return secrets.mac(purpose, id, part, user_id, ...salt);
}

/** `SESSION.COUNTER.MAC`. It is derived and never stored, so a retry gets the same successor. */
export function makeRefreshToken(secrets: Secrets, session: SessionsTable): string {
  const { id, counter, kind } = session;
  // So that a node of an earlier release, which knows no kinds, cannot take it for a sign-in's.
  const purpose = kind ? `refresh ${kind}` : "refresh";
  return `${id}.${counter}.${sessionMac(secrets, session, purpose, counter)}`;
}

export function parseRefreshToken(text: string): PresentedToken | undefined {
  const match = /^(\d{1,16})\.(\d{1,12})\.[\w-]{43}$/.exec(text);
  return match ? { text, sessionId: Number(match[1]), counter: Number(match[2]) } : undefined;
}

export function isAuthentic(
  secrets: Secrets,
  token: PresentedToken,
  session: SessionsTable,
): boolean {
  return isSameToken(token.text, makeRefreshToken(secrets, { ...session, counter: token.counter }));
}
