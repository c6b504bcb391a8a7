import { acceptedLanguages } from "../../../shared/languages.ts";
import type { Facts, MailKind } from "../../mail/messages.ts";
import { DAY } from "../../runtime/clock.ts";
import type { Account } from "../accounts/store.ts";
import { type Caller, now } from "../call.ts";
import { networkOf } from "../network.ts";
import { enqueue, type OutboxParts } from "../outbox/outbox.ts";
import type { Link } from "./links.ts";

/** A request becomes a mail, and then the mail is sent. Resets wait behind nothing else at either step. */
export const MAIL_TOPICS = {
  reset: { request: "reset request", mail: "reset mail" },
  other: { request: "mail request", mail: "mail" },
} as const;

export function topicsOf({ kind, isUrgent }: MailRequest): Record<"request" | "mail", string> {
  return MAIL_TOPICS[kind === "reset" || isUrgent ? "reset" : "other"];
}

export interface MailRequest extends Pick<Facts, "page" | "values" | "code" | "ways"> {
  /** Its words are in the catalogues, under `mail.KIND`. */
  kind: MailKind;
  to: string;
  /** For what someone is waiting for, to sign in. */
  isUrgent?: boolean;
  /** With a link: looks for the address's account all the same. A disabled one is sent nothing. */
  account?: "required" | "optional";
  /** Without this or a link, the account is whichever has the address when the request is handled. */
  owner?: Addressee;
  /** A link that was made already. */
  link?: Link;
  /** Where the link's page leads on to. It must have been through `checkReturnUrl`. */
  returnTo?: string;
}

export type Addressee = Pick<Account, "id" | "username"> &
  Partial<Pick<Account, "name" | "email" | "email_verified" | "locale">>;

/** A request as it waits, with what is known of whoever made it. */
export interface WaitingRequest extends MailRequest {
  network?: string;
  askedBy?: number;
  languages?: string[];
  /** Release 0.1.0 had this in place of `owner`. */
  username?: string;
}

/**
 * Asks for a mail. This one insert is all that happens inside a request, whether or not the address
 * is known, so that neither the reply nor its timing tells.
 */
export function requestMail(
  call: OutboxParts & Caller,
  { owner, ...request }: MailRequest,
): Promise<void> {
  const waiting: WaitingRequest = {
    ...request,
    owner: owner && addressee(owner),
    network: networkOf(call.address),
    askedBy: call.user?.id,
    languages: acceptedLanguages(call.acceptLanguage?.slice(0, 200)),
  };
  return enqueue(call, topicsOf(request).request, waiting, now(call, DAY));
}

/** Tells an account's address of a change, if it has one. */
export async function notify(
  tx: OutboxParts & Caller,
  kind: MailKind,
  owner: Account,
  about: Facts["ways"] = [],
): Promise<void> {
  // Their names are the user's words, which must not be mailed to an address that may be a stranger's.
  const ways = about.map(({ kind, name }) => ({ kind, name: owner.email_verified ? name : null }));
  if (owner.email) await requestMail(tx, { kind, to: owner.email, owner, ways });
}

/** Drops the rest of an account, whose hash has no business in the outbox. */
function addressee({ id, username, name, email, email_verified, locale }: Addressee): Addressee {
  return { id, username, name, email, email_verified, locale };
}
