import { GatehouseError, hasCode, originNotAllowed } from "./error.ts";
import type { ClientOptions, Grant, Mode, Site } from "./types.ts";

const TIMEOUT_MS = 15_000;

interface Reply<Output> {
  result?: { data: Output };
  error?: {
    message: string;
    data?: {
      reason?: string;
      fields?: Record<string, string>;
      retry_after?: number;
      mfa_token?: string;
      factors?: string[];
    };
  };
}

export const inBrowser = (): boolean => typeof document !== "undefined";

/** Hosts that differ in this are surely on different sites. Hosts that share it may still be. */
const domainOf = (hostname: string): string => hostname.split(".").slice(-2).join(".");

/** Calls Gatehouse's procedures. It does not batch them, so each reply's cookies are its own. */
export class Connection {
  /** With no slash at the end. */
  readonly url: string;
  readonly mode: Mode;
  readonly isCrossOrigin: boolean = false;
  /** Over plain http a browser does not tell the server that a request comes from another site. */
  readonly isOnAnotherDomain: boolean = false;
  readonly #language: ClientOptions["language"];
  #hasAnswered = false;

  constructor(url: string, mode: Mode, language?: ClientOptions["language"]) {
    this.mode = mode;
    this.#language = language;
    // Outside a browser a relative URL is no fault until it is used: the page may only be rendered.
    if (inBrowser()) {
      const { origin, hostname, pathname } = new URL(url, document.baseURI);
      this.isCrossOrigin = origin !== location.origin;
      this.isOnAnotherDomain =
        location.protocol === "http:" && domainOf(hostname) !== domainOf(location.hostname);
      url = origin + pathname;
    }
    this.url = url.replace(/\/+$/, "");
  }

  /** A query, or with `input` a mutation. */
  async call<Output>(procedure: string, input?: object, token?: string): Promise<Output> {
    if (!/^https?:/i.test(this.url)) {
      throw new GatehouseError("invalid_use", `"${this.url}" must begin with http:// or https://.`);
    }
    const response = await fetch(`${this.url}/trpc/${procedure}`, {
      method: input ? "POST" : "GET",
      headers: {
        ...(input && { "content-type": "application/json" }),
        ...(token && { authorization: `Bearer ${token}` }),
        ...(this.#language && { "accept-language": this.#language() }),
      },
      body: input && JSON.stringify(input),
      credentials: this.mode === "cookie" ? "include" : "omit",
      signal: AbortSignal.timeout(TIMEOUT_MS),
    }).catch(async (cause: unknown) => {
      if (cause instanceof TypeError && (await this.#refusesOrigin())) {
        throw originNotAllowed(this.url);
      }
      throw new GatehouseError("unreachable", `Cannot reach ${this.url}.`, { cause });
    });
    this.#hasAnswered = true;

    const reply = (await response.json().catch(() => null)) as Reply<Output> | null;
    if (reply?.result) return reply.result.data;
    const { status, headers } = response;
    const { reason, fields, retry_after, mfa_token, factors } = reply?.error?.data ?? {};
    throw new GatehouseError(
      reason ?? "unreachable",
      (reason && reply?.error?.message) ||
        `The reply (${status}) from ${this.url} is not Gatehouse's.`,
      {
        status,
        fields,
        mfaToken: mfa_token,
        factors,
        retryAfterSeconds: retry_after ?? (Number(headers.get("retry-after")) || undefined),
      },
    );
  }

  async hasCookie(): Promise<boolean> {
    return this.mode === "cookie" && (await this.call<Site>("site")).has_session;
  }

  /** By token as well, since the cookie may be gone or be another session's. */
  async logOut({ token, refresh_token }: Partial<Grant> = {}): Promise<void> {
    await this.call("auth.logout", { refresh_token }, token).catch((error: unknown) => {
      // Refused for want of a session, which is the outcome that was asked for.
      if (!hasCode(error, /^(token_|refresh_invalid)/)) throw error;
    });
  }

  /** To a script, a refusal by CORS looks like a dead network. A request that needs no CORS tells them apart. */
  async #refusesOrigin(): Promise<boolean> {
    if (!this.isCrossOrigin || this.#hasAnswered) return false;
    const gets = (mode: "cors" | "no-cors"): Promise<boolean> =>
      fetch(`${this.url}/trpc/site`, { mode, signal: AbortSignal.timeout(TIMEOUT_MS) }).then(
        () => true,
        () => false,
      );
    return (await gets("no-cors")) && !(await gets("cors"));
  }
}
