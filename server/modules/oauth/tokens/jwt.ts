import { compactVerify, decodeJwt, decodeProtectedHeader, type JWTPayload, SignJWT } from "jose";
import type { Algorithm } from "../../../../shared/modules/oauth/clients.ts";
import { SECOND } from "../../../index.ts";
import { knownKeys, readyKeys, type Signing } from "./keys.ts";

/** One set of keys signs them all, so the type is what keeps each from passing for another. */
type Type = "at+jwt" | "JWT" | "logout+jwt";

export interface AccessClaims extends JWTPayload {
  sub: string;
  aud: string;
  exp: number;
  sid: number;
  client_id: string;
  scope: string;
}

export interface IdClaims extends JWTPayload {
  sub: string;
  aud: string;
  exp: number;
  auth_time: number;
}

export function secondsOf(ms: number | Date): number {
  return Math.floor(Number(ms) / SECOND);
}

export async function sign(
  call: Signing,
  { typ, alg, seconds }: { typ: Type; alg: Algorithm; seconds: number },
  claims: JWTPayload,
): Promise<string> {
  const iat = secondsOf(call.clock());
  const { key, kid } = (await readyKeys(call))[alg].signer();
  return new SignJWT({ iss: call.config.publicUrl, ...claims, iat, exp: iat + seconds })
    .setProtectedHeader({ alg, kid, typ })
    .sign(key);
}

/** Undefined unless it is ours, and neither expired nor revoked. It reads no database. */
export async function readAccessToken(
  call: Signing,
  token: string,
): Promise<AccessClaims | undefined> {
  const read = await readToken<AccessClaims>(call, token, "at+jwt");
  if (!read?.isVerified || isExpired(call, read.claims)) return undefined;
  return call.revocations.list.has(read.claims.sid) ? undefined : read.claims;
}

export interface Read<Claims> {
  claims: Claims;
  /** False if it names a key that is not known, and so proves nothing. */
  isVerified: boolean;
}

/** An app keeps an ID token for longer than it is valid, and may outlast even its key. */
export async function readIdTokenHint(
  call: Signing,
  token: string,
): Promise<Read<IdClaims> | undefined> {
  const read = await readToken<IdClaims>(call, token, "JWT");
  if (typeof read?.claims.sub !== "string" || typeof read.claims.aud !== "string") return undefined;
  return read.isVerified || isExpired(call, read.claims) ? read : undefined;
}

function isExpired({ clock }: Signing, { exp }: { exp: number }): boolean {
  return exp <= secondsOf(clock());
}

async function readToken<Claims>(
  call: Signing,
  token: string,
  typ: Type,
): Promise<Read<Claims> | undefined> {
  const rings = Object.values(await knownKeys(call));
  try {
    const [header, claims] = [decodeProtectedHeader(token), decodeJwt<Claims>(token)];
    if (header.typ !== typ || !header.kid || claims.iss !== call.config.publicUrl) return undefined;
    if (!hasCanonicalSignature(token)) return undefined;
    const ring = rings.find(({ family }) => family.algorithm === header.alg);
    if (!ring) return undefined;
    const [trusted] = ring.trusted.candidates(header);
    if (trusted) await compactVerify(token, trusted.key, { algorithms: [trusted.algorithm] });
    return { claims, isVerified: trusted !== undefined };
  } catch {
    return undefined;
  }
}

/** Base64's last character has spare bits, so an altered token could otherwise still verify. */
function hasCanonicalSignature(token: string): boolean {
  const signature = token.slice(token.lastIndexOf(".") + 1);
  return Buffer.from(signature, "base64url").toString("base64url") === signature;
}
