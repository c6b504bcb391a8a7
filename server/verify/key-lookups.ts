import { type ErrorBody, GatehouseError } from "../../shared/errors.ts";
import { SECOND } from "../runtime/clock.ts";
import { messageOf } from "../runtime/messages.ts";
import { type Claims, toClaims } from "./claims.ts";
import type { Found } from "./credential-cache.ts";
import { PrefixedTokens } from "./prefixed-tokens.ts";
import type { TokenCheckerOptions } from "./token-checker.ts";

const TIMEOUT_MS = 3 * SECOND;
/** The others wait their turn, so a flood of made-up keys opens no more connections than this. */
const AT_A_TIME = 8;

export type KeyChecker = (key: string) => Promise<Readonly<Claims>>;

/** Asks Gatehouse what a key stands for, and then follows its revocation as it would a token's. */
export function keyChecker(base: string, source: TokenCheckerOptions): KeyChecker | undefined {
  const { clock, follower, revocations } = source;
  if (!follower || !revocations) return undefined;
  const url = new URL("api/v1/auth/claims", base.replace(/\/*$/, "/"));
  const keys = new PrefixedTokens<Readonly<Claims>>({ clock, follower, revocations });
  const queues: Promise<unknown>[] = Array(AT_A_TIME).fill(Promise.resolve());
  let turn = 0;

  async function lookUp(key: string): Promise<Found<Readonly<Claims>>> {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    turn = (turn + 1) % AT_A_TIME;
    const answer = Promise.resolve(queues[turn]).then(() => ask(url, key, signal));
    queues[turn] = answer.catch(() => {});
    const claims = await answer;

    const expects = (names: string | string[], name: unknown): boolean =>
      [names].flat().some((expected) => expected === name);
    if (!expects(source.issuer, claims.iss) || !expects(source.audience, claims.aud)) {
      const diagnosis =
        "A key is for Gatehouse's own issuer and audience, and this verifier is not.";
      throw new GatehouseError("token_invalid", { diagnosis });
    }
    return { value: claims, sessionId: Number(claims.sid), until: claims.exp * SECOND };
  }

  return (key) => keys.check(key, () => lookUp(key));
}

async function ask(url: URL, key: string, signal: AbortSignal): Promise<Readonly<Claims>> {
  let refusal: ErrorBody;
  try {
    // A redirect would take the key to a host that nobody configured.
    const headers = { authorization: `Bearer ${key}` };
    const response = await fetch(url, { headers, signal, redirect: "manual" });
    const text = await response.text();
    if (response.ok) return claimsIn(text);
    if (response.status !== 401) throw new Error(`it answered ${response.status}`);
    refusal = JSON.parse(text);
  } catch (error) {
    const reason = messageOf(error instanceof Error && error.cause ? error.cause : error);
    const diagnosis = `Cannot look a key up at ${url.origin}${url.pathname}: ${reason}.`;
    throw new GatehouseError("unavailable", { diagnosis, cause: error });
  }
  const known = (["token_expired", "token_revoked"] as const).find((code) => code === refusal.code);
  throw new GatehouseError(known ?? "token_invalid", { diagnosis: refusal.error });
}

function claimsIn(text: string): Readonly<Claims> {
  const claims = JSON.parse(text);
  if (typeof claims?.sid === "number" && typeof claims.exp === "number") return toClaims(claims);
  throw new Error("its answer names no session");
}
