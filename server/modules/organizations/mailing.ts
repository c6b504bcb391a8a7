import {
  accountKey,
  DAY,
  GatehouseError,
  HOUR,
  isAdmin,
  networkOf,
  now,
  PATHS,
  requestMail,
  SECOND,
} from "../../index.ts";
import { settings } from "./settings.ts";
import type { SignedInTransaction } from "./standing.ts";

// Anyone who can register can make an organisation, and then have Gatehouse mail whom they like.

/** Below the core's limit on mail to one recipient, so that no link is replaced by one that is not sent. */
const PER_RECIPIENT = 4;
/** So that more accounts buy little more. */
const SENDERS_PER_NETWORK = 4;
const NAME_IN_MAIL = 40;

/** Words and nothing else. With no dot, colon, slash or @, a mail program finds no link in it. */
export function nameInMail(name: string): string {
  const words = name.normalize("NFKC").match(/[\p{L}\p{N}&][\p{L}\p{M}\p{N}&'’-]*/gu) ?? [];
  const characters = [...words.join(" ")];
  const isWhole = characters.length > 0 && characters.length <= NAME_IN_MAIL;
  return characters.slice(0, NAME_IN_MAIL).join("") + (isWhole ? "" : "…");
}

/** The sender's account must be locked, so that their parallel requests are counted in turn. */
export async function mailInvitation(
  tx: SignedInTransaction,
  to: string,
  organizationName: string,
  link: { token: string; expires_at: Date },
): Promise<void> {
  await countMailing(tx, to);
  await requestMail(tx, {
    kind: "organization_invitation",
    to,
    link,
    // For the language of an account that has the address.
    account: "optional",
    page: PATHS.acceptInvitation,
    values: { organization: nameInMail(organizationName) },
  });
}

async function countMailing(tx: SignedInTransaction, to: string): Promise<void> {
  const mailing = {
    sender_id: tx.user.id,
    network: tx.secrets.mac("invitation network", networkOf(tx.address)),
    recipient: tx.secrets.mac("invitation recipient", accountKey(to)),
  };
  async function limit(
    column: keyof typeof mailing,
    most: number,
    windowMs: number,
    message: string,
  ) {
    const lastAllowed = await tx.db
      .selectFrom("auth_organization_mailings")
      .select("created_at")
      .where(column, "=", mailing[column])
      .where("created_at", ">", now(tx, -windowMs))
      .orderBy("created_at", "desc")
      .limit(1)
      .offset(most - 1)
      .executeTakeFirst();
    if (!lastAllowed) return;
    const waitMs = lastAllowed.created_at.getTime() + windowMs - tx.clock();
    throw new GatehouseError("rate_limited", {
      message,
      retryAfterSeconds: Math.ceil(waitMs / SECOND),
    });
  }

  // A site admin can invite any number of people to the site anyway.
  if (!isAdmin(tx.user)) {
    const perDay = settings.of(tx.config).invitationsPerDay;
    await limit("sender_id", perDay, DAY, `You can send ${perDay} invitations a day.`);
    const fromHere = "Too many invitations were sent from your network today.";
    await limit("network", perDay * SENDERS_PER_NETWORK, DAY, fromHere);
  }
  await limit(
    "recipient",
    PER_RECIPIENT,
    HOUR,
    "This address has been invited too often. Try again later.",
  );
  const row = { ...mailing, created_at: now(tx) };
  await tx.db.insertInto("auth_organization_mailings").values(row).execute();
}
