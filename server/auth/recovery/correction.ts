import { GatehouseError } from "../../../shared/errors.ts";
import { FAULTS } from "../../../shared/faults.ts";
import { accountKey } from "../../../shared/names.ts";
import type { EmailCorrection } from "../../../shared/recovery.ts";
import { askAboutAddress } from "../accounts/sign-up-hook.ts";
import { type Account, findAccount } from "../accounts/store.ts";
import { type Call, type Hashing, type Transaction, transaction } from "../call.ts";
import { checkPassword, redeemProof } from "../passwords/check.ts";
import { checkReturnUrl } from "../return-url.ts";
import { withCode } from "../totp/check.ts";
import { countAddressChange, mailChangeLink, mustVerify } from "./address.ts";

/** A change of address for someone who cannot sign in to make it, because they mistyped the first. */
export async function correctEmail(
  call: Call<Hashing | "hooks">,
  input: EmailCorrection,
): Promise<void> {
  const returnTo = checkReturnUrl(call.config, input.return);
  const name = input.username || input.email || "";
  const found = await findAccount(call.db, name);
  const proof = await checkPassword(call, found ?? accountKey(name), input.password);
  if (!proof) throw new GatehouseError("invalid_credentials");
  requireCorrectable(call, proof.account);
  if (proof.account.totp_enabled && !input.code) throw new GatehouseError("mfa_required");
  await countAddressChange(call, proof.account.id);
  // Or anyone could pass a rule about addresses with one that is not theirs, and then correct it.
  await askAboutAddress(call, proof.account, input.new_email);

  async function send(tx: Transaction, account: Account): Promise<void> {
    requireCorrectable(tx, account);
    await mailChangeLink(tx, account, input.new_email, returnTo);
  }
  if (proof.account.totp_enabled) await withCode(call, proof, input.code ?? "", send);
  else await transaction(call, async (tx) => send(tx, await redeemProof(tx, proof)));
}

function requireCorrectable({ config }: Call, account: Account): void {
  // The sign-in itself completes the proof that a reset began.
  if (!mustVerify(config, account) || account.ownership === "awaiting_code") {
    throw new GatehouseError("conflict", { message: FAULTS.can_sign_in });
  }
  if (account.ownership === "settled") {
    throw new GatehouseError("conflict", { message: FAULTS.admin_chose_email });
  }
}
