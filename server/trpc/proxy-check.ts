import type { Services } from "../auth/call.ts";
import type { RequestHeaders } from "../verify/headers.ts";
import type { Context } from "./context.ts";
import type { PlainReply } from "./plain-route.ts";

/**
 * A GET that a reverse proxy makes before each request of an app. As with `/protected`, it has no
 * rate limit, a success is logged only at debug level, and no context is built for one.
 */
export interface ProxyCheck {
  /** From PUBLIC_URL on, with `:name` for a parameter. */
  path: string;
  judge(services: Services, request: CheckRequest): Promise<Verdict>;
}

export interface CheckRequest {
  url: string;
  params: Record<string, string | undefined>;
  headers: RequestHeaders;
}

/** To let the request in: the headers of a 200, names and values in turn. Else, what to answer. */
export type Verdict = string[] | ((ctx: Context) => Promise<PlainReply>);
