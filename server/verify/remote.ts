import { createPublicKey, type JsonWebKey } from "node:crypto";
import { GatehouseError } from "../../shared/errors.ts";
import type { Clock } from "../runtime/clock.ts";
import { messageOf } from "../runtime/messages.ts";
import type { Follower } from "./follower.ts";
import { algorithmOf, algorithmsFor } from "./key-material.ts";
import type { TrustedKey } from "./key-set.ts";

const TIMEOUT_MS = 3000;

/** Fetches a document that has a list of keys. Any failure is `unavailable`. */
export async function fetchKeyed<Document extends { keys: unknown[] }>(
  url: URL,
): Promise<Document> {
  try {
    // A redirect would move the trust to a host that nobody configured.
    const response = await fetch(url, {
      redirect: "manual",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`it answered ${response.status}`);
    return parseKeyed(text);
  } catch (error) {
    const reason = messageOf(error instanceof Error && error.cause ? error.cause : error);
    const diagnosis = `Cannot read ${url.origin}${url.pathname}: ${reason}.`;
    throw new GatehouseError("unavailable", { diagnosis, cause: error });
  }
}

export function parseKeyed<Document extends { keys: unknown[] }>(text: string): Document {
  const document = /^\s*\{/.test(text) ? JSON.parse(text) : undefined;
  if (!Array.isArray(document?.keys)) throw new Error("it is not a key set");
  return document;
}

/** The signing keys of a JWKS. One that cannot be used is passed over (RFC 7517 section 5). */
export function trustJwks(jwks: unknown[], fallbackAlgorithm?: string): TrustedKey[] {
  return jwks.flatMap((entry) => {
    try {
      const jwk = entry as JsonWebKey & { kid?: string; alg?: string; use?: string };
      const key = createPublicKey({ key: jwk, format: "jwk" });
      const usual = algorithmOf(key);
      if (!usual || (jwk.use ?? "sig") !== "sig") return [];
      const algorithm = jwk.alg ?? fallbackAlgorithm ?? usual;
      if (!algorithmsFor(key).includes(algorithm)) return [];
      // By content, so that a key replaced under its old name does not vouch for cached tokens.
      const id = key.export({ type: "spki", format: "der" }).toString("base64");
      return [{ id, kid: jwk.kid, algorithm, key }];
    } catch {
      return [];
    }
  });
}

/** Syncs, but no more often than this, since anyone can send a token with a made-up `kid`. */
export function syncWithCooldown(
  follower: Follower,
  cooldownMs: number,
  clock: Clock,
): () => Promise<void> {
  let last: { at: number; outcome: Promise<void> } | undefined;
  return () => {
    if (!last || Math.abs(clock() - last.at) >= cooldownMs) {
      last = { at: clock(), outcome: follower.sync() };
    }
    return last.outcome;
  };
}
