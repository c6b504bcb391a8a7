import { KEY_LIMITS, mayMakeKeys } from "../../../shared/modules/api-keys/rules.ts";
import type { KeyFields, NewKey } from "../../../shared/modules/api-keys/schemas.ts";
import {
  type Account,
  audit,
  type Call,
  type ErrorKind,
  fieldError,
  GatehouseError,
  type Hashing,
  hashToken,
  insertRow,
  lockAccount,
  notFound,
  notify,
  now,
  redeemProof,
  requireConfirmed,
  type SignedInCall,
  searchText,
  type Transaction,
  textKey,
  transaction,
} from "../../index.ts";
import { makeKey, startOf } from "./format.ts";
import { settings } from "./settings.ts";
import { findKeys, type Key, removeKey, toKey } from "./store.ts";

export const WAY_IN = "api_key";

export const TOO_MANY_KEYS: ErrorKind = {
  code: "too_many_keys",
  status: 409,
  message: `An account can have ${KEY_LIMITS.perOwner} API keys. Delete one first.`,
};

type Created = Key & { key: string };

export async function createOwnKey(call: SignedInCall<Hashing>, input: NewKey): Promise<Created> {
  const proof = await requireConfirmed(call, input);
  return transaction(call, async (tx) => addKey(tx, await redeemProof(tx, proof), input));
}

/** Only for a service account: with a person's key, an admin could act in that person's name. */
export async function createServiceKey(
  call: SignedInCall<Hashing>,
  { id, ...input }: NewKey & { id: number },
): Promise<Created> {
  await requireConfirmed(call, input);
  return transaction(call, async (tx) => {
    const owner = await lockOwner(tx, id);
    if (owner.service) return addKey(tx, owner, input);
    const message = "This is no service account. People make their own keys.";
    throw new GatehouseError("conflict", { message });
  });
}

export async function lockOwner(tx: Transaction, id: number): Promise<Account> {
  const owner = await lockAccount(tx.db, id);
  if (!owner) throw notFound("user");
  return owner;
}

/** The owner must be locked. */
export async function addKey(tx: Transaction, owner: Account, fields: KeyFields): Promise<Created> {
  await requireAllowed(tx, owner, fields);
  const { name, roles, expires_at = null } = fields;
  const key = makeKey(tx.secrets);
  const start = startOf(key);
  const row = {
    user_id: owner.id,
    name,
    key_hash: hashToken(key),
    start,
    roles: roles ? [...new Set(roles)].sort().join(" ") : null,
    expires_at,
    last_used_at: null,
    created_at: now(tx),
    sort_text: textKey(name),
    search_text: searchText(name, start, owner.username),
  };
  const id = await insertRow(tx.db, "auth_api_keys", row);
  await audit(tx, "api_key_created", owner, name, { api_key: { id, name } });
  await notify(tx, "sign_in_method_added", owner, [{ kind: WAY_IN, name }]);
  return { ...toKey(tx, { ...row, id }), key };
}

async function requireAllowed(tx: Transaction, owner: Account, fields: KeyFields): Promise<void> {
  if (!owner.service && !mayMakeKeys(settings.of(tx.config).makers, owner))
    throw new GatehouseError("forbidden", {
      message: "This account may not make keys. The setting API_KEYS names the roles that may.",
    });
  // It has never signed in, and would be deleted under the key.
  if (owner.expires_at) throw new GatehouseError("email_unverified");

  const lacking = fields.roles?.find((role) => !owner.roles.includes(role));
  if (lacking) throw fieldError("invalid_input", "roles", `The owner lacks the role ${lacking}.`);
  if (fields.expires_at && fields.expires_at <= now(tx))
    throw fieldError("invalid_input", "expires_at", "Must be in the future.");
  if ((await findKeys(tx, { user_id: owner.id })).length >= KEY_LIMITS.perOwner)
    throw new GatehouseError(TOO_MANY_KEYS);
}

/** With `user_id`, someone else's key is as unknown as one that does not exist. */
export async function deleteKey(call: Call, which: { id: number; user_id?: number }): Promise<Key> {
  const [key] = await findKeys(call, which);
  if (!key) throw notFound("API key");
  const { id, name, user_id } = key;
  return transaction(call, async (tx) => {
    const owner = await lockAccount(tx.db, user_id);
    if (!owner || (await findKeys(tx, { id })).length === 0) throw notFound("API key");
    await removeKey(tx, user_id, id);
    await audit(tx, "api_key_deleted", owner, name, { api_key: { id, name } });
    return key;
  });
}
