import { randomInt } from "node:crypto";
import {
  type Account,
  audit,
  type Call,
  hasCode,
  now,
  randomToken,
  Tickets,
  type Transaction,
  transaction,
} from "../../index.ts";
import { countCode, countGuess, countRequest, LIFETIME_MS } from "./limits.ts";
import type { MailCodesTable } from "./tables.ts";

/** Whom a code was mailed to. With no `userId`, the address had no account at the time. */
export interface Recipient {
  email: string;
  userId?: number;
  /** For a confirmation: the session that asked. */
  sessionId?: number;
}

export type LiveCode = MailCodesTable & Recipient;

export interface NewCode {
  code: string;
  token: string;
  expires_at: Date;
}

/** As tickets, so that whatever stops an account's flows, such as a new address, voids its codes. */
const RECIPIENTS = new Tickets<Recipient>("mailed code", LIFETIME_MS);

/** Undoes the spaces and hyphens with which people type digits. */
export function tidy(code: string): string {
  return code.normalize("NFKC").replace(/[\s-]/g, "");
}

const macOfCode = ({ secrets }: Call, subject: string, code: string): string =>
  secrets.mac("mailed code", subject, tidy(code));
const macOfLink = ({ secrets }: Call, token: string): string => secrets.mac("mailed link", token);

/** Stores a new code and has `mail` send it, unless the subject has all the codes that it may. */
export async function issueCode(
  call: Call<"patienceMs">,
  subject: string,
  recipient: Recipient,
  mail: (tx: Transaction, made: NewCode) => Promise<void>,
): Promise<void> {
  // Before it is counted, so that it cannot outlive its place in the count.
  const expires_at = now(call, LIFETIME_MS);
  await countRequest(call);
  try {
    await countCode(call, subject);
  } catch (error) {
    // A stranger may have done the asking. The owner then holds codes, and must get on to typing one.
    if (hasCode(error, "rate_limited") && (await findLive(call, { subject }))) return;
    throw error;
  }
  // It never begins with 0, which a program that holds it as a number would lose.
  const [code, token] = [String(randomInt(10_000_000, 100_000_000)), randomToken()];
  const macs = { code_mac: macOfCode(call, subject, code), link_mac: macOfLink(call, token) };
  await transaction(call, async (tx) => {
    const ticket = await RECIPIENTS.issue(tx, recipient, recipient.userId);
    await tx.db
      .insertInto("auth_mail_codes")
      .values({ ...macs, subject, ticket, expires_at })
      .execute();
    await mail(tx, { code, token, expires_at });
  });
}

/** The only place that checks typed digits, so every guess is counted. `account` is for the audit log. */
export async function findByCode(
  call: Call<"patienceMs">,
  subject: string,
  code: string,
  account: Account | undefined,
): Promise<LiveCode | undefined> {
  const guess = await countGuess(call, subject);
  const found = await findLive(call, { subject, code_mac: macOfCode(call, subject, code) });
  if (found) await guess.forget(call);
  else {
    await transaction(call, async (tx) => {
      await guess.fail(tx);
      await audit(tx, "sign_in_failed", account, "wrong mailed code");
    });
  }
  return found;
}

/** A token cannot be guessed, so no limit applies. That leaves a way in for an owner under attack. */
export function findByLink(call: Call, token: string): Promise<LiveCode | undefined> {
  return findLive(call, { link_mac: macOfLink(call, token) });
}

async function findLive(call: Call, macs: Partial<MailCodesTable>): Promise<LiveCode | undefined> {
  const row = await call.db
    .selectFrom("auth_mail_codes")
    .selectAll()
    .where((eb) => eb.and(macs))
    .where("expires_at", ">", now(call))
    .orderBy("expires_at", "desc")
    .executeTakeFirst();
  const recipient = row && (await RECIPIENTS.read(call, row.ticket));
  return recipient && { ...row, ...recipient };
}

/** Uses a code up, with the subject's others. False if it was used or voided since it was found. */
export async function spendCode(
  tx: Transaction,
  { link_mac, subject, ticket }: LiveCode,
): Promise<boolean> {
  const codes = tx.db.deleteFrom("auth_mail_codes");
  const { numDeletedRows } = await codes.where("link_mac", "=", link_mac).executeTakeFirstOrThrow();
  if (numDeletedRows === 0n || !(await RECIPIENTS.spend(tx, ticket))) return false;
  await codes.where("subject", "=", subject).execute();
  return true;
}
