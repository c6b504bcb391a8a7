import { PASSKEYS_PER_ACCOUNT, passkeyNotes } from "../../../shared/modules/passkeys/schemas.ts";
import { type Transfer, z } from "../../index.ts";
import { bytes, credentialId, transports, userHandle } from "./responses.ts";
import { insertPasskey, type StoredPasskey } from "./store.ts";

const portable = z.strictObject({
  ...passkeyNotes.shape,
  credential_id: credentialId,
  public_key: bytes(),
  user_handle: userHandle,
  rp_id: z.hostname().toLowerCase(),
  counter: z.uint32().default(0),
  transports: transports.default([]),
  backed_up: z.boolean().default(false),
});
type Portable = z.input<typeof portable>;

export const transfer: Transfer = {
  key: "passkeys",
  schema: z.array(portable).max(PASSKEYS_PER_ACCOUNT),

  async export(db, userIds) {
    const byUser = new Map<number, Portable[]>();
    if (userIds.length === 0) return byUser;
    const rows = db.selectFrom("auth_passkeys").selectAll().where("user_id", "in", userIds);
    for (const row of await rows.orderBy("id").execute())
      byUser.set(row.user_id, [...(byUser.get(row.user_id) ?? []), toPortable(row)]);
    return byUser;
  },

  async import(tx, userId, data) {
    for (const passkey of data as z.output<typeof portable>[]) {
      const { name, created_at, last_used_at, transports, ...rest } = passkey;
      const credential = { ...rest, transports: transports.join(" ") };
      await insertPasskey(tx, userId, credential, { name, created_at, last_used_at });
    }
  },
};

function toPortable(row: StoredPasskey): Portable {
  const { name, credential_id, public_key, user_handle, rp_id, counter, backed_up } = row;
  return {
    name,
    credential_id,
    public_key,
    user_handle,
    rp_id,
    counter,
    transports: row.transports.split(" ").filter(Boolean),
    backed_up,
    created_at: row.created_at.toISOString(),
    last_used_at: row.last_used_at?.toISOString() ?? null,
  };
}
