import { generateKey, sealedKeys } from "../../../auth/keys/family.ts";
import { DAY } from "../../../runtime/clock.ts";
import { KEY_FAMILIES } from "../tokens/keys.ts";

const [RSA] = KEY_FAMILIES;
const { place } = sealedKeys(RSA);
let made: Promise<{ kid: string; pem: string }[]> | undefined;

/** Gives an installation the RSA keys that every test of this process shares, to save making them. */
export async function lendKeys({ db, secrets, clock }) {
  const make = async () => {
    const { kid, sealed_private_key } = await generateKey(secrets, RSA);
    return { kid, pem: secrets.open(place({ kid }), sealed_private_key) };
  };
  made ??= Promise.all([make(), make()]);
  const rows = (await made).map(({ kid, pem }, index) => ({
    kid,
    ...RSA.marks,
    sealed_private_key: secrets.seal(place({ kid }), pem),
    created_at: new Date(clock() - DAY),
    signs_from: new Date(clock() - DAY + index * 30 * DAY),
  }));
  await db.insertInto(RSA.table).values(rows).execute();
}
