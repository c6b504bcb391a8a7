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
  /** Required, except with `url`, where Gatehouse supplies them. */
  issuer?: string | string[];
  audience?: string | string[];
  /** For keys that name none. The default is the key type's usual one, such as RS256. */
  algorithm?: string;
  /** With `url`: how long to go on while Gatehouse is unreachable. Seconds, or `"5m"`. 60 by default. */
  maxStaleness?: number | string;
  /** With `jwksUrl`: where to keep the keys, so as to start while their server is down. */
  cacheFile?: string;
  /** Told when fetching begins to fail. */
  onError?: (error: unknown) => void;
  clock?: Clock;
}

/** Where no option says where the keys come from, the environment does. */
export function withEnvironment(
  options: VerifierOptions,
  env: Record<string, string | undefined>,
): VerifierOptions {
  if (options.url || options.jwksUrl || options.publicKey || options.secret) return options;
  const read = (name: string): string | undefined => (env[name]?.trim() ? env[name] : undefined);
  const [url, jwksUrl, publicKey, secret] = [
    "GATEHOUSE_URL",
    "JWT_JWKS_URL",
    "JWT_PUBLIC_KEY",
    "JWT_SECRET",
  ].map(read);
  const issuer = options.issuer ?? read("JWT_ISSUER");
  const audience = options.audience ?? read("JWT_AUDIENCE");
  if (url) return { ...options, url, secret, issuer, audience };

  const source = jwksUrl ? { jwksUrl } : publicKey ? { publicKey } : { secret };
  // The same defaults as the server's, so that a service that shares its settings needs no more.
  const publicUrl = read("PUBLIC_URL")?.replace(/\/$/, "") ?? "http://localhost:8080";
  return { ...options, ...source, issuer: issuer ?? publicUrl, audience: audience ?? "gatehouse" };
}
