import type { GatehouseError } from "../../shared/errors.ts";
import type { Context } from "./context.ts";

/** A route that speaks a protocol of its own. */
export interface PlainRoute {
  methods: ("GET" | "POST")[];
  /** From PUBLIC_URL on, with `:name` for a parameter. */
  path: string;
  /** Pages of any origin may call it, without cookies. */
  isOpenToAllOrigins?: boolean;
  /** Exempts it from the general rate limit, which counts by IP address. */
  unlimited?: boolean;
  handle(ctx: Context, request: PlainRequest): Promise<PlainReply>;
  /**
   * Words what `handle` throws, and what is refused before it: a wrong method, a bad body, too many
   * requests. Left out, those are answered as the API's errors are.
   */
  onError?(ctx: Context, error: GatehouseError): PlainReply | Promise<PlainReply>;
}

export interface PlainRequest {
  method: string;
  params: Record<string, string>;
  query: URLSearchParams;
  /** Of up to 16 KiB. Its type is in `ctx.headers`. */
  body: string;
}

export interface PlainReply {
  /** 200, unless given. */
  status?: number;
  headers?: Record<string, string>;
  /** An object is sent as JSON. */
  body?: string | object;
}

export function redirectTo(url: string | URL, status = 302): PlainReply {
  return { status, headers: { location: String(url) } };
}
