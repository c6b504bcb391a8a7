import { GatehouseError } from "../../../shared/errors.ts";
import { HOUR, MINUTE } from "../../runtime/clock.ts";
import { type Account, lockAccount } from "../accounts/store.ts";
import { audit } from "../audit.ts";
import { type Call, type Hashing, type Transaction, transaction } from "../call.ts";
import { hasSignedInFrom } from "../known-networks.ts";
import { networkOf } from "../network.ts";
import { countAttempt, type Limit } from "../throttle.ts";
import { requirePasswords } from "./rules.ts";

const OWN_LIMIT: Limit = { failures: 10, windowMs: 15 * MINUTE, per: ["subject", "network"] };
/**
 * These stop guessing at many accounts, and from many addresses. They spare an account at the
 * addresses that its owner uses, so that other people's failures lock no one out.
 */
const STRANGER_LIMITS: Limit[] = [
  { failures: 100, windowMs: 15 * MINUTE, per: ["network"] },
  { failures: 100, windowMs: HOUR, per: ["subject", "stranger"] },
];

/** An account as it was when its password was found to be right. */
export interface Proof {
  account: Account;
  hashIsOutdated: boolean;
}

/**
 * The only place that checks a password, so that every such route shares the throttle. For an
 * unknown account pass the key that was looked up: it gets the same limits and the same work.
 */
export async function checkPassword(
  call: Call<Hashing>,
  accountOrKey: Account | string,
  password: string,
): Promise<Proof | undefined> {
  requirePasswords(call.config);
  const account = typeof accountOrKey === "string" ? undefined : accountOrKey;
  // People mistype their password into the name field, so an unknown name is never stored.
  const subject = account ? String(account.id) : call.secrets.mac("attempt", String(accountOrKey));
  const network = networkOf(call.address);

  return call.hasher.admit(async () => {
    const stranger = !(await hasSignedInFrom(call, account?.id ?? 0, network));
    const limits = stranger ? [OWN_LIMIT, ...STRANGER_LIMITS] : [OWN_LIMIT];
    const attempt = await countAttempt(
      call,
      { kind: "password", subject, network, stranger },
      limits,
    );

    const verdict = await call.passwordRule.verify(call.hasher, account?.password_hash, password);
    if (account && verdict !== "wrong") {
      await attempt.forget(call);
      return { account, hashIsOutdated: verdict === "right_but_outdated" };
    }
    await transaction(call, async (tx) => {
      await attempt.fail(tx);
      await audit(tx, "sign_in_failed", account, account ? "wrong password" : "unknown account");
    });
    return undefined;
  });
}

/**
 * Locks the account, and returns it as it is now. Any proof takes time: the password may have been
 * changed, the account disabled or deleted, or the session that gave the proof ended.
 */
export async function redeemProof(
  tx: Transaction,
  { account, session }: Pick<Proof, "account"> & { session?: { id: number } },
): Promise<Account> {
  const current = await lockAccount(tx.db, account.id);
  if (current?.password_version !== account.password_version) {
    throw new GatehouseError("invalid_credentials");
  }
  if (current.disabled) throw new GatehouseError("account_disabled");
  if (session) {
    const row = tx.db.selectFrom("sessions").select("id").where("id", "=", session.id);
    if (!(await row.executeTakeFirst())) throw new GatehouseError("token_revoked");
  }
  return current;
}
