import { hasCode } from "../../../shared/errors.ts";
import { accountKey } from "../../../shared/names.ts";
import { isPermanent, type Mailer } from "../../mail/mailer.ts";
import { type MailKind, type MessageWriter, messageWriter } from "../../mail/messages.ts";
import { DAY, HOUR, MINUTE } from "../../runtime/clock.ts";
import { type Account, findAccount, lockAccount, saveAccount } from "../accounts/store.ts";
import { type Call, now, type Transaction, transaction } from "../call.ts";
import { type Courier, enqueue } from "../outbox/outbox.ts";
import { countUse, type Limit } from "../throttle.ts";
import { describeAccount, languageFor } from "./addressing.ts";
import { createLink, voidLinks } from "./links.ts";
import { MAIL_TOPICS, topicsOf, type WaitingRequest } from "./mail.ts";
import { labelOfMail } from "./mail-queue.ts";

/**
 * For each kind of mail apart, so that a flood of one hides no warning of another. The window is no
 * longer than a link's life, so whoever is at the limit holds a link that works.
 */
const PER_RECIPIENT: Limit = { failures: 5, windowMs: 30 * MINUTE, per: ["subject"] };
/** Anyone can register any address, and so have a stranger mailed. */
const VERIFICATIONS_PER_NETWORK: Limit = { failures: 100, windowMs: HOUR, per: ["network"] };

export function mailCouriers(call: Call<"patienceMs" | "log">, send: Mailer): Courier[] {
  const write = messageWriter(call.config);
  const prepare = (request: WaitingRequest): Promise<void> =>
    transaction(call, (tx) => handle(tx, write, request));
  return Object.values(MAIL_TOPICS).flatMap(({ request, mail }) => [
    { topic: request, noun: "a mail", atATime: 1, deliver: prepare, label: labelOfMail },
    {
      topic: mail,
      noun: "a mail",
      atATime: 5,
      deliver: send,
      isFinal: isPermanent,
      label: labelOfMail,
    },
  ]);
}

/** Turns a request into a mail, or into nothing. */
async function handle(
  tx: Transaction<"patienceMs" | "log">,
  write: MessageWriter,
  request: WaitingRequest,
): Promise<void> {
  const known =
    request.owner ?? (request.username ? { id: 0, username: request.username } : undefined);
  const isLookedUp = !known && (!request.link || request.account);
  const found = isLookedUp ? await lockOwner(tx, request.to) : undefined;
  if (found?.disabled || found?.service) return;
  if (isLookedUp && !found && request.account !== "optional") return;
  const kind = found ? await kindFor(tx, request.kind, found) : request.kind;
  // To the address as it is stored, never to a look-alike that was typed.
  const to = found?.email ?? request.to;
  if (!kind || !(await isWithinLimits(tx, { ...request, kind, to }))) return;

  const needsLink = found && (kind === "verify" || kind === "reset");
  const link = needsLink ? await createLink(tx, kind, found.id, to) : request.link;
  const owner = found ?? known;
  const message = await write(kind, languageFor(tx.config.languages, request, owner), {
    ...request,
    to,
    account: owner && describeAccount(owner, to),
    token: link?.token,
  });
  const expires_at = new Date(link?.expires_at ?? now(tx, DAY));
  await enqueue(tx, topicsOf({ ...request, kind }).mail, { to, ...message }, expires_at);
}

/** Which mail the holder of an address should get, if any. */
async function kindFor(
  tx: Transaction,
  asked: MailKind,
  owner: Account,
): Promise<MailKind | undefined> {
  if (asked === "already_registered" && owner.ownership === "claimed") {
    await saveAccount(tx.db, owner, { ownership: "contested" });
    await voidLinks(tx, owner.id, { purpose: "verify" });
  }
  if (asked !== "verify") return asked;
  if (owner.email_verified) return undefined;
  // The account may be a stranger's, and the reader of the address must not confirm it by mistake.
  return owner.ownership === "contested" || owner.ownership === "awaiting_code"
    ? "reset"
    : "verify";
}

async function lockOwner({ db }: Transaction, email: string): Promise<Account | undefined> {
  const found = await findAccount(db, email);
  const account = found && (await lockAccount(db, found.id));
  return account?.email && account.email === found?.email ? account : undefined;
}

async function isWithinLimits(
  tx: Transaction<"patienceMs" | "log">,
  { kind, to, link, network: askedFrom }: WaitingRequest,
): Promise<boolean> {
  const subject = tx.secrets.mac("mail", kind, accountKey(to));
  const network = (kind === "verify" && askedFrom) || subject;
  try {
    const lifeMs = link ? new Date(link.expires_at).getTime() - tx.clock() : Infinity;
    const windowMs = Math.min(PER_RECIPIENT.windowMs, lifeMs);
    const limits = [{ ...PER_RECIPIENT, windowMs }, VERIFICATIONS_PER_NETWORK];
    await countUse(tx, { kind: "mail", subject, network }, limits);
    return true;
  } catch (error) {
    if (!hasCode(error, "rate_limited")) throw error;
    tx.log.warn({ kind, network: askedFrom }, "Dropped a mail, since too many were asked for");
    return false;
  }
}
