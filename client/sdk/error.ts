/** The server's codes that a sign-in form meets. It has others: see docs/api.md. */
export type ServerErrorCode =
  | "invalid_input"
  | "invalid_credentials"
  | "mfa_required"
  | "mfa_invalid"
  | "mfa_enrollment_required"
  | "mfa_token_invalid"
  | "confirmation_invalid"
  | "method_disabled"
  | "email_unverified"
  | "account_disabled"
  | "registration_closed"
  | "conflict"
  | "forbidden"
  | "rate_limited"
  | "unavailable";

/** Failures that the client finds for itself. */
export type ClientErrorCode =
  "unreachable" | "origin_not_allowed" | "cookie_blocked" | "signed_out" | "invalid_use";

export type ErrorCode = ServerErrorCode | ClientErrorCode | (string & {});

export interface ErrorDetails {
  fields?: Record<string, string>;
  status?: number;
  retryAfterSeconds?: number;
  mfaToken?: string;
  factors?: string[];
  cause?: unknown;
}

export class GatehouseError extends Error {
  override readonly name: string = "GatehouseError";
  readonly code: ErrorCode;
  /** A message for each field at fault. */
  readonly fields: Record<string, string>;
  /** The HTTP status, if a reply came. */
  readonly status: number | undefined;
  readonly retryAfterSeconds: number | undefined;
  /** With `mfa_required` and `mfa_enrollment_required`: it carries the sign-in to its next step. */
  readonly mfaToken: string | undefined;
  /** The second factors that this step takes, such as `totp`. */
  readonly factors: string[];

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, { cause: details.cause });
    this.code = code;
    this.fields = details.fields ?? {};
    this.status = details.status;
    this.retryAfterSeconds = details.retryAfterSeconds;
    this.mfaToken = details.mfaToken;
    this.factors = details.factors ?? [];
  }
}

export const TOKEN_REFUSED: RegExp = /^token_/;

export function hasCode(error: unknown, codes: RegExp): boolean {
  return error instanceof GatehouseError && codes.test(error.code);
}

export function signedOut(): GatehouseError {
  return new GatehouseError("signed_out", "The user who asked for this is not signed in.");
}

export function cookieBlocked(url: string): GatehouseError {
  return new GatehouseError(
    "cookie_blocked",
    `This browser does not send the cookie of ${url} from ${location.origin}, so nobody can stay ` +
      "signed in. Serve both from one site (such as app.example.com and auth.example.com, or " +
      'localhost for both) and allow cookies, or pass mode: "token" to createClient.',
  );
}

export function originNotAllowed(url: string): GatehouseError {
  return new GatehouseError(
    "origin_not_allowed",
    `${url} answers, but this page may not read the answer. Add ${location.origin} to ` +
      "Gatehouse's CORS_ORIGINS. If it is there, check the URL, and that Gatehouse is running.",
  );
}
