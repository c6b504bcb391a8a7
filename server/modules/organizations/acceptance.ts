import type { InvitationFacts, Newcomer } from "../../../shared/modules/organizations/schemas.ts";
import {
  type Account,
  accountKey,
  accountsById,
  byPasswordOrLink,
  type Call,
  findAccount,
  GatehouseError,
  type Granting,
  type Hashing,
  hashToken,
  type IssuedGrant,
  lockAccount,
  markVerified,
  refuseDerived,
  register,
  type SignedInCall,
  spentLink,
  type Transaction,
  transaction,
} from "../../index.ts";
import { WRONG_ACCOUNT } from "./errors.ts";
import { findInvitation, type Invitation } from "./invitations.ts";
import { addMember } from "./membership.ts";
import type { OwnOrganization } from "./organizations.ts";
import { refuseOrganizationToken } from "./standing.ts";
import { organizations } from "./store.ts";

async function invitationOf(call: Call, token: string): Promise<Invitation> {
  const invitation = await findInvitation(call, { token_hash: hashToken(token) });
  if (!invitation) throw spentLink();
  return invitation;
}

/** For the reader of the mail. It spends nothing. */
export async function readInvitation(call: Call, token: string): Promise<InvitationFacts> {
  const { organization_id, invited_by, email, roles } = await invitationOf(call, token);
  const sender = (await accountsById(call.db, [invited_by])).get(invited_by);
  return {
    organization: await organizations.get(call.db, { id: organization_id }),
    email,
    roles,
    sender: sender?.email_verified ? sender.email : null,
    user_id: (await findAccount(call.db, email))?.id ?? null,
  };
}

export function accept(call: SignedInCall, token: string): Promise<OwnOrganization> {
  refuseOrganizationToken(call, "accept an invitation");
  return transaction(call, async (tx) => {
    const account = await lockAccount(tx.db, call.user.id);
    if (!account) throw new GatehouseError("token_revoked");
    const { email_key } = await invitationOf(tx, token);
    if (accountKey(account.email ?? "") !== email_key) throw new GatehouseError(WRONG_ACCOUNT);
    if (!account.email_verified) await proveEmail(tx, account);
    return join(tx, account, token);
  });
}

/**
 * Only the registrant is signed in to an unverified account, and only the address's reader has the
 * link, so whoever shows both is both. Once two people have laid claim to it, that takes a reset.
 */
async function proveEmail(tx: Transaction & SignedInCall, account: Account): Promise<void> {
  await refuseDerived(tx, "verify an email address");
  if (account.ownership === "contested" || account.ownership === "awaiting_code") {
    const message = "Verify your email address before you accept this invitation.";
    throw new GatehouseError("email_unverified", { message });
  }
  await markVerified(tx, account, "by an invitation");
}

/** An ordinary registration, whose address the link has proved. It does not open one that is closed. */
export async function signUpInvited(
  call: Call<Hashing | Granting>,
  { token, ...input }: Newcomer,
): Promise<IssuedGrant> {
  const { email } = await invitationOf(call, token);
  const grant = await register(call, input, {
    ...byPasswordOrLink(call, input.password),
    provesEmail: email,
    attach: async (tx, account) => void (await join(tx, account, token)),
  });
  if (!grant) throw new Error("A registration with a proved address gave no grant.");
  return grant;
}

/** The account must be locked. Of two requests with one link, the second finds it gone. */
async function join(tx: Transaction, account: Account, token: string): Promise<OwnOrganization> {
  const { organization_id } = await invitationOf(tx, token);
  const organization = await organizations.lock(tx.db, { id: organization_id });
  const { id, roles } = await invitationOf(tx, token);
  await tx.db.deleteFrom("auth_organization_invitations").where("id", "=", id).execute();
  await addMember(tx, organization, account, roles);
  return { ...organization, roles };
}
