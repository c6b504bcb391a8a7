import de from "../../../shared/modules/passkeys/locales/de.json" with { type: "json" };
import en from "../../../shared/modules/passkeys/locales/en.json" with { type: "json" };
import es from "../../../shared/modules/passkeys/locales/es.json" with { type: "json" };
import fr from "../../../shared/modules/passkeys/locales/fr.json" with { type: "json" };
import type { Module, WayInKind } from "../../index.ts";
import { checkRelyingParty, obstacleAt, relyingParty, settings } from "./relying-party.ts";
import { passkeysRouter } from "./router.ts";
import { deletePasskey, passkeysOf } from "./store.ts";
import { migrations } from "./tables.ts";
import { transfer } from "./transfer.ts";
import { confirmWith } from "./use.ts";

const wayIn: WayInKind = {
  kind: "passkey",
  is: "factor",
  choice: "default",
  async list({ config, db }, userId) {
    return (await passkeysOf(db, userId)).map(({ id, name, rp_id, created_at, last_used_at }) => ({
      id,
      name,
      // No browser offers a passkey to another domain than the one that it was made for.
      is_usable: rp_id === relyingParty(config).rp_id,
      created_at,
      last_used_at,
    }));
  },
  remove: deletePasskey,
  async confirm(call, { response }) {
    if (response) await confirmWith(call, response);
    return Boolean(response);
  },
};

export const passkeys: Module<typeof passkeysRouter> = {
  settings,
  isOn: ({ publicUrl }) => !obstacleAt(publicUrl),
  check: checkRelyingParty,
  describe: relyingParty,
  router: passkeysRouter,
  publicProcedures: [
    "signInOptions",
    "signIn",
    "signUpOptions",
    "signUp",
    "enrollOptions",
    "enroll",
  ],
  pages: [],
  migrations,
  texts: { en, de, fr, es },
  wayIn,
  transfer,
};
