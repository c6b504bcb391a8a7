import { isDeepStrictEqual } from "node:util";
import type { Account, AccountFields } from "../../auth/accounts/store.ts";
import type { Call } from "../../auth/call.ts";
import { isObject } from "../columns/values.ts";
import { totpSecretsOf } from "../totp-secrets.ts";
import type { Earlier } from "./earlier.ts";
import type { Candidate, Run } from "./run.ts";
import type { Update } from "./update.ts";

/** What release 0.1.0 read from a file, or should have. */
const ESSENTIAL = /^(email|email_verified|name|roles|disabled|password_hash|totp_secret)$/;

/** What a row says that its account does not. A row that is silent on a ban or a hash removes neither. */
export async function compare(
  call: Call,
  run: Run,
  candidate: Candidate,
  earlier: Earlier,
): Promise<Update> {
  const { person } = candidate;
  const { account, record, isUntouched } = earlier;
  const changes: Partial<AccountFields> = Object.fromEntries(
    Object.entries(person.account).filter(
      ([key, value]) =>
        value !== undefined && !isDeepStrictEqual(value, account[key as keyof Account]),
    ),
  );
  // Whoever vouched for the old address did not vouch for the new one.
  if (changes.email && account.email_verified && !person.account.email_verified)
    changes.email_verified = false;

  const stored = person.totp && (await totpSecretsOf(call, [account])).get(account.id);
  const totp = stored === person.totp ? undefined : person.totp;
  const modules = await missingFromModules(call, account.id, person.modules);
  let differences = [
    ...Object.keys(changes),
    ...(totp ? ["totp_secret"] : []),
    ...Object.keys(modules),
  ];

  const isSameRow = record.row_mac === candidate.row_mac;
  // A sign-in changes these, whatever the file says.
  if (!isUntouched) {
    const hasNewHash = account.password_hash !== person.givenHash && isSameRow;
    differences = differences.filter(
      (key) => key !== "last_sign_in_at" && !(key === "password_hash" && hasNewHash),
    );
  }
  // Release 0.1.0 kept too little to tell a mended row from a changed account. Running its command
  // again complains only of what must have been lost.
  if (!record.user_id && isSameRow && !(run.update && isUntouched)) {
    const isLost = (key: string): boolean =>
      isUntouched
        ? ESSENTIAL.test(key)
        : key === "password_hash" ||
          (key === "disabled" && !account.disabled) ||
          (key === "totp_secret" && !account.totp_enabled);
    differences = differences.filter(isLost);
  }
  return { candidate, earlier, changes, totp, modules, differences };
}

async function missingFromModules(
  { db, plugs }: Call,
  userId: number,
  given: Record<string, unknown> = {},
): Promise<Record<string, unknown>> {
  const missing: Record<string, unknown> = {};
  for (const transfer of plugs.transfers.filter(({ key }) => key in given)) {
    const exported = (await transfer.export(db, [userId])).get(userId);
    const held = transfer.schema.safeParse(JSON.parse(JSON.stringify(exported ?? null))).data;
    const data = given[transfer.key];
    if (Array.isArray(data) && Array.isArray(held)) {
      const items = data.filter((item) => !held.some((other) => isPartOf(item, other)));
      if (items.length > 0) missing[transfer.key] = items;
    } else if (!isPartOf(data, held)) missing[transfer.key] = data;
  }
  return missing;
}

/** A module may store more than it was given. */
function isPartOf(part: unknown, whole: unknown): boolean {
  if (!isObject(part) || !isObject(whole)) return isDeepStrictEqual(part, whole);
  return Object.entries(part).every(
    ([key, value]) => value === undefined || value === null || isDeepStrictEqual(value, whole[key]),
  );
}
