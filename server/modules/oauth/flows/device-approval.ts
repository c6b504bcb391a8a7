import type { DeviceQuestion } from "../../../../shared/modules/oauth/consent.ts";
import {
  type Call,
  countAttempt,
  type ErrorKind,
  fieldError,
  GatehouseError,
  type Limit,
  type LiveSession,
  MINUTE,
  networkOf,
  now,
} from "../../../index.ts";
import { auditClient } from "../clients/manage.ts";
import { admits } from "../clients/rules.ts";
import { appOf, type Client, getClient } from "../clients/store.ts";
import type { Access } from "../grants/access.ts";
import { approving, storeCode } from "../grants/codes.ts";
import { recordConsent } from "../grants/consents.ts";
import { wordsOf } from "../protocol/parameters.ts";
import type { DevicesTable } from "../tables.ts";
import { spellUserCode, userCodeMac } from "./device.ts";

const USER_CODE_INVALID: ErrorKind = {
  code: "user_code_invalid",
  status: 400,
  message: "This code is wrong or has expired.",
};
const ROLE_MISSING: ErrorKind = {
  code: "oauth_role_missing",
  status: 403,
  message: "Your account lacks the role that this app requires.",
};

/** Whoever guesses a code can sign a stranger's device in to an account of their own. */
const GUESSES: Limit[] = [
  { failures: 10, windowMs: 15 * MINUTE, per: ["subject"] },
  { failures: 30, windowMs: 15 * MINUTE, per: ["network"] },
];

type Guessing = Call<"patienceMs">;

export async function deviceQuestionOf(
  call: Guessing,
  browser: LiveSession,
  typed: string,
): Promise<DeviceQuestion> {
  const { client, access } = await findDevice(call, browser, typed);
  return { app: appOf(client), ...access, user_code: spellUserCode(typed) };
}

/** The person is always asked, even for a trusted client: someone else may have sent them the code. */
export async function decideDevice(
  call: Guessing,
  browser: LiveSession,
  { user_code, allow }: { user_code: string; allow: boolean },
): Promise<void> {
  const { device, client, access } = await findDevice(call, browser, user_code);
  const { code_hash, expires_at } = device;
  const { account, session } = browser;
  if (!allow) {
    const denial = call.db.updateTable("auth_oauth_devices").set({ is_denied: true });
    const result = await denial.where("code_hash", "=", code_hash).executeTakeFirstOrThrow();
    if (result.numUpdatedRows === 0n) throw wrongCode();
    return;
  }

  await approving(call, client, browser, async (tx) => {
    const consent_id = await recordConsent(tx, account, client, access);
    const { numDeletedRows } = await tx.db
      .deleteFrom("auth_oauth_devices")
      .where((eb) => eb.and({ code_hash, is_denied: false }))
      .executeTakeFirstOrThrow();
    if (numDeletedRows === 0n) throw wrongCode();
    const approval = { ...access, sessionId: session.id };
    await storeCode(tx, account.id, { code_hash, consent_id, expires_at }, approval);
    await auditClient(tx, "oauth_device_approved", client, account);
  });
}

async function findDevice(
  call: Guessing,
  { account }: LiveSession,
  typed: string,
): Promise<{ device: DevicesTable; client: Client; access: Access }> {
  const network = networkOf(call.address);
  const guess = { kind: "oauth_user_code", subject: String(account.id), network, stranger: false };
  const attempt = await countAttempt(call, guess, GUESSES);
  const device = await call.db
    .selectFrom("auth_oauth_devices")
    .selectAll()
    .where("user_code_mac", "=", userCodeMac(call, typed))
    .where("expires_at", ">", now(call))
    .executeTakeFirst();
  if (!device || device.is_denied) {
    await attempt.fail(call);
    throw wrongCode();
  }
  await attempt.forget(call);

  const client = await getClient(call.db, device.client);
  if (!admits(client, account)) throw new GatehouseError(ROLE_MISSING);
  return { device, client, access: { scopes: wordsOf(device.scope), resource: device.resource } };
}

function wrongCode(): GatehouseError {
  return fieldError(USER_CODE_INVALID, "user_code", USER_CODE_INVALID.message);
}
