import {
  type Context,
  GatehouseError,
  type PlainReply,
  type PlainRequest,
  type PlainRoute,
} from "../../../index.ts";

/** A refusal under its RFC's code. Its message is for developers, and never quotes the request. */
export class OAuthError extends Error {
  readonly code: string;
  readonly status: number;
  /** For `WWW-Authenticate`. */
  readonly challenge: string | undefined;

  constructor(code: string, description: string, status = 400, challenge?: string) {
    // RFC 6749 section 5.2 allows no other characters.
    super(description.replace(/[^ !#-[\]-~]/g, "?"));
    this.code = code;
    this.status = status;
    this.challenge = challenge;
  }

  get fields(): { error: string; error_description: string } {
    return { error: this.code, error_description: this.message };
  }
}

/** For an endpoint that programs call: what it throws is answered in RFC 6749's shape. */
export function forPrograms(handle: PlainRoute["handle"]): PlainRoute["handle"] {
  return async (ctx: Context, request: PlainRequest): Promise<PlainReply> => {
    // RFC 6749 section 5.1 asks for this beside Cache-Control.
    ctx.setHeader("pragma", "no-cache");
    try {
      return await handle(ctx, request);
    } catch (thrown) {
      const { status, challenge, fields } = translate(ctx, thrown);
      if (challenge) ctx.setHeader("www-authenticate", challenge);
      return { status, body: fields };
    }
  };
}

function translate(ctx: Context, thrown: unknown): OAuthError {
  if (thrown instanceof OAuthError) return thrown;
  const error =
    thrown instanceof GatehouseError ? thrown : new GatehouseError("internal", { cause: thrown });
  const { status, publicMessage, retryAfterSeconds, cause } = error;
  if (retryAfterSeconds) ctx.setHeader("retry-after", String(retryAfterSeconds));
  if (status >= 500 && cause)
    ctx.log.error({ request_id: ctx.requestId, err: cause }, error.message);
  if (retryAfterSeconds) return new OAuthError("temporarily_unavailable", publicMessage, status);
  return new OAuthError(status < 500 ? "invalid_request" : "server_error", publicMessage, status);
}
