import type { GatehouseError } from "../../shared/errors.ts";
import type { Clock } from "../runtime/clock.ts";

export interface VerifierOptions {
  /** A Gatehouse, whose keys and revocations are followed. */
  url?: string;
  /** Any issuer's key set. */
  jwksUrl?: string;
  /** A PEM, or the path of one. */
  publicKey?: string;
  /** 32 characters or more. Beside `url`, it is that Gatehouse's `JWT_SECRET`. */
  secret?: string;
  /** This and `audience` are required, except with `url`, where Gatehouse supplies them. */
  issuer?: string | string[];
  /** With `url`, any but Gatehouse's own is an OAuth resource or client, whose access tokens pass. */
  audience?: string | string[];
  /** For an issuer that sends no `aud`. A token that does have one must still name `audience`. */
  allowMissingAudience?: boolean;
  /** For keys that name none, in place of their type's usual one. With `url`, the only one allowed. */
  algorithm?: string;
  /**
   * How long to go on while `url` or `jwksUrl` is unreachable: seconds, or `"5m"`.
   * The default is 60 with `url`, and no limit with `jwksUrl`.
   */
  maxStaleness?: number | string;
  /** With `jwksUrl`: where to keep the keys, so as to start while their server is down. */
  cacheFile?: string;
  /** Told when fetching begins to fail. */
  onError?: (error: unknown) => void;
  /** Told of each refusal. Its `message` names the cause, which a guard's reply never does. */
  onRefusal?: (error: GatehouseError) => void;
  clock?: Clock;
}

/** The options that say where the keys come from. */
export const SOURCES = ["url", "jwksUrl", "publicKey", "secret"] as const;
