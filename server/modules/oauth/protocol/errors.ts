import type {
  Context,
  GatehouseError,
  PlainReply,
  PlainRequest,
  PlainRoute,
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

/** For an endpoint that programs call: its refusals are answered in RFC 6749's shape. */
export function forPrograms(handle: PlainRoute["handle"]): PlainRoute["handle"] {
  return async (ctx: Context, request: PlainRequest): Promise<PlainReply> => {
    // RFC 6749 section 5.1 asks for this beside Cache-Control.
    ctx.setHeader("pragma", "no-cache");
    try {
      return await handle(ctx, request);
    } catch (thrown) {
      if (!(thrown instanceof OAuthError)) throw thrown;
      const { status, challenge, fields } = thrown;
      if (challenge) ctx.setHeader("www-authenticate", challenge);
      return { status, body: fields };
    }
  };
}

/** The server's own refusals and failures, in the same shape. */
export function inRfcShape(_ctx: Context, error: GatehouseError): PlainReply {
  return { status: error.status, body: translate(error).fields };
}

export function translate({
  status,
  publicMessage,
  retryAfterSeconds,
}: GatehouseError): OAuthError {
  if (retryAfterSeconds) return new OAuthError("temporarily_unavailable", publicMessage, status);
  return new OAuthError(status < 500 ? "invalid_request" : "server_error", publicMessage, status);
}
