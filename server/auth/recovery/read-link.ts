import type { LinkFacts } from "../../../shared/recovery.ts";
import { isSetupLink } from "../accounts/first-admin.ts";
import { findInvitation } from "../accounts/invitations.ts";
import { accountsById } from "../accounts/store.ts";
import type { Call } from "../call.ts";
import { findLink, spentLink } from "./links.ts";

/** Lets a page say at once that its link is spent, and whose address it is about. It spends nothing. */
export async function readLink(call: Call, token: string): Promise<LinkFacts> {
  if (await isSetupLink(call, token)) return { purpose: "setup", email: null, can_release: false };
  const invitation = await findInvitation(call, token);
  if (invitation) return { purpose: "invitation", email: invitation.email, can_release: false };

  const { purpose, email, user_id } = await findLink(call, token, ["reset", "verify", "change"]);
  const account = (await accountsById(call.db, [user_id])).get(user_id);
  if (!account || account.disabled) throw spentLink();
  return { purpose, email, can_release: purpose === "reset" && !account.email_verified };
}
