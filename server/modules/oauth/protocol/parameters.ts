import type { Context, PlainRequest } from "../../../index.ts";
import { OAuthError } from "./errors.ts";

const MAX_LENGTH = 4096;

/** A request's parameters. One that is empty counts as absent (RFC 6749 section 3.1). */
export class Parameters {
  readonly #values: URLSearchParams;

  constructor(values: URLSearchParams) {
    this.#values = values;
  }

  optional(name: string, maxLength: number = MAX_LENGTH): string | undefined {
    const [value, ...more] = this.#values.getAll(name);
    if (more.length > 0) throw repeated(name);
    if (value && value.length > maxLength)
      throw new OAuthError("invalid_request", `${name} is longer than ${maxLength} characters.`);
    return value || undefined;
  }

  required(name: string): string {
    const value = this.optional(name);
    if (!value) throw new OAuthError("invalid_request", `${name} is missing.`);
    return value;
  }

  /** The words of a value that is a list, each once. */
  words(name: string): string[] {
    return wordsOf(this.optional(name));
  }

  /** Also of those that nothing here reads: a proxy in front may read them. */
  refuseRepeats(): this {
    const seen = new Set<string>();
    for (const name of this.#values.keys()) {
      if (seen.has(name)) throw repeated(name);
      seen.add(name);
    }
    return this;
  }
}

function repeated(name: string): OAuthError {
  // RFC 8707 lets a client ask for several, and names this error for a server that declines.
  if (name === "resource") return new OAuthError("invalid_target", "Name one resource only.");
  const subject = /^[a-z_]{1,32}$/.test(name) ? name : "A parameter";
  return new OAuthError("invalid_request", `${subject} is given more than once.`);
}

export function wordsOf(list: string | null | undefined): string[] {
  return [...new Set(list?.split(" ").filter(Boolean))];
}

/** The start of `ui_locales`. It is cut by code point, since half of one cannot be put in a URL. */
export function shortLocales(list: string | undefined): string | undefined {
  return list && [...list].slice(0, 100).join("");
}

export function isForm({ headers }: Context): boolean {
  return /^application\/x-www-form-urlencoded\s*(;|$)/i.test(String(headers["content-type"]));
}

/** From the query of a GET, and from the body alone of a POST, since URLs end up in logs. */
export function parametersOf(ctx: Context, { method, query, body }: PlainRequest): Parameters {
  if (method === "GET") return new Parameters(query);
  if (!body || isForm(ctx)) return new Parameters(new URLSearchParams(body));
  throw new OAuthError("invalid_request", "Send the body as application/x-www-form-urlencoded.");
}
