import { timingSafeEqual } from "node:crypto";
import type { SessionsTable } from "../../db/tables.ts";
import { randomToken } from "../secrets/random-tokens.ts";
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

/** `SESSION.COUNTER.MAC`. It is derived and never stored, so a retry gets the same successor. */
export function makeRefreshToken(
  secrets: Secrets,
  { id, counter, user_id, sealed_salt }: SessionsTable,
): string {
  const salt = sealed_salt ? [secrets.open(SEALED_SALTS.place({ id }), sealed_salt)] : [];
  return `${id}.${counter}.${secrets.mac("refresh", id, counter, user_id, ...salt)}`;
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
  const expected = Buffer.from(makeRefreshToken(secrets, { ...session, counter: token.counter }));
  const given = Buffer.from(token.text);
  return given.length === expected.length && timingSafeEqual(given, expected);
}
