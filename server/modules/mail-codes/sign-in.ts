import {
  type CodeRequest,
  type CodeSignIn,
  LINK_PAGE,
} from "../../../shared/modules/mail-codes/schemas.ts";
import {
  accountKey,
  admit,
  type Call,
  checkReturnUrl,
  FAULTS,
  fieldError,
  findAccount,
  type GatehouseError,
  type Granting,
  type Hashing,
  hasCode,
  type IssuedGrant,
  register,
  requestMail,
  type Transaction,
} from "../../index.ts";
import { findByCode, findByLink, issueCode, type LiveCode, spendCode } from "./codes.ts";
import { wrongCode } from "./errors.ts";

const subjectOf = ({ secrets }: Call, email: string): string =>
  secrets.mac("sign-in by mail", accountKey(email));

const spentLink = (): GatehouseError => fieldError("invalid_input", "token", FAULTS.link_spent);

/** A code is made for every address alike. Whether it is sent is decided after the reply. */
export async function mailSignInCode(
  call: Call<"patienceMs">,
  request: CodeRequest,
): Promise<void> {
  const { email } = request;
  const returnTo = checkReturnUrl(call.config, request.return);
  const recipient = { email, userId: (await findAccount(call.db, email))?.id };
  await issueCode(call, subjectOf(call, email), recipient, (tx, { code, ...link }) =>
    requestMail(tx, {
      kind: "sign_in_code",
      to: email,
      account: tx.config.registration === "open" ? "optional" : "required",
      isUrgent: true,
      page: LINK_PAGE,
      code,
      link,
      returnTo,
    }),
  );
}

/** Lets the page say whom the link signs in as, since anyone can pass their own link on. */
export async function readLink(call: Call, token: string): Promise<{ email: string }> {
  const found = await findByLink(call, token);
  if (!found) throw spentLink();
  return found;
}

export async function signInByMail(
  call: Call<Hashing | Granting>,
  { email = "", code = "", token }: CodeSignIn,
): Promise<IssuedGrant> {
  if (token) return enter(call, await findByLink(call, token), spentLink);
  const account = await findAccount(call.db, email);
  return enter(call, await findByCode(call, subjectOf(call, email), code, account), wrongCode);
}

async function enter(
  call: Call<Hashing | Granting>,
  found: LiveCode | undefined,
  refusal: () => GatehouseError,
): Promise<IssuedGrant> {
  const account = found && (await findAccount(call.db, found.email));
  // It opens only the account that had the address when it was mailed, and only while that has it.
  if (!found || account?.id !== found.userId) throw refusal();

  const shown = { method: "mail", amr: ["email"], provesEmail: found.email };
  const spend = async (tx: Transaction): Promise<undefined> => {
    if (!(await spendCode(tx, found))) throw refusal();
  };
  if (account) return admit(call, { ...shown, account, redeem: spend });
  try {
    // There is always a grant for an address that has been proved.
    return (await register(call, {}, { ...shown, attach: spend })) as IssuedGrant;
  } catch (error) {
    // Another request has just made an account at this address.
    throw hasCode(error, "conflict") && error.fields?.email ? refusal() : error;
  }
}
