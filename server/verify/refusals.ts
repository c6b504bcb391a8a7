// Each way in which a token is refused. The words are for the operator, and reach no reply.
import { errors, type JWSHeaderParameters } from "jose";
import { GatehouseError } from "../../shared/errors.ts";
import { LIMITS } from "../../shared/limits.ts";

const SHOWN_CHARACTERS = 80;

interface Expected {
  issuer: string | string[];
  audience: string | string[];
  now: number;
}

export function noToken(): GatehouseError {
  return new GatehouseError("token_missing", { diagnosis: "No token was given." });
}

export function noBearerToken(authorization: unknown): GatehouseError {
  const diagnosis = authorization
    ? "The Authorization header is not of the form `Bearer TOKEN`."
    : "The request has no Authorization header.";
  return new GatehouseError("token_missing", { diagnosis });
}

export function tooLong({ length }: string): GatehouseError {
  return invalid(`The token has ${length} characters, and the limit is ${LIMITS.tokenBytes}.`);
}

export function malformed(token: string, part: "header" | "signature"): GatehouseError {
  const parts = token.split(".").length;
  if (parts !== 3) return invalid(`A signed JWT has 3 parts, and this token has ${parts}.`);
  return invalid(`The token's ${part} is not ${part === "header" ? "JSON in " : ""}base64url.`);
}

export function noKey({ alg, kid }: JWSHeaderParameters, trusted: string[]): GatehouseError {
  if (trusted.length === 0) return invalid("The key set is empty, or has no usable signing key.");
  if (alg && trusted.includes(alg)) return invalid(`No trusted key has the kid ${show(kid)}.`);
  return invalid(`The token's algorithm is ${show(alg)}, and the keys use ${trusted.join(", ")}.`);
}

export function notAnAccessToken({ typ }: JWSHeaderParameters): GatehouseError {
  return invalid(
    `The token's type (typ) is ${show(typ)}. Send the OAuth access token, not an ID token or a logout token.`,
  );
}

export function wrongSignature(): GatehouseError {
  return invalid(
    "The signature is wrong: another key or secret made it, or the token was altered.",
  );
}

export function keyWithdrawn(): GatehouseError {
  return invalid("The key that signed the token is no longer trusted.");
}

export function expired(exp: number, now: number): GatehouseError {
  const diagnosis = `The token expired ${Math.floor(now / 1000 - exp)} seconds ago.`;
  return new GatehouseError("token_expired", { diagnosis });
}

export function sessionEnded(): GatehouseError {
  return new GatehouseError("token_revoked", { diagnosis: "The token's session has ended." });
}

/** jose's error is not kept as the `cause`: it holds the token's claims, and may quote its header. */
export function fromJose(error: unknown, expected: Expected): GatehouseError {
  if (error instanceof errors.JWTExpired) return expired(Number(error.payload.exp), expected.now);
  if (error instanceof errors.JWTClaimValidationFailed) return invalid(claimFault(error, expected));
  if (error instanceof errors.JWTInvalid)
    return invalid("The token's payload is not a JSON object.");
  if (error instanceof errors.JOSENotSupported) {
    return invalid("The token's header requires an extension (crit) that is not supported.");
  }
  return invalid("The token is not a well-formed JWT: its header or its encoding is faulty.");
}

function claimFault(
  { claim, reason, payload }: errors.JWTClaimValidationFailed,
  { issuer, audience, now }: Expected,
): string {
  if (reason === "missing") {
    if (claim === "iss") return `The token names no issuer (iss). ${expecting(issuer)}`;
    if (claim !== "aud") return "The token has no expiry time (exp).";
    return "The token names no audience (aud). If its issuer sends none, set allowMissingAudience.";
  }
  if (claim === "iss")
    return `The token's issuer (iss) is ${show(payload.iss)}. ${expecting(issuer)}`;
  if (claim === "aud") {
    if (audience.length === 0)
      return `This is an OAuth token for ${show(payload.aud)}. To accept it, name that in audience.`;
    return `The token's audience (aud) is ${show(payload.aud)}. ${expecting(audience)}`;
  }
  if (reason === "invalid") return `The token's ${claim} is not a number.`;
  const seconds = Math.ceil(Number(payload.nbf) - now / 1000);
  return `The token is not valid for another ${seconds} seconds (nbf). Check both clocks.`;
}

function expecting(values: string | string[]): string {
  const names = [values].flat().map((value) => JSON.stringify(value));
  return `Expected ${names.join(" or ") || "none"}.`;
}

/** A value out of a token, which anyone may have written, made short and safe for a line of a log. */
function show(value: unknown): string {
  if (value === undefined) return "missing";
  const texts = Array.isArray(value) ? value : [value];
  if (texts.some((text) => typeof text !== "string")) return "(not text)";
  const text = texts.join(", ");
  const start = text.slice(0, SHOWN_CHARACTERS).replace(/[^\w .,:/@#%=+~-]/g, "?");
  return `"${start}${text.length > SHOWN_CHARACTERS ? "..." : ""}"`;
}

function invalid(diagnosis: string): GatehouseError {
  return new GatehouseError("token_invalid", { diagnosis });
}
