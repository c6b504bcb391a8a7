import { setImmediate as yieldToRequests } from "node:timers/promises";
import { hasCode } from "../../../shared/errors.ts";
import { accountKey } from "../../../shared/names.ts";
import { type MailKind, MESSAGES } from "../../mail/messages.ts";
import { DAY, MINUTE } from "../../runtime/clock.ts";
import { type Account, findAccount, lockAccount, saveAccount } from "../accounts/store.ts";
import { type Call, now, type Transaction, transaction } from "../call.ts";
import { countAttempt, type Limit } from "../throttle.ts";
import { createLink, type Link, voidLinks } from "./links.ts";
import { enqueueMail } from "./outbox.ts";

/**
 * For each kind of mail apart, so that a flood of one hides no warning of another. The window is a
 * reset link's life, so whoever is at the limit holds a link that works.
 */
const PER_RECIPIENT: Limit = { failures: 5, windowMs: 30 * MINUTE, per: ["subject"] };

export interface MailRequest {
  kind: MailKind;
  to: string;
  /** Without it, the account is whichever has the address when the request is handled. */
  username?: string;
  /** A link that was made already. */
  link?: Link;
}

/**
 * Asks for a mail. This one insert is all that happens inside a request, whether or not the address
 * is known, so that neither the reply nor its timing tells.
 */
export async function requestMail({ db, secrets }: Call, request: MailRequest): Promise<void> {
  await db
    .insertInto("mail_requests")
    .values({ sealed: secrets.seal("mail request", JSON.stringify(request)) })
    .execute();
}

/** Tells an account's address of a change, if it has one. */
export async function notify(
  tx: Transaction,
  kind: MailKind,
  { email, username }: Account,
): Promise<void> {
  if (email) await requestMail(tx, { kind, to: email, username });
}

/** Turns the waiting requests into mails, or into nothing. */
export async function handleMailRequests(call: Call, signal?: AbortSignal): Promise<void> {
  const waiting = await call.db
    .selectFrom("mail_requests")
    .selectAll()
    .orderBy("id")
    .limit(500)
    .execute();
  for (const { id, sealed } of waiting) {
    if (signal?.aborted) return;
    await transaction(call, async (tx) => {
      // Whichever node deletes the request handles it.
      const deletion = tx.db.deleteFrom("mail_requests").where("id", "=", id);
      if ((await deletion.executeTakeFirstOrThrow()).numDeletedRows === 0n) return;
      await handle(tx, JSON.parse(tx.secrets.open("mail request", sealed)));
    });
    await yieldToRequests();
  }
}

async function handle(tx: Transaction, request: MailRequest): Promise<void> {
  const owner = request.username ? undefined : await lockOwner(tx, request.to);
  if (request.kind === "verify" && owner?.email_verified) return;
  if (request.kind === "already_registered" && owner?.ownership === "claimed") {
    await saveAccount(tx.db, owner, { ownership: "contested" });
    await voidLinks(tx, owner.id, { purpose: "verify" });
  }
  // Two people have chosen a password for this address. Its reader must not confirm the wrong one.
  const kind =
    request.kind === "verify" && owner?.ownership === "contested" ? "reset" : request.kind;
  // To the address as it is stored, never to a look-alike that was typed.
  const [to, username] = [owner?.email ?? request.to, owner?.username ?? request.username];
  if (!username || !(await isWithinLimit(tx, kind, to))) return;

  const needsLink = owner && (kind === "verify" || kind === "reset");
  const link = needsLink ? await createLink(tx, kind, owner.id, to) : request.link;
  const { publicUrl } = tx.config;
  const message = MESSAGES[kind]({
    site: new URL(publicUrl).host,
    publicUrl,
    username,
    token: link?.token ?? "",
  });
  await enqueueMail(tx, { to, ...message }, new Date(link?.expires_at ?? now(tx, DAY)));
}

async function lockOwner({ db }: Transaction, email: string): Promise<Account | undefined> {
  const found = await findAccount(db, email);
  const account = found && (await lockAccount(db, found.id));
  return account?.email && account.email === found?.email && !account.disabled
    ? account
    : undefined;
}

async function isWithinLimit(tx: Transaction, kind: MailKind, to: string): Promise<boolean> {
  const subject = tx.secrets.mac("mail", kind, accountKey(to));
  try {
    const sent = await countAttempt(
      tx,
      { kind: "mail", subject, network: subject, stranger: false },
      [PER_RECIPIENT],
    );
    await sent.fail(tx);
    return true;
  } catch (error) {
    if (hasCode(error, "rate_limited")) return false;
    throw error;
  }
}
