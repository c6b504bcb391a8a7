import { parse, serialize } from "cookie";
import { SECOND } from "../runtime/clock.ts";
import type { RequestHeaders } from "../verify/headers.ts";
import { isHttps } from "./cookies.ts";
import { hashToken, randomToken } from "./secrets/random-tokens.ts";

/** Ties a flow that leaves by a redirect to the browser that began it, with a cookie. */
export class BrowserBinding {
  readonly #name: string;
  readonly #lifetimeMs: number;

  constructor(name: string, lifetimeMs: number) {
    this.#name = name;
    this.#lifetimeMs = lifetimeMs;
  }

  /** Send `cookie` from `site`, and keep `mark` with the flow. The mark is no secret. */
  begin(headers: RequestHeaders, site: string): { mark: string; cookie: string } {
    // Tabs share a cookie, so that they do not pile up. Tabs that begin at the same moment see none,
    // and must not overwrite each other's: hence the random name.
    const [name, value] = this.#held(headers, site)[0] ?? [
      this.#prefix(site) + hashToken(randomToken()).slice(0, 8),
      randomToken(),
    ];
    const cookie = serialize(name, value, {
      httpOnly: true,
      sameSite: "lax",
      secure: isHttps(site),
      path: "/",
      maxAge: this.#lifetimeMs / SECOND,
    });
    return { mark: hashToken(value), cookie };
  }

  holds(headers: RequestHeaders, site: string, mark: string): boolean {
    return this.#held(headers, site).some(([, value]) => hashToken(value) === mark);
  }

  /** Under https the prefix stops a sibling host from planting a value that it knows. */
  #prefix(site: string): string {
    return `${isHttps(site) ? "__Host-" : ""}${this.#name}_`;
  }

  #held({ cookie }: RequestHeaders, site: string): [string, string][] {
    const isOurs = new RegExp(`^${this.#prefix(site)}[\\w-]{8}=[\\w-]{43}$`);
    return Object.entries(typeof cookie === "string" ? parse(cookie) : {}).flatMap(
      ([name, value = ""]) => (isOurs.test(`${name}=${value}`) ? [[name, value]] : []),
    );
  }
}
