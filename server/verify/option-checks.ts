// An option that bears on access is obeyed, or refused by its name.
import { distance } from "fastest-levenshtein";
import { SECOND, toSeconds } from "../runtime/clock.ts";
import { SOURCES, type VerifierOptions } from "./options.ts";

const OPTIONS = Object.keys({
  url: true,
  jwksUrl: true,
  publicKey: true,
  secret: true,
  issuer: true,
  audience: true,
  allowMissingAudience: true,
  algorithm: true,
  maxStaleness: true,
  cacheFile: true,
  onError: true,
  onRefusal: true,
  clock: true,
} satisfies Record<keyof VerifierOptions, true>);

/** How other libraries' options for limiting access begin. */
const ACCESS_RULE =
  /^(jwt)?(aud|iss|alg|jwk|sub(ject)?$|typ$|role|scope|claim|require|allowed|max(token)?age|stale|revo|isrevoked|gatehouse)/;

/** Checks each option as the caller gave it, before the environment fills in the rest. */
export function checkOptions(options: VerifierOptions): void {
  if (typeof options !== "object" || options instanceof URL) {
    throw new Error("createVerifier takes an object of options, such as { url }.");
  }
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !OPTIONS.includes(name)) reportUnknown(name);
  }
  // An empty source beside a real one is an unset variable. Alone, it would let the environment choose.
  const hasSource = SOURCES.some((name) => options[name]);
  for (const name of ["issuer", "audience", "algorithm", ...(hasSource ? [] : SOURCES)] as const) {
    if (isEmpty(options[name]))
      throw new Error(`${name} is empty. Give it a value, or leave it out.`);
  }
  if (typeof (options.allowMissingAudience ?? false) !== "boolean") {
    throw new Error("allowMissingAudience must be true or false.");
  }
}

/** Checks that there is one source of keys, and that no option belongs to another. */
export function checkSource(options: VerifierOptions): void {
  const { url, jwksUrl, publicKey, secret, cacheFile, maxStaleness } = options;
  if (url === "" && secret) throw new Error("url is empty. Give it a value, or leave it out.");
  if ([url ?? secret, jwksUrl, publicKey].filter(Boolean).length !== 1) {
    throw new Error(
      "Give createVerifier one of url, jwksUrl, publicKey and secret, or set GATEHOUSE_URL, JWT_JWKS_URL, JWT_PUBLIC_KEY or JWT_SECRET.",
    );
  }
  if (cacheFile && !jwksUrl) throw new Error("cacheFile works only with jwksUrl.");
  if (maxStaleness !== undefined && !url && !jwksUrl) {
    throw new Error(
      "maxStaleness works only with url or jwksUrl. With a fixed key, no sign-out ever arrives.",
    );
  }
}

export function stalenessMs(maxStaleness: number | string): number {
  const seconds = typeof maxStaleness === "string" ? toSeconds(maxStaleness) : maxStaleness;
  if (!(seconds >= 1)) throw new Error("maxStaleness must be one second or more.");
  return seconds * SECOND;
}

export function refuseUnusedAlgorithm(algorithm: string | undefined, usable: string[]): void {
  if (!algorithm || usable.includes(algorithm)) return;
  const hint = usable.length > 0 ? ` The keys take ${usable.join(", ")}.` : "";
  throw new Error(`algorithm is ${JSON.stringify(algorithm)}, which fits no key.${hint}`);
}

/** A service may pass its whole settings object, so a name that is no rule only draws a warning. */
function reportUnknown(name: string): void {
  const plain = name.toLowerCase().replace(/[_-]/g, "");
  const meant = OPTIONS.find(
    (option) => distance(plain, option.toLowerCase()) <= (option.length > 5 ? 2 : 1),
  );
  const message = `createVerifier has no option ${name}.`;
  if (meant) throw new Error(`${message} Did you mean ${meant}?`);
  if (ACCESS_RULE.test(plain)) throw new Error(`${message} It takes ${OPTIONS.join(", ")}.`);
  process.emitWarning(`${message} It has no effect.`);
}

function isEmpty(value: string | string[] | undefined): boolean {
  if (Array.isArray(value)) return value.length === 0 || value.some(isEmpty);
  return typeof value === "string" && !value.trim();
}
