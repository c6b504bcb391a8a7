import type { MailKind } from "../../mail/messages.ts";
import { DAY } from "../../runtime/clock.ts";
import type { Account } from "../accounts/store.ts";
import { type Call, now } from "../call.ts";
import { networkOf } from "../network.ts";
import { enqueue, type OutboxParts } from "../outbox/outbox.ts";
import type { Link } from "./links.ts";

/** A request becomes a mail, and then the mail is sent. Resets wait behind nothing else at either step. */
export const MAIL_TOPICS = {
  reset: { request: "reset request", mail: "reset mail" },
  other: { request: "mail request", mail: "mail" },
} as const;

export function topicsOf(kind: MailKind): Record<"request" | "mail", string> {
  return MAIL_TOPICS[kind === "reset" ? "reset" : "other"];
}

export interface MailRequest {
  kind: MailKind;
  to: string;
  /** Without it, the account is whichever has the address when the request is handled. */
  username?: string;
  /** A link that was made already. */
  link?: Link;
  /** Where it was asked for. */
  network?: string;
}

/**
 * Asks for a mail. This one insert is all that happens inside a request, whether or not the address
 * is known, so that neither the reply nor its timing tells.
 */
export function requestMail(
  call: OutboxParts & Pick<Call, "address">,
  request: MailRequest,
): Promise<void> {
  const payload = { ...request, network: networkOf(call.address) };
  return enqueue(call, topicsOf(request.kind).request, payload, now(call, DAY));
}

/** Tells an account's address of a change, if it has one. */
export async function notify(
  tx: OutboxParts,
  kind: MailKind,
  { email, username }: Account,
): Promise<void> {
  if (email) await requestMail(tx, { kind, to: email, username });
}
