import {
  type Call,
  GatehouseError,
  redeemProof,
  requestMail,
  requireSignIn,
  type SignedInCall,
  transaction,
} from "../../index.ts";
import { findByCode, issueCode, spendCode, tidy } from "./codes.ts";
import { wrongCode } from "./errors.ts";

/** Apart from sign-in's, so that neither code does the other's job, and no stranger can lock these. */
const subjectOf = ({ secrets }: Call, userId: number): string =>
  secrets.mac("confirmation by mail", userId);

export async function mailConfirmationCode(call: SignedInCall<"patienceMs">): Promise<void> {
  const { account, session } = await requireSignIn(call);
  const { id: userId, email } = account;
  if (!email || !account.email_verified) {
    const message = "A code can be mailed only to a verified email address.";
    throw new GatehouseError("email_unverified", { message });
  }
  const recipient = { email, userId, sessionId: session.id };
  await issueCode(call, subjectOf(call, userId), recipient, (tx, { code, expires_at }) =>
    requestMail(tx, {
      kind: "confirmation_code",
      to: email,
      owner: account,
      isUrgent: true,
      code,
      // The mail has no link, but is worth sending for no longer than the code lasts.
      link: { token: "", expires_at },
    }),
  );
}

/** False for what is not eight digits, such as a code from an authenticator app. */
export async function confirmWith(call: SignedInCall<"patienceMs">, code = ""): Promise<boolean> {
  if (!/^\d{8}$/.test(tidy(code))) return false;
  const { account, session } = await requireSignIn(call);
  const found = await findByCode(call, subjectOf(call, account.id), code, account);
  if (found?.sessionId !== session.id) throw wrongCode();
  await transaction(call, async (tx) => {
    const { email, email_verified } = await redeemProof(tx, { account });
    if (!email_verified || email !== found.email || !(await spendCode(tx, found)))
      throw wrongCode();
  });
  return true;
}
