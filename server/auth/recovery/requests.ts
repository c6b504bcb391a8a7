import { GatehouseError } from "../../../shared/errors.ts";
import type { LinkRequest } from "../../../shared/recovery.ts";
import { lockExistingAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, transaction } from "../call.ts";
import { requirePasswords } from "../passwords/rules.ts";
import { checkReturnUrl } from "../return-url.ts";
import { requestMail } from "./mail.ts";

/** For anyone, about any address. The reply is the same whether or not it is known. */
export async function askForLink(
  call: Call,
  kind: "reset" | "verify",
  request: LinkRequest,
): Promise<void> {
  if (kind === "reset") requirePasswords(call.config);
  const returnTo = checkReturnUrl(call.config, request.return);
  await requestMail(call, { kind, to: request.email, returnTo });
}

/** For an admin, who is told when no mail would be sent. */
export function sendReset(call: Call, userId: number): Promise<void> {
  return transaction(call, async (tx) => {
    requirePasswords(tx.config);
    const account = await lockExistingAccount(tx.db, userId);
    if (!account.email || account.disabled) {
      const message = account.disabled
        ? "This account is disabled. Enable it first."
        : "This account has no email address.";
      throw new GatehouseError("conflict", { message });
    }
    await audit(tx, "reset_sent", account);
    await requestMail(tx, { kind: "reset", to: account.email });
  });
}
