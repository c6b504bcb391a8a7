import type { Selectable } from "kysely";
import { fieldError, GatehouseError, notFound } from "../../../shared/errors.ts";
import type { Acceptance, NewInvitation } from "../../../shared/invitations.ts";
import { accountKey } from "../../../shared/names.ts";
import type { ListQuery, Page } from "../../../shared/paging.ts";
import { readPage, searchText } from "../../db/records/paging.ts";
import { insertRow } from "../../db/rows.ts";
import type { InvitationsTable } from "../../db/tables.ts";
import { DAY, HOUR } from "../../runtime/clock.ts";
import { audit } from "../audit.ts";
import {
  type Call,
  type Granting,
  type Hashing,
  isAdmin,
  now,
  type SignedInCall,
  transaction,
} from "../call.ts";
import { spentLink } from "../recovery/links.ts";
import { requestMail } from "../recovery/mail.ts";
import { hashToken, randomToken } from "../secrets/random-tokens.ts";
import type { IssuedGrant } from "../sessions/grant.ts";
import { countUse, type Limit } from "../throttle.ts";
import { prepareAccount } from "./create.ts";
import { addAndSignIn, byPasswordOrLink } from "./register.ts";
import { findAccount, lockAccount } from "./store.ts";

const LIFETIME_MS = 7 * DAY;
/** Below the limit on mail to one recipient, so that a link is never replaced by one that is not sent. */
const PER_ADDRESS: Limit = { failures: 4, windowMs: HOUR, per: ["subject"] };

export type Invitation = Omit<Selectable<InvitationsTable>, "roles"> & { roles: string[] };

function toInvitation(row: Selectable<InvitationsTable>): Invitation {
  return { ...row, roles: row.roles.split(" ") };
}

/** There is no account until it is accepted. It replaces any earlier one to the same address. */
export async function invite(
  call: SignedInCall<"patienceMs">,
  { email, roles = [] }: NewInvitation,
): Promise<Invitation> {
  const subject = call.secrets.mac("invitation", accountKey(email));
  const tooMany = "This address has been invited too often. Try again later.";
  await countUse(call, { kind: "invitation", subject, network: subject }, [PER_ADDRESS], tooMany);
  return transaction(call, async (tx) => {
    // A demotion withdraws the admin's invitations under this lock, and so cannot miss this one.
    const inviter = await lockAccount(tx.db, call.user.id);
    if (!inviter || inviter.disabled || !isAdmin(inviter)) throw new GatehouseError("forbidden");
    if (await findAccount(tx.db, email))
      throw fieldError("conflict", "email", "An account with this email address exists.");

    const link = { token: randomToken(), expires_at: now(tx, LIFETIME_MS) };
    const row = {
      token_hash: hashToken(link.token),
      email,
      email_key: accountKey(email),
      roles: [...new Set(["user", ...roles])].sort().join(" "),
      invited_by: inviter.id,
      search_text: searchText(email),
      created_at: now(tx),
      expires_at: link.expires_at,
    };
    await tx.db.deleteFrom("user_invitations").where("email_key", "=", row.email_key).execute();
    const invitation = toInvitation({
      ...row,
      id: await insertRow(tx.db, "user_invitations", row),
    });
    await audit(tx, "user_invited", undefined, `${email}; roles: ${invitation.roles.join(", ")}`);
    await requestMail(tx, { kind: "invitation", to: email, link });
    return invitation;
  });
}

export async function listInvitations(call: Call, query: ListQuery): Promise<Page<Invitation>> {
  const page = await readPage(call.db, openInvitations(call), query);
  return { ...page, data: page.data.map(toInvitation) };
}

export function revokeInvitation(call: Call, id: number): Promise<void> {
  return transaction(call, async (tx) => {
    const row = await openInvitations(tx).where("id", "=", id).forUpdate().executeTakeFirst();
    if (!row) throw notFound("invitation");
    await tx.db.deleteFrom("user_invitations").where("id", "=", id).execute();
    await audit(tx, "invitation_revoked", undefined, row.email);
  });
}

export async function findInvitation(call: Call, token: string): Promise<Invitation | undefined> {
  const row = await openInvitations(call)
    .where("token_hash", "=", hashToken(token))
    .executeTakeFirst();
  return row && toInvitation(row);
}

/** It works while registration is closed, and the link has proved the address. */
export async function acceptInvitation(
  call: Call<Hashing | Granting>,
  { token, username, name, password }: Acceptance,
): Promise<IssuedGrant> {
  const invitation = await findInvitation(call, token);
  if (!invitation) throw spentLink();
  const { id, email, roles } = invitation;
  const fields = await prepareAccount(call, {
    username,
    name,
    password,
    email,
    roles,
    email_verified: true,
  });
  return addAndSignIn(call, fields, byPasswordOrLink(call, password), {
    async first({ db }) {
      const spent = await db
        .deleteFrom("user_invitations")
        .where("id", "=", id)
        .executeTakeFirstOrThrow();
      if (spent.numDeletedRows === 0n) throw spentLink();
    },
  });
}

function openInvitations(call: Call) {
  return call.db.selectFrom("user_invitations").selectAll().where("expires_at", ">", now(call));
}
