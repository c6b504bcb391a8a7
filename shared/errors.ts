/** The error catalogue. Codes are stable; messages are for people and may change. */
export const ERRORS = {
  invalid_input: { status: 400, message: "The request is not valid." },
  invalid_credentials: { status: 401, message: "Wrong username or password." },
  token_missing: { status: 401, message: "Send an access token as `Authorization: Bearer TOKEN`." },
  token_invalid: { status: 401, message: "The access token is not valid." },
  token_expired: { status: 401, message: "The access token has expired." },
  token_revoked: { status: 401, message: "The session has ended. Sign in again." },
  refresh_invalid: { status: 401, message: "The session cannot be refreshed. Sign in again." },
  mfa_required: { status: 401, message: "Enter the code from your authenticator app." },
  mfa_invalid: { status: 401, message: "The code is wrong or was already used." },
  mfa_token_invalid: { status: 401, message: "This sign-in took too long. Start again." },
  confirmation_invalid: { status: 401, message: "Confirm that it is you once more." },
  mfa_enrollment_required: { status: 403, message: "Set up a second factor to sign in." },
  method_disabled: { status: 403, message: "This way to sign in is turned off." },
  forbidden: { status: 403, message: "You do not have permission to do this." },
  cross_site_request: { status: 403, message: "Another site may not use this session's cookies." },
  registration_closed: { status: 403, message: "Registration is closed. Ask an administrator." },
  email_unverified: { status: 403, message: "Verify your email address before you sign in." },
  account_disabled: { status: 403, message: "This account is disabled." },
  not_found: { status: 404, message: "Not found." },
  method_not_allowed: { status: 405, message: "This route does not take that method." },
  request_timeout: { status: 408, message: "The request took too long to arrive." },
  conflict: { status: 409, message: "This clashes with something that already exists." },
  last_admin: {
    status: 409,
    message: "The last enabled admin cannot be removed. Make another first.",
  },
  last_sign_in_method: {
    status: 409,
    message: "This is your only way to sign in. Add another first.",
  },
  quota_exceeded: { status: 409, message: "You have used up your storage quota." },
  too_large: { status: 413, message: "The request is too large." },
  unsupported_media_type: { status: 415, message: "Send the body as JSON." },
  rate_limited: { status: 429, message: "Too many requests. Try again later." },
  headers_too_large: { status: 431, message: "The request's headers are too large." },
  internal: { status: 500, message: "Something went wrong on the server." },
  hook_failed: { status: 500, message: "One of the app's hooks failed." },
  unavailable: { status: 503, message: "The service is unavailable. Try again shortly." },
} as const satisfies Record<string, { status: number; message: string }>;

export type CoreErrorCode = keyof typeof ERRORS;
/** One of the codes above, or a module's own. */
export type ErrorCode = CoreErrorCode | (string & {});

/** How a module declares an error of its own. */
export interface ErrorKind {
  code: string;
  status: number;
  message: string;
}

export function errorKind(kind: CoreErrorCode | ErrorKind): ErrorKind {
  if (typeof kind !== "string") return kind;
  if (Object.hasOwn(ERRORS, kind)) return { code: kind, ...ERRORS[kind] };
  throw new TypeError(
    `There is no error code ${kind}. For your own, pass { code, status, message }.`,
  );
}

export type FieldMessages = Record<string, string>;

/** How to go on with a sign-in that needs a second factor. */
export interface NextStep {
  mfa_token: string;
  /** Those that would do: `totp`, or a module's. */
  factors: string[];
}

export interface ErrorDetails {
  message?: string;
  /** The exact fault, for the operator. It becomes the error's `message`, and reaches no reply. */
  diagnosis?: string;
  fields?: FieldMessages;
  retryAfterSeconds?: number;
  nextStep?: NextStep;
  /** The token is good, but has none of the roles that were asked for. */
  lacksRole?: boolean;
  /** For the log alone: it never reaches a reply. */
  cause?: unknown;
}

const BRAND = Symbol.for("gatehouse.error");

/** A failure that is safe to show to the caller. Any other error becomes a fixed 500. */
export class GatehouseError extends Error {
  override readonly name: string = "GatehouseError";
  readonly code: ErrorCode;
  readonly status: number;
  /** What a reply may say. It differs from `message` where there is a diagnosis. */
  readonly publicMessage: string;
  readonly fields: FieldMessages | undefined;
  readonly retryAfterSeconds: number | undefined;
  readonly lacksRole: boolean;
  declare readonly nextStep: NextStep | undefined;

  constructor(kind: CoreErrorCode | ErrorKind, details: ErrorDetails = {}) {
    const { code, status, message } = errorKind(kind);
    const publicMessage = details.message ?? message;
    super(details.diagnosis ?? publicMessage, { cause: details.cause });
    this.publicMessage = publicMessage;
    this.code = code;
    this.status = status;
    this.fields = details.fields;
    this.retryAfterSeconds = details.retryAfterSeconds ?? (code === "unavailable" ? 1 : undefined);
    this.lacksRole = details.lacksRole ?? false;
    // Not enumerable, so that an error that is logged does not take the token with it.
    Object.defineProperty(this, "nextStep", { value: details.nextStep });
    Object.defineProperty(this, BRAND, { value: true });
  }

  /** An app may load this class twice: from the verifier and the server, or beside `--config`. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    // biome-ignore lint/complexity/noThisInStatic: a subclass inherits this, and keeps the usual test
    const { prototype } = this;
    if (prototype === GatehouseError.prototype) return BRAND in Object(value);
    return Object.prototype.isPrototypeOf.call(prototype, Object(value));
  }
}

export interface ErrorBody extends Partial<NextStep> {
  error: string;
  code: ErrorCode;
  fields?: FieldMessages;
  request_id: string;
}

export function errorBody(
  { publicMessage, code, fields, nextStep }: GatehouseError,
  requestId: string,
): ErrorBody {
  return { error: publicMessage, code, fields, ...nextStep, request_id: requestId };
}

/** A failure that a form shows beside one field. */
export function fieldError(
  kind: CoreErrorCode | ErrorKind,
  field: string,
  message: string,
): GatehouseError {
  return new GatehouseError(kind, { message, fields: { [field]: message } });
}

export function notFound(thing: string): GatehouseError {
  return new GatehouseError("not_found", { message: `No such ${thing}.` });
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is GatehouseError {
  return error instanceof GatehouseError && codes.includes(error.code);
}
