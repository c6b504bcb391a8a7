import { type Account, MINUTE } from "../../index.ts";

/** How long an email address or a name is remembered. Whatever withdraws access acts at once. */
export const REMEMBERED_MS: number = MINUTE;

/** Someone whom an app may be told about. */
export interface Visitor {
  roles: readonly string[];
  /** Names and values in turn. */
  headers: string[];
}

/** All are sent, if only empty: for one that is missing, Caddy 2.6 hands the app a placeholder. */
export function visitorOf(
  { id, username, email, email_verified, name }: Account,
  roles: readonly string[],
  via: "cookie" | "bearer",
): Visitor {
  const headers = Object.entries({
    "remote-user": oneLine(username),
    // Apps take it for an identity, and anyone can type anyone's address.
    "remote-email": oneLine((email_verified && email) || ""),
    "remote-name": oneLine(name ?? ""),
    "remote-groups": roles.join(","),
    "x-auth-subject": encodeURIComponent(username),
    "x-auth-user-id": String(id),
    "x-auth-roles": roles.join(","),
    // Tells the proxy that `Authorization` is ours, and must be kept from the app.
    "x-auth-via": via,
  }).flat();
  return { roles, headers };
}

/** Percent-encodes `%` and all but printable ASCII, so that two texts never become the same. */
function oneLine(text: string): string {
  return text.replace(/[^ -$&-~]+/g, (run) => percentEncoded(Buffer.from(run)));
}

export function percentEncoded(bytes: Buffer): string {
  return bytes.toString("hex").toUpperCase().replace(/../g, "%$&");
}
